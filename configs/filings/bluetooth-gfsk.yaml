# From a public FCC filing that prints an EIRP of 17.82 dBm and 0.012 mW/cm².
#   mpe-bench evaluate configs/filings/bluetooth-gfsk.yaml
device: {name: 79-channel GFSK radio}
exposure: {rules: [fcc, ised-4], distance: 20 cm}
radios:
  - name: 2.4 GHz
    measure: false
    antennas: [3.3 dBi]
    modes:
      - {name: GFSK, channels: [2402-2480 MHz], target: 14.52 dBm}
