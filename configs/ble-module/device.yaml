# A Bluetooth LE module in Direct Test Mode.
device: {name: Example BLE module, model: BM-52}
exposure: {rules: [fcc, ised], distance: 20 cm}
radios:
  - name: BLE
    band: ble
    antennas: [2 dBi]
    target: 8 dBm
    tolerance: 1 dB
    modes:
      - {name: 1M, phy: 1M, bandwidth: 1 MHz, channels: [0, 19, 39]}
      - {name: 2M, phy: 2M, bandwidth: 2 MHz, channels: [0, 19, 39]}
