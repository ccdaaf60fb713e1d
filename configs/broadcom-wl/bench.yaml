# wl sends bursts. The analyser measures their duty cycle and it is added back.
# The commands come from public factory scripts, but for pkteng_stop, which is unconfirmed. Builds of wl differ,
# and the rate is left as the firmware has it: check these lines against your own.
instruments:
  analyser: {model: N9020B, resource: "TCPIP::analyser.example::5025::SOCKET"}
  switch: {model: 34980A, resource: "TCPIP::switch.example::5025::SOCKET"}
chains:
  - {instrument: analyser, switch: {instrument: switch, port: 1101}, loss: 21.4 dB}
  - {instrument: analyser, switch: {instrument: switch, port: 1102}, loss: 21.6 dB}
dut:
  control: command            # no shell: each line is split into arguments before values are put in
  start:
    - wl down
    - wl mpc 0
    - wl country ALL
    - wl chanspec {channel}/{bandwidth_mhz}
    - wl txchain {chain_mask}
    - wl up
    - wl txpwr1 -o -q {setting}
    - wl pkteng_start 00:11:22:33:44:55 tx 100 1000 0
  stop:
    - wl pkteng_stop tx
  settle: 200 ms
