# From the public FCC filing for FCC ID C3K1410, which prints 0.0014 mW/cm² and 0.0143 W/m².
#   mpe-bench evaluate configs/filings/bluetooth-fhss.yaml
device: {name: 2.4 GHz frequency hopper, fcc_id: C3K1410, ised_id: 3048A-1410}
exposure: {rules: [fcc, ised-4], distance: 20 cm}
radios:
  - name: 2.4 GHz
    measure: false
    antennas: [5 dBi]
    modes:
      - {name: FHSS, channels: [2400-2483.5 MHz], target: 3.56 dBm}
