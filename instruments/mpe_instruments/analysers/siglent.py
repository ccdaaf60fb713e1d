"""Siglent SSA3000X, SSA3000X Plus and SSA3000X-R analysers."""

from typing import ClassVar

from mpe_instruments.analysers.analyser import analyser_model
from mpe_instruments.analysers.sweeper import Sweep, Trace
from mpe_instruments.analysers.unqueued import UnqueuedSweeper, sweeps_to_run
from mpe_instruments.scpi import Settings


class Ssa3000X(UnqueuedSweeper):
    """It has no known error queue, so the read-back is the only sign of a refusal."""

    points = 751
    max_mixer_dbm = -20.0  # it allows no higher reference level
    bandwidth = "BWID"
    fixed_settings: ClassVar[Settings] = {"DISP:WIND:TRAC:Y:SCAL:RLEV:OFFS": 0, "FORM": "ASC"}

    def sweep(self, sweep: Sweep) -> Trace:
        link = self._scpi.link
        settings: Settings = {
            "DISP:WIND:TRAC:Y:RLEV": sweep.reference_dbm,
            "TRAC1:MODE": self._trace_mode(sweep),
            "DET:TRAC1": "AVER" if sweep.detector == "rms" else "POS",
            "SENS:AVER:TYPE": "POW",
            "AVER:TRAC1:COUN": sweeps_to_run(sweep),
        }
        self._run(":INIT:IMM", self._configure(sweep, settings))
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
