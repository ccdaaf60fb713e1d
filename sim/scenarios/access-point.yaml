# What configs/access-point really transmits: half a dB a step, through an amplifier that compresses.
seed: 1
noise: 0.02 dB
reading_time: 60 ms
transmit:
  - power: [20.3 dBm, 20.5 dBm, 20.1 dBm]
    amplifier: {setting: 42, per_unit: 0.5 dB, saturation: 26 dBm}
  - frequency: 2437 MHz
    power: [20.1 dBm, 20.3 dBm, 19.9 dBm]
    amplifier: {setting: 42, per_unit: 0.5 dB, saturation: 26 dBm}
