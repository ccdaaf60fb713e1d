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
      - {name: 20 MHz, bandwidth: 20 MHz, channels: [1, 6, 11], setting: 68, target: 17 dBm}
