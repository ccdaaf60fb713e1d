# A module whose integrator picks the antenna: the filing's main result is the highest gain in each band.
#   mpe-bench evaluate configs/cellular-module/device.yaml --out exhibit.pdf
device: {name: Example cellular module, model: CM-5, fcc_id: XXX-CM5, ised_id: 00000-CM5, hvin: CM-5}
report: {paper: letter, distances: in}
exposure: {rules: [fcc, ised], distance: 20 cm}
power_limits: [fcc, ised]
radios:
  - name: Cellular
    measure: false
    device_class: mobile
    antennas: [1 dBi]
    tolerance: 1 dB
    modes:
      # Exposure counts GSM's two slots of eight; the power limits count the burst.
      - {name: GSM 850, band: gsm-850, target: 32 dBm, duty_cycle: 1/4}
      - {name: GSM 1900, band: gsm-1900, target: 29 dBm, duty_cycle: 1/4}
      - {name: WCDMA V, band: wcdma-5, target: 23 dBm}
      - {name: LTE 2, band: lte-2, target: 24 dBm}
      - {name: LTE 4, band: lte-4, target: 23 dBm}
      - {name: LTE 12, band: lte-12, target: 23 dBm}
      - {name: LTE 13, band: lte-13, target: 23 dBm}
      - {name: NR n71, band: nr-71, target: 23 dBm}
  - name: BLE
    band: ble
    measure: false
    antennas: [2 dBi]
    modes:
      - {name: LE 1M, channels: low-mid-high, target: 8 ± 1 dBm}
simultaneous:
  - [Cellular, BLE]
