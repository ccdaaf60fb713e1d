# A two-chain MediaTek radio, driven by mt76-test. Its setting is in halves of a dBm, and 0 means its default.
device: {name: Example mt76 access point, model: MT-2}
exposure: {rules: [fcc], distance: 20 cm}
radios:
  - name: WLAN
    band: wifi-2.4
    bandwidth: 20 MHz
    antennas: [3 dBi, 3 dBi]
    tolerance: 1.5 dB
    setting_range: {min: 10, max: 44}
    values: {width: HT20, rate_index: 0}
    modes:
      - {name: 11g, channels: [6], values: {rate_mode: ofdm}, setting: 34, target: 17 dBm}
      - {name: HT20, channels: [6], values: {rate_mode: ht, rate_index: 7}, setting: 30, target: 15 dBm}
