# From a public FCC filing that prints 0.000437 mW/cm².
#   mpe-bench evaluate configs/filings/wlan-low-gain.yaml
device: {name: WLAN radio with a lossy antenna}
exposure: {distance: 0.20 m}
radios:
  - name: 2.4 GHz
    measure: false
    antennas: [-9.2 dBi]
    modes:
      - {name: WLAN, channels: [2400-2483.5 MHz], target: 12.62 dBm}
