# From a public FCC filing with twelve three-chain rows, measured here on the simulated bench:
#   mpe-bench run configs/filings/three-chain.yaml --sim --scenario sim/scenarios/three-chain.yaml
device: {name: Three-chain 2.4 GHz radio}
exposure: {rules: [fcc, ised-2], distance: 20 cm, warn_at: 75 %}
radios:
  - name: WLAN
    band: wifi-2.4
    antennas: [5 dBi, 5 dBi, 5 dBi]
    # The filing says 5.0 dBi, but its densities follow from 8.0 dBi. Without this line the three
    # correlated chains have 9.77 dBi, and 802.11b fails at 1.14 mW/cm².
    directional_gain: 8 dBi
    modes:
      - {name: 802.11b, bandwidth: 20 MHz, channels: [1, 6, 11]}
      - {name: 802.11g, bandwidth: 20 MHz, channels: [1, 6, 11]}
      - {name: 802.11n 20, bandwidth: 20 MHz, channels: [1, 6, 11]}
      # Numbered as the filing numbers them, which is not the band's way.
      - {name: 802.11n 40, bandwidth: 40 MHz, channels: {1: 2422 MHz, 4: 2437 MHz, 7: 2452 MHz}}
