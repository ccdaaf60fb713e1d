"""Siglent SSA3000X and SSA3000X Plus analysers."""

from mpe_instruments.analysers.analyser import analyser_model
from mpe_instruments.analysers.sweeper import Sweep, Trace
from mpe_instruments.analysers.unqueued import UnqueuedSweeper


class Ssa3000X(UnqueuedSweeper):
    points = 751
    max_mixer_dbm = -20.0  # it allows no higher reference level

    def reset(self) -> None:
        self._reset(":DISP:WIND:TRAC:Y:SCAL:RLEV:OFFS 0", ":FORM ASC")

    def sweep(self, sweep: Sweep) -> Trace:
        link, rms = self._scpi.link, sweep.detector == "rms"
        count = sweep.count if rms else 1
        time_s = self._configure(
            sweep,
            "BWID",
            {
                "DISP:WIND:TRAC:Y:RLEV": sweep.reference_dbm,
                "TRAC1:MODE": "WRIT" if sweep.count == 1 else "AVER" if rms else "MAXH",
                "DET:TRAC1": "AVER" if rms else "POS",
                "SENS:AVER:TYPE": "POW",
                "AVER:TRAC1:COUN": count,
            },
        )
        self._require_word("SENS:AVER:TYPE", "POW")
        self._run(count * time_s)
        self._scpi.register(link.query("*OPC?", sweep.needs_s))
        return Trace(self._parse_text_trace(link.query(":TRAC:DATA? 1")))


TOP_MHZ = {
    "SSA3021X": 2100,
    "SSA3032X": 3200,
    "SSA3021X Plus": 2100,
    "SSA3032X Plus": 3200,
    "SSA3075X Plus": 7500,
    "SSA3032X-R": 3200,
    "SSA3050X-R": 5000,
    "SSA3075X-R": 7500,
}
MODELS = tuple(analyser_model(name, Ssa3000X, 0.009, top_mhz, 30) for name, top_mhz in TOP_MHZ.items())
