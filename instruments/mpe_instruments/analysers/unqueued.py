"""Analysers with no known error queue or overload flag: one command a message, and settings read back."""

from time import sleep

from mpe_instruments.analysers.sweeper import Sweep, Sweeper
from mpe_instruments.errors import BadReading
from mpe_instruments.scpi import RESET_S, Settings


class UnqueuedSweeper(Sweeper):
    max_rbw_hz = 1e6
    max_vbw_hz = 3e6

    def _reset(self, *commands: str) -> None:
        link = self._scpi.link
        link.write("*RST")
        self._scpi.register(link.query("*OPC?", RESET_S))
        for command in ("*CLS", ":INIT:CONT OFF", ":UNIT:POW DBM", ":SENS:CORR:CSET:ALL:STAT OFF", *commands):
            link.write(command)

    def _configure(self, sweep: Sweep, bandwidth: str, settings: Settings) -> float:
        """`bandwidth` is the maker's spelling. Returns the time that one sweep will take."""
        link = self._scpi.link
        common = {
            "SENS:FREQ:CENT": sweep.center_hz,
            "SENS:FREQ:SPAN": sweep.span_hz,
            f"SENS:{bandwidth}:RES": sweep.rbw_hz,
            f"SENS:{bandwidth}:VID": self._vbw_hz(sweep),
            "SENS:POW:RF:ATT": sweep.attenuation_db,
            # This, and not the count of averages, is how many sweeps a single sweep runs.
            "SENS:SWE:COUN": sweep.count if sweep.detector == "rms" else 1,
        }
        for command in self._scpi.changes({**common, **settings}):
            link.write(f":{command}")
        # These run one sweep for a held maximum, so that sweep takes all the time.
        link.write(f":SENS:SWE:TIME {sweep.time_s * (sweep.count if sweep.detector == 'peak' else 1):g}")
        headers = ("FREQ:CENT", "FREQ:SPAN", f"{bandwidth}:RES", "SWE:TIME")
        *read_back, time_s = (self._scpi.number(link.query(f":SENS:{header}?")) for header in headers)
        self._require_settings(sweep, *read_back)
        if not 0 < time_s < 100 * sweep.needs_s:
            raise BadReading(f"{self._scpi.model} set its sweep time to {time_s:g} s")
        return time_s

    def _run(self, time_s: float) -> None:
        """No source says that these report a sweep as begun, and an early read would get the last trace."""
        self._scpi.link.write(":INIT:IMM")
        sleep(time_s)

    def _require_word(self, header: str, word: str) -> None:
        if not (found := self._scpi.link.query(f":{header}?")).upper().startswith(word):
            raise self._scpi.link.reject(f"{found[:80]!r} for {header}, which was set to {word}")
