# Commands from Mini-Circuits' notes on its Ethernet sensors. The range and the times are recalled, not confirmed.
name: PWR-6RMS-RC
vendor: Mini-Circuits
range: {frequency: 50-6000 MHz, min_power: -35 dBm, max_power: 20 dBm}
cw_only: false
line_ending: crlf
identity: {query: ":MN?", serial: ":SN?", firmware: ":FIRMWARE?"}
acknowledge: ^1$
# A refusal begins with -99 too.
errors: {reply: Unrecognized, under_range: '^-99(\.0*)? dBm$'}
setup: [":MODE:0", ":AVG:STATE:1", ":AVG:COUNT:16"]
frequency: {command: ":FREQ:{frequency}", unit: MHz, query: ":FREQ?"}
reading: {query: ":POWER?", reply: "{number} dBm", unit: dBm, covers: 200 ms, time: 1.6 s}
