# The device under test. Every quantity carries its unit, and chains count from 0.
device:
  name: My access point
  model: AP-100
  # fcc_id: XXX-AP100

# What the exhibit says beyond the numbers.
# report: {number: R-0001, lab: My lab, applicant: My company, logo: logo.png}

exposure:
  rules: [fcc, ised]          # 'mpe-bench rules' lists them
  population: general         # or occupational
  distance: 20 cm
  warn_at: 80 %               # of the limit, or a margin such as 1 dB

# Limits on transmit power: fcc, ised, eu. Without this line only exposure is judged.
power_limits: [fcc, ised]

radios:
  - name: WLAN
    band: wifi-2.4
    device_class: indoor-ap   # or client, outdoor-ap, point-to-point
    antennas: [3 dBi, 3 dBi]  # one per chain
    combining: correlated     # or uncorrelated, or state directional_gain
    tolerance: 1 dB           # tune-up: how far above its target a unit may be
    test_duty_cycle: 100 %    # of the test signal; added back to an average reading
    modes:
      # The target is per chain. Declare it: it is what catches a reading that is a few dB low.
      - {name: 802.11b, bandwidth: 20 MHz, channels: [1, 6, 11], target: 18 dBm}
      - {name: HT40, bandwidth: 40 MHz, channels: [3, 6, 9], target: 15 dBm}

  # A certified module is evaluated as declared. All radios transmit together unless
  # 'simultaneous' lists the groups that do.
  # - name: LTE
  #   measure: false
  #   service: cellular
  #   antennas: [2 dBi]
  #   modes:
  #     - {name: Band 13, channels: [777-787 MHz], target: 23 dBm, tolerance: 1 dB}
