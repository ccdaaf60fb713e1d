# From the RadiPower RPR3006 manual, version 2.0. It needs no zeroing.
name: RPR3006W
vendor: Raditeq (D.A.R.E!!)
range: {frequency: 10-6000 MHz, min_power: -50 dBm, max_power: 10 dBm}
cw_only: false
baud_rate: 115200
line_ending: cr
identity: {query: "*IDN?", serial: "ID_NUMBER?"}
acknowledge: ^OK$
errors: {reply: ^ERROR, under_range: ^ERROR_603, over_range: ^ERROR_602}
setup: [RESET, MODE 0, POWER_OFFSET 0, POWER_UNIT 0, FILTER 7]
frequency: {command: "FREQUENCY {frequency}", unit: kHz, query: "FREQUENCY?"}
reading:
  query: POWER?
  reply: "{number} dBm"
  unit: dBm
  decimal_comma: true
  covers: 5 ms    # filter 7, the longest, is 5000 samples at 1 MS/s
