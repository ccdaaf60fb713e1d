"""Rigol DSA800 analysers."""

import re
from typing import ClassVar

from mpe_instruments.analysers.analyser import analyser_model
from mpe_instruments.analysers.sweeper import Sweep, Trace
from mpe_instruments.analysers.unqueued import UnqueuedSweeper, sweeps_to_run
from mpe_instruments.errors import LinkError
from mpe_instruments.scpi import Settings

SWEEPING, MEASURING = 8, 16


class Dsa800(UnqueuedSweeper):
    """It answers nothing while it sweeps, so every wait for a reply allows for the sweeps."""

    points = 601
    max_attenuation_db = 30.0
    trace_overhead_s = 0.25
    bandwidth = "BAND"
    # Text, because the guide and a recording disagree on the byte order of binary traces.
    fixed_settings: ClassVar[Settings] = {"DISP:WIN:TRAC:Y:SCAL:RLEV:OFFS": 0, "FORM:TRAC:DATA": "ASC"}

    def reset(self) -> None:
        super().reset()
        self._scpi.ask()

    def sweep(self, sweep: Sweep) -> Trace:
        link, count = self._scpi.link, sweeps_to_run(sweep)
        settings: Settings = {
            "DISP:WIN:TRAC:Y:SCAL:RLEV": sweep.reference_dbm,
            "TRAC1:MODE": self._trace_mode(sweep, averaging="POW"),
            "SENS:DET:FUNC": "RMS" if sweep.detector == "rms" else "POS",
            "TRAC:AVER:COUN": count,
        }
        self._run(":INIT:IMM;*OPC?", self._configure(sweep, settings))
        # The overhead was recorded for single sweeps. It may come with each one of a count.
        needs_s = sweep.needs_s + count * self.trace_overhead_s
        self._scpi.register(link.read(needs_s))
        self._scpi.ask(needs_s=needs_s)
        limit_s = link.connection.timeout_s + needs_s
        if not self._scpi.poll(":STAT:OPER:COND?", SWEEPING | MEASURING, 0, limit_s):
            raise LinkError(f"{self._scpi.model} did not finish its sweep within {limit_s:.3g} s")
        return Trace(self._parse_text_trace(re.sub(r"^#9\d{9}", "", link.query(":TRAC:DATA? TRACE1"))))

    @staticmethod
    def address_advice(resource: str) -> str | None:
        if not (raw_socket := re.fullmatch(r"(?i)TCPIP\d*::(.+)::\d+::SOCKET", resource)):
            return None
        return (
            "After one unanswered query, a Rigol's raw socket hangs until the analyser is switched off and "
            f"on. VXI-11 does not: use the address TCPIP::{raw_socket[1]}::inst0::INSTR"
        )


TOP_MHZ = {"DSA815": 1500, "DSA832": 3200, "DSA832E": 3200, "DSA875": 7500}
MODELS = tuple(analyser_model(name, Dsa800, 0.009, top_mhz, 20) for name, top_mhz in TOP_MHZ.items())
