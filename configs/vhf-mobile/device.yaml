# A push-to-talk vehicle radio for trained users.
#   mpe-bench evaluate configs/vhf-mobile/device.yaml
device: {name: Example VHF mobile, model: VM-50, fcc_id: XXX-VM50}
exposure:
  rules: [fcc, ised]
  population: occupational
  distance: 1 m
radios:
  - name: VHF
    measure: false
    antennas: [0 dBd]
    feed_loss: 0.5 dB
    duty_cycle: 50 %          # push-to-talk
    modes:
      - {name: FM, channels: [136-174 MHz], target: 50 W, tolerance: 20 %}
