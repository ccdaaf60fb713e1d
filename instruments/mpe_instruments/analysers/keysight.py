"""Keysight X-series and PSA analysers."""

from dataclasses import replace

from mpe_instruments.analysers.analyser import analyser_model
from mpe_instruments.analysers.sweeper import Sweep, Sweeper, Trace
from mpe_instruments.errors import BadReading
from mpe_instruments.scpi import RESET_S, Settings

UNCALIBRATED, OVERLOAD, OVER_RANGE, STALE = 8, 16, 32, 4096
ALIGNING = 1  # in the operation status register


class XSeries(Sweeper):
    """Auto Align is left on, because the analyser's accuracy depends on it."""

    max_rbw_hz = 8e6
    max_vbw_hz = 50e6
    longest_alignment_s = 180.0
    external_gain = "SENS:CORR:SA:RF:GAIN"

    def reset(self) -> None:
        self._scpi.ask("*CLS", "INST:SEL SA", "*OPC?", needs_s=RESET_S)
        self._scpi.reset()
        self._scpi.command(
            "CONF:SAN",
            "INIT:CONT OFF",
            "UNIT:POW DBM",
            f"{self.external_gain} 0",  # it survives a reset
            "DISP:WIND:TRAC:Y:RLEV:OFFS 0",
            "SENS:CORR:CSET:ALL:STAT OFF",
            "SENS:AVER:TYPE RMS",
            f"SENS:SWE:POIN {self.points}",
            "FORM:TRAC:DATA REAL,32",
            "FORM:BORD SWAP",
        )

    def sweep(self, sweep: Sweep) -> Trace:
        settings = {
            "SENS:FREQ:CENT": sweep.center_hz,
            "SENS:FREQ:SPAN": sweep.span_hz,
            "SENS:BAND:RES": sweep.rbw_hz,
            "SENS:BAND:VID": self._vbw_hz(sweep),
            "SENS:POW:ATT": sweep.attenuation_db,
            "DISP:WIND:TRAC:Y:RLEV": sweep.reference_dbm,
            **self._trace_settings(sweep),
        }
        _, _, latched, present, *read_back = self._scpi.ask(
            *self._scpi.changes(settings),
            f"SENS:SWE:TIME {sweep.time_s:g}",
            "STAT:QUES:INT:EVEN?",  # reading clears it
            "INIT:IMM",
            "*OPC?",
            "STAT:QUES:INT:EVEN?",
            "STAT:QUES:INT:COND?",
            "SENS:FREQ:CENT?",
            "SENS:FREQ:SPAN?",
            "SENS:BAND:RES?",
            needs_s=sweep.needs_s,
        )
        self._require_settings(sweep, *map(self._scpi.number, read_back))
        if (flags := self._scpi.register(present)) & (UNCALIBRATED | STALE):
            raise BadReading(f"{self._scpi.model} marks its trace as uncalibrated or stale (status {flags})")
        overloaded = bool((flags | self._scpi.register(latched)) & (OVERLOAD | OVER_RANGE))
        return Trace(self._read_binary_trace(":TRAC:DATA? TRACE1"), overloaded)

    def has_aligned(self) -> bool:
        latched = self._scpi.register(self._scpi.link.query(":STAT:OPER:EVEN?"))
        ended = self._scpi.poll(":STAT:OPER:COND?", ALIGNING, 0, self.longest_alignment_s)
        return ended and bool(latched & ALIGNING)

    def _trace_settings(self, sweep: Sweep) -> Settings:
        return {
            "TRAC1:TYPE": self._trace_mode(sweep),
            "SENS:DET:TRAC1": "AVER" if sweep.detector == "rms" else "POS",
            "SENS:AVER:COUN": sweep.count,
        }


class Psa(XSeries):
    """The X-series' forerunner, with older commands for the detector and for averaging."""

    external_gain = "SENS:CORR:OFFS"

    def sweep(self, sweep: Sweep) -> Trace:
        if sweep.detector == "peak":  # its count applies only to averaging, so one sweep takes all the time
            sweep = replace(sweep, time_s=sweep.count * sweep.time_s, count=1)
        return super().sweep(sweep)

    def _trace_settings(self, sweep: Sweep) -> Settings:
        return {
            "SENS:AVER:STAT": "OFF" if sweep.count == 1 else "ON",
            "SENS:DET:FUNC": "AVER" if sweep.detector == "rms" else "POS",
            "SENS:AVER:COUN": sweep.count,
        }


# An X-series name doesn't give the frequency option; these are the highest. A lower one fails the read-back.
X_SERIES_GHZ = {"N9000": (26.5, 26.5), "N9010": (44, 44), "N9020": (26.5, 50), "N9030": (50, 50)}
PSA_GHZ = {"E4440A": 26.5, "E4443A": 6.7, "E4445A": 13.2, "E4446A": 44, "E4447A": 42.98, "E4448A": 50}
MODELS = (
    *(
        analyser_model(name + letter, XSeries, 10, ghz * 1e3, 30)
        for name, tops in X_SERIES_GHZ.items()
        for letter, ghz in zip("AB", tops, strict=True)
    ),
    *(analyser_model(name, Psa, 10, ghz * 1e3, 30) for name, ghz in PSA_GHZ.items()),
)
