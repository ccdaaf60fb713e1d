# A named firmware needs two lines.
instruments:
  sensor: {model: RPR3006W, resource: "ASRL4::INSTR"}
chains:
  - {instrument: sensor, loss: 20.4 dB}
dut:
  control: esp-cert-test
  resource: "ASRL3::INSTR"
