# Worn on the body, so the far-field density decides nothing: only an exemption can give a pass.
#   mpe-bench evaluate configs/ble-tag/device.yaml
device: {name: Example tag, model: TAG-1, fcc_id: XXX-TAG1}
exposure:
  rules: [fcc, fcc-kdb-v06, ised, eu]
  distance: 5 mm
  body: head-trunk
radios:
  - name: BLE
    band: ble
    antennas: [-1 dBi]
    test_duty_cycle: 100 %
    modes:
      - {name: 1M, channels: low-mid-high, target: 0 dBm, tolerance: 1.5 dB}
