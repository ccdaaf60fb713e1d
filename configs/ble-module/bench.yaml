# The test packets' duty cycle follows from their length and PHY, so an average sensor is enough.
instruments:
  sensor: {model: NRP8S, resource: "USB0::0x0AAD::0x00E2::100000::INSTR"}
chains:
  - {instrument: sensor, loss: 10.4 dB}
dut:
  control: ble-2wire          # or ble-hci
  resource: "ASRL3::INSTR"
  baud_rate: 19200
  packet_bytes: 37
