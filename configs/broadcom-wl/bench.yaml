# wl sends bursts. The analyser measures their duty cycle and it is added back.
# The commands come from public factory scripts and wl's own help text. Builds of wl differ, so check them against
# your own. It needs the manufacturing firmware: `wl ver` shows WLTEST.
instruments:
  analyser: {model: N9020B, resource: "TCPIP::analyser.example::5025::SOCKET"}
  switch: {model: 34980A, resource: "TCPIP::switch.example::5025::SOCKET"}
chains:
  - {instrument: analyser, switch: {instrument: switch, port: 1101}, loss: 21.4 dB}
  - {instrument: analyser, switch: {instrument: switch, port: 1102}, loss: 21.6 dB}
dut:
  control: command            # no shell: each line is split into arguments before values are put in
  setup:
    - wl down
    - wl mpc 0
    - wl phy_watchdog 0
    - wl country ALL
    - wl up
  start:
    - wl down
    - wl chanspec {channel}/{bandwidth_mhz}
    - wl txchain {chain_mask}
    - wl up
    - wl scansuppress 1
    - wl 2g_rate {rate_kind} {rate}         # 5g_rate for 5 GHz
    - wl txpwr1 -o -q {setting}             # -o overrides the regulatory limits
    - wl phy_forcecal 1
    - wl pkteng_start 00:11:22:33:44:55 tx 100 1000 0
  stop:
    - wl pkteng_stop tx
  refuse: "^wl: "
  settle: 200 ms
