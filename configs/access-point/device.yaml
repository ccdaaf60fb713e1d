# A three-chain access point: what `make demo` measures.
device: {name: Example access point, model: AP-300, fcc_id: XXX-AP300, ised_id: 00000-AP300}
report: {number: EX-0001, lab: Example Test Lab, applicant: Example Networks}
exposure:
  rules: [fcc, ised]
  distance: 20 cm
power_limits: [fcc, ised]
radios:
  - name: WLAN
    band: wifi-2.4
    device_class: indoor-ap
    antennas: [3 dBi, 3 dBi, 3 dBi]
    tolerance: 1 dB
    test_duty_cycle: 100 %
    setting_range: {min: 0, max: 63}     # for `trim`; half a dB a step
    modes:
      - name: 802.11b
        bandwidth: 20 MHz
        channels: [1, 6, 11]
        setting: {1: 42, 6: 44, 11: 41}
        target: {1: 20 dBm, 6: 20.5 dBm, 11: 19.5 dBm}
      - {name: 802.11g, bandwidth: 20 MHz, channels: [1, 6, 11], setting: 38, target: 18 dBm}
      - {name: HT40, bandwidth: 40 MHz, channels: [3, 6, 9], setting: 34, target: 16 dBm}
