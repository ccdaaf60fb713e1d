# What configs/tri-band really transmits: half a dB a step, through an amplifier that compresses.
seed: 1
noise: 0.01 dB
transmit:
  - power: [-3.1 dBm, -2.9 dBm, -3.2 dBm, -3 dBm]
    amplifier: {setting: -6, per_unit: 0.5 dB, saturation: 27 dBm}
