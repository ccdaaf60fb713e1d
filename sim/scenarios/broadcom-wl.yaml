# For configs/broadcom-wl: bursts that are on for 60 % of the time.
transmit:
  - power: [17.1 dBm, 16.8 dBm]
    duty_cycle: 60 %
    amplifier: {setting: 68, per_unit: 0.25 dB, saturation: 25 dBm}
