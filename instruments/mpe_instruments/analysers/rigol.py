"""Rigol DSA800 analysers."""

import re

from mpe_instruments.analysers.analyser import analyser_model
from mpe_instruments.analysers.sweeper import Sweep, Trace
from mpe_instruments.analysers.unqueued import UnqueuedSweeper
from mpe_instruments.errors import LinkError

SWEEPING, MEASURING = 8, 16


class Dsa800(UnqueuedSweeper):
    points = 601
    max_attenuation_db = 30.0

    def reset(self) -> None:
        # Text, because the guide and a recording disagree on the byte order of binary traces.
        self._reset(":DISP:WIN:TRAC:Y:SCAL:RLEV:OFFS 0", ":FORM:TRAC:DATA ASC")

    def sweep(self, sweep: Sweep) -> Trace:
        link, rms = self._scpi.link, sweep.detector == "rms"
        count, detector = (sweep.count, "RMS") if rms else (1, "POS")
        time_s = self._configure(
            sweep,
            "BAND",
            {
                "DISP:WIN:TRAC:Y:SCAL:RLEV": sweep.reference_dbm,
                "TRAC1:MODE": "WRIT" if sweep.count == 1 else "POW" if rms else "MAXH",
                "SENS:DET:FUNC": detector,
                "TRAC:AVER:COUN": count,
            },
        )
        self._require_word("SENS:DET:FUNC", detector)
        self._run(count * time_s)
        limit_s = link.connection.timeout_s + sweep.needs_s
        if not self._scpi.poll(":STAT:OPER:COND?", SWEEPING | MEASURING, 0, limit_s):
            raise LinkError(f"{self._scpi.model} did not finish its sweep within {limit_s:.3g} s")
        return Trace(self._parse_text_trace(re.sub(r"^#9\d{9}", "", link.query(":TRAC:DATA? TRACE1"))))


TOP_MHZ = {"DSA815": 1500, "DSA832": 3200, "DSA832E": 3200, "DSA875": 7500}
MODELS = tuple(analyser_model(name, Dsa800, 0.009, top_mhz, 20) for name, top_mhz in TOP_MHZ.items())
