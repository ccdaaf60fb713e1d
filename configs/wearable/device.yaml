# Two radios, 5 mm from the chest, that transmit together. Each is excluded from SAR testing on its own,
# and their estimated SARs are added. The exclusion compares conducted power, so no gain is stated.
#   mpe-bench evaluate configs/wearable/device.yaml --out exhibit.pdf
device: {name: Example chest monitor, model: CM-2}
exposure: {rules: [fcc-kdb-v06], distance: 5 mm}
radios:
  - name: WLAN
    band: wifi-2.4
    measure: false
    modes:
      - {name: 802.11b, channels: [1, 6, 11], target: 8 ± 1 dBm}
      - {name: 802.11g, channels: [1, 6, 11], target: 7 ± 1 dBm}
  - name: BLE
    band: ble
    measure: false
    modes:
      - {name: LE 1M, channels: low-mid-high, target: 5 ± 1 dBm}
simultaneous:
  - [WLAN, BLE]
