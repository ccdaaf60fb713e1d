# Wi-Fi and BLE are measured; the LTE module is certified, and evaluated as declared.
device: {name: Example gateway, model: GW-300, fcc_id: XXX-GW300, ised_id: 00000-GW300}
report: {number: EX-0002, lab: Example Test Lab, applicant: Example Networks}
exposure:
  rules: [fcc, ised, eu]
  distance: 20 cm
radios:
  - name: WLAN
    antennas: {wifi-2.4: [2.5 dBi, 3 dBi], wifi-5: [4 dBi, 4.5 dBi]}
    tolerance: 1 dB
    test_duty_cycle: 95 %
    modes:
      - {name: 802.11b, band: wifi-2.4, bandwidth: 20 MHz, channels: [1, 6, 11], target: 17 dBm}
      - {name: VHT80, band: wifi-5, bandwidth: 80 MHz, channels: [42, 155], target: 16 dBm, streams: 2}
  - name: BLE
    band: ble
    antennas: [1.5 dBi]
    modes:
      - {name: 1M, phy: 1M, bandwidth: 1 MHz, channels: low-mid-high, target: 7 dBm, tolerance: 1 dB}
  - name: LTE
    measure: false
    antennas: {617-960 MHz: 2 dBi, 1710-2700 MHz: 4 dBi}
    target: 23 dBm
    tolerance: 1 dB
    modes:
      - {name: Band 2, band: lte-2}
      - {name: Band 13, band: lte-13}
simultaneous:
  - [WLAN, BLE, LTE]
