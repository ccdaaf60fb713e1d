# A sensor on each port, so chains are read at the same time. Each radio has its own control.
instruments:
  sensor0: {model: U2044XA, resource: "TCPIP::sensor0.example::5025::SOCKET"}
  sensor1: {model: U2044XA, resource: "TCPIP::sensor1.example::5025::SOCKET"}
  sensor2: {model: NRP18SN, resource: "TCPIP::sensor2.example::5025::SOCKET"}
chains:
  WLAN:
    - {instrument: sensor0, loss: 20.8 dB}
    - {instrument: sensor1, loss: 20.9 dB}
  BLE:
    - {instrument: sensor2, loss: 10.6 dB}
dut:
  WLAN:
    control: console
    resource: "TCPIP::gateway.example::23::SOCKET"
    start: ["wifi tx {mode} {channel} {bandwidth_mhz}"]
    stop: ["wifi stop"]
    expect: OK
  BLE:
    control: ble-hci
    resource: "ASRL4::INSTR"
    baud_rate: 115200
