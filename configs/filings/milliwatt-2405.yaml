# From a public FCC filing (ETC report 10-01-MAS-024-07) that prints 0.000705867 mW/cm².
#   mpe-bench evaluate configs/filings/milliwatt-2405.yaml
device: {name: Low-power 2.4 GHz radio}
exposure: {distance: 20 cm}
radios:
  - name: 2.4 GHz
    measure: false
    antennas: [5 dBi]
    modes:
      - {name: Worst case, channels: [2405 MHz], target: 1.122 mW}
