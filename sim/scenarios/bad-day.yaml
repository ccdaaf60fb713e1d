# For configs/access-point: faults that a run recovers from, and one loose cable that it can't.
seed: 7
faults:
  - {kind: drop, mode: 802.11b, channel: 6, times: 1}
  - {kind: garbage, rate: 5 %}
  - {kind: radio-off, mode: 802.11g, channel: 1, times: 1}
  - {kind: loose-cable, mode: HT40, channel: 9, chain: 1}
