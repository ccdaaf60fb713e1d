# One sensor behind a switch, and the access point's own console.
instruments:
  meter: {model: N1914A, resource: "TCPIP::meter.example::5025::SOCKET", calibration_due: 2035-06-30}
  switch: {model: RC-1SP4T-A18, resource: "TCPIP::switch.example::23::SOCKET"}
chains:
  - {instrument: meter, switch: {instrument: switch, port: 1}, loss: [20 dB, cables/chain0.s2p]}
  - {instrument: meter, switch: {instrument: switch, port: 2}, loss: [20 dB, cables/chain1.csv]}
  - {instrument: meter, switch: {instrument: switch, port: 3}, loss: 21.3 dB}
dut:
  control: console
  resource: "TCPIP::dut.example::23::SOCKET"
  start: ["tx {mode} {frequency_mhz} {setting}"]
  stop: ["tx off"]
  expect: OK
  settle: 50 ms
uncertainty:                # made up for the example: take yours from the calibration certificates
  sensor: {value: 0.15 dB, distribution: normal}
  path loss: {value: 0.1 dB, distribution: rectangular}
  mismatch: {value: 0.05 dB, distribution: u-shaped}
