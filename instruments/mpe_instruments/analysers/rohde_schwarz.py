"""Rohde & Schwarz FSV and FSW analysers."""

from mpe_instruments.analysers.analyser import analyser_model
from mpe_instruments.analysers.sweeper import Sweep, Sweeper, Trace
from mpe_instruments.scpi import Settings

RF_OVERLOAD, IF_OVERLOAD, INPUT_DISCONNECTED = 1, 4, 8
EXECUTION_ERRORS = range(-299, -199)
PLAIN_READINGS: Settings = {
    "CALC:UNIT:POW": "DBM",
    "DISP:WIND:TRAC:Y:SCAL:RLEV:OFFS": 0,
    "SENS:AVER:TYPE": "POW",
}


class FsSeries(Sweeper):
    """It ignores a setting that conflicts with another, so all are read back with each sweep."""

    max_rbw_hz = 10e6
    max_vbw_hz = 10e6

    def reset(self) -> None:
        self._scpi.reset()
        self._scpi.command(
            "INIT:CONT OFF",
            "SYST:DISP:UPD ON",
            *self._scpi.changes(PLAIN_READINGS),
            f"SENS:SWE:POIN {self.points}",
            "FORM REAL,32",
        )
        self._scpi.command("SENS:CORR:TRAN:STAT OFF", tolerate=EXECUTION_ERRORS)  # none may be selected

    def sweep(self, sweep: Sweep) -> Trace:
        tuning = {
            "SENS:FREQ:CENT": sweep.center_hz,
            "SENS:FREQ:SPAN": sweep.span_hz,
            "SENS:BAND:RES": sweep.rbw_hz,
        }
        settings: Settings = {
            **PLAIN_READINGS,
            "SENS:BAND:VID": self._vbw_hz(sweep),
            "INP:ATT": sweep.attenuation_db,
            "DISP:WIND:TRAC:Y:SCAL:RLEV": sweep.reference_dbm,
            "DISP:TRAC1:MODE": self._trace_mode(sweep),
            "SENS:DET1:FUNC": "RMS" if sweep.detector == "rms" else "POS",
            "SENS:SWE:COUN": sweep.count,
        }
        headers = [*tuning, *settings, "SENS:SWE:TIME"]
        _, _, latched, present, *replies = self._scpi.ask(
            *self._scpi.changes({**tuning, **settings}),
            f"SENS:SWE:TIME {sweep.time_s:g}",
            "STAT:QUES:POW:EVEN?",  # reading clears it
            "INIT",
            "*OPC?",
            "STAT:QUES:POW:EVEN?",
            "STAT:QUES:POW:COND?",
            *(f"{header}?" for header in headers),
            needs_s=sweep.needs_s,
        )
        found = dict(zip(headers, replies, strict=True))
        self._require_settings(sweep, *(self._scpi.number(found[header]) for header in tuning))
        for header, wanted in settings.items():
            self._require_setting(header, wanted, found[header])
        self._require_sweep_time(sweep, sweep.time_s, self._scpi.number(found["SENS:SWE:TIME"]))
        flags = self._scpi.register(latched) | self._scpi.register(present)
        overloaded = bool(flags & (RF_OVERLOAD | IF_OVERLOAD | INPUT_DISCONNECTED))
        return Trace(self._read_binary_trace(":TRAC:DATA? TRACE1"), overloaded)


FSV3000_GHZ = {3004: 4, 3007: 7.5, 3013: 13.6, 3030: 30, 3044: 44}
TOP_GHZ: dict[str, dict[int, float]] = {
    "FSV-": {3: 3.6, 4: 4, 7: 7, 13: 13.6, 30: 30, 40: 40},
    "FSV": FSV3000_GHZ,
    "FSVA": FSV3000_GHZ,
    "FSW-": {8: 8, 13: 13.6, 26: 26.5, 43: 43.5, 50: 50, 67: 67},
}
MODELS = tuple(
    analyser_model(f"{series}{number}", FsSeries, 10, ghz * 1e3, 30)
    for series, tops in TOP_GHZ.items()
    for number, ghz in tops.items()
)
