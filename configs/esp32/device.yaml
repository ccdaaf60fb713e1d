# An ESP32 module that runs Espressif's cert_test. Its Wi-Fi setting is a back-off in quarters of a dB.
device: {name: Example ESP32 module, model: ESP-1}
exposure: {rules: [fcc], distance: 20 cm}
radios:
  - name: WLAN
    band: wifi-2.4
    bandwidth: 20 MHz
    antennas: [3 dBi]
    tolerance: 1 dB
    setting_range: {min: 0, max: 40}
    modes:
      - {name: 11b, channels: [1, 11], values: {rate: 1}, setting: 4, target: 19 dBm}
      - {name: HT20, channels: [6], values: {rate: MCS7}, setting: 0, target: 14 dBm}
