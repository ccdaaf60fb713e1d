# An OpenWrt access point with a MediaTek radio, keyed over ssh with a key that needs no password.
# The commands follow mt76-test's source. The driver must be built with its test mode; an MT7921 refuses them.
# The tool sets no gap between frames, so the analyser measures their duty cycle and it is added back.
instruments:
  analyser: {model: FSV-7, resource: "TCPIP::analyser.example::5025::SOCKET"}
  switch: {model: RC-1SP4T-A18, resource: "TCPIP::switch.example::23::SOCKET"}
chains:
  - {instrument: analyser, switch: {instrument: switch, port: 1}, loss: 21.4 dB}
  - {instrument: analyser, switch: {instrument: switch, port: 2}, loss: 21.6 dB}
dut:
  control: command
  setup:                      # only a monitor interface may be up
    - ssh -o BatchMode=yes root@ap.example wifi down
    - ssh -o BatchMode=yes root@ap.example "iw dev mon0 info || iw phy phy0 interface add mon0 type monitor"
    - ssh -o BatchMode=yes root@ap.example ip link set mon0 up
  start:                      # ssh hands each line to a shell, so !q quotes the values that are text
    - ssh -o BatchMode=yes root@ap.example iw dev mon0 set channel {channel} {width!q}
    - ssh -o BatchMode=yes root@ap.example mt76-test phy0 set tx_rate_mode={rate_mode!q} tx_rate_idx={rate_index:d}
        tx_length=1024 tx_antenna={chain_mask} tx_power={setting},0,0,0 tx_count=10000000
    - ssh -o BatchMode=yes root@ap.example mt76-test phy0 set state=tx_frames
  stop:
    - ssh -o BatchMode=yes root@ap.example mt76-test phy0 set state=idle
  refuse: nl80211 call failed
  settle: 200 ms
