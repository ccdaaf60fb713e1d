# The bench. With --sim it is swapped for its simulated twin, and nothing named here is contacted.
# For a real run, put in your own models, addresses and losses, then try:
#   mpe-bench check device.yaml --bench bench.yaml --connect
instruments:
  meter:
    model: N1914A
    resource: "TCPIP::meter.example::5025::SOCKET"
    # calibration_due: 2030-06-30
  switch:
    model: RC-1SP4T-A18
    resource: "TCPIP::switch.example::23::SOCKET"

method: average               # or gated, peak
timeout: 10 s                 # on top of the time that a measurement needs

# In the order of the antennas. A loss is a value, a CSV or Touchstone file, or a list of such parts:
#   loss: [20 dB, cables/chain0.s2p]
# Chains that share an input and have no switch are moved by the operator.
chains:
  - {instrument: meter, input: A, switch: {instrument: switch, port: 1}, loss: 21.0 dB}
  - {instrument: meter, input: A, switch: {instrument: switch, port: 2}, loss: 21.3 dB}

# How the radio is keyed. Leave this out to key it by hand when asked.
dut:
  control: console            # or manual, command, ble-hci, ble-2wire
  resource: "TCPIP::dut.example::23::SOCKET"    # a serial port is ASRL3::INSTR or ASRL/dev/ttyUSB0::INSTR
  start: ["tx {mode} {frequency_mhz}"]
  stop: ["tx off"]
  expect: OK                  # each line's reply must match; without it no reply is read
  settle: 200 ms

# Your own budget, from the calibration certificates. Without one, no uncertainty is stated.
# uncertainty:
#   sensor: {value: 0.2 dB, distribution: normal}
#   path loss: {value: 0.15 dB, distribution: rectangular}
#   mismatch: {value: 0.1 dB, distribution: u-shaped}
