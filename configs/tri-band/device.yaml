# A tri-band 4×4 access point for three regions. As set here it is legal in all; `trim` finds how high it may go.
device: {name: Example tri-band access point, model: AP-4400}
exposure: {rules: [fcc, ised, eu], distance: 20 cm}
power_limits: [fcc, ised, eu]
radios:
  - name: WLAN 2.4
    band: wifi-2.4
    antennas: [3 dBi, 3 dBi, 3 dBi, 3 dBi]
    <<: &shared
      device_class: indoor-ap
      combining: cdd
      tolerance: 1 dB
      test_duty_cycle: 100 %
      setting_range: {min: -20, max: 50}   # half a dB a step
      setting: -6
      target: -3 dBm
    modes:
      - {name: 11g, bandwidth: 20 MHz, channels: [6]}
      - {name: HE40, bandwidth: 40 MHz, channels: [6], combining: beamforming}
  - name: WLAN 5
    band: wifi-5
    antennas: [4 dBi, 4 dBi, 4 dBi, 4 dBi]
    tpc: true
    <<: *shared
    modes:
      - {name: 11a, bandwidth: 20 MHz, bandwidth_99: 16.6 MHz, bandwidth_26db: 21 MHz, channels: [36, 100, 149]}
      - {name: HE80, bandwidth: 80 MHz, channels: [58], combining: beamforming}
  - name: WLAN 6
    band: wifi-6
    antennas: [4 dBi, 4 dBi, 4 dBi, 4 dBi]
    <<: *shared
    modes:
      - {name: HE160, bandwidth: 160 MHz, channels: [15]}
