# The conducted powers that the filing behind configs/filings/three-chain.yaml prints.
noise: 0 dB
transmit:
  - {mode: 802.11b, frequency: 2412 MHz, power: [23.01 dBm, 23.06 dBm, 23.04 dBm]}
  - {mode: 802.11b, frequency: 2437 MHz, power: [23.03 dBm, 23.07 dBm, 23.03 dBm]}
  - {mode: 802.11b, frequency: 2462 MHz, power: [23.03 dBm, 23.06 dBm, 23.07 dBm]}
  - {mode: 802.11g, frequency: 2412 MHz, power: [22.06 dBm, 22.12 dBm, 22.09 dBm]}
  - {mode: 802.11g, frequency: 2437 MHz, power: [22.13 dBm, 22.11 dBm, 22.01 dBm]}
  - {mode: 802.11g, frequency: 2462 MHz, power: [22.04 dBm, 22.13 dBm, 22.02 dBm]}
  - {mode: 802.11n 20, frequency: 2412 MHz, power: [22.01 dBm, 22.04 dBm, 22.14 dBm]}
  - {mode: 802.11n 20, frequency: 2437 MHz, power: [22.08 dBm, 22.13 dBm, 22.14 dBm]}
  - {mode: 802.11n 20, frequency: 2462 MHz, power: [22.11 dBm, 22.09 dBm, 22.01 dBm]}
  - {mode: 802.11n 40, frequency: 2422 MHz, power: [22.11 dBm, 22.11 dBm, 22.12 dBm]}
  - {mode: 802.11n 40, frequency: 2437 MHz, power: [22.04 dBm, 22.08 dBm, 22.11 dBm]}
  - {mode: 802.11n 40, frequency: 2452 MHz, power: [22.09 dBm, 22.03 dBm, 22.13 dBm]}
