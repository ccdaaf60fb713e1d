# A two-chain Broadcom radio, driven by its wl tool. Its setting is in quarters of a dBm.
device: {name: Example wl radio, model: WL-2}
exposure: {rules: [fcc, ised], distance: 20 cm}
radios:
  - name: WLAN
    band: wifi-2.4
    antennas: [3 dBi, 3 dBi]
    tolerance: 1.5 dB
    setting_range: {min: 20, max: 84}
    modes:
      - name: 20 MHz
        bandwidth: 20 MHz
        channels: [1, 6, 11]
        values: {rate_kind: -r, rate: 6}    # -r is in Mb/s; -h takes an HT MCS, and -v a VHT one such as 5x2
        setting: 68
        target: 17 dBm
