"""Analysers that take one command a message, have no overload flag, and may ignore a command in silence."""

from time import sleep
from typing import ClassVar

from mpe_instruments.analysers.sweeper import Sweep, Sweeper
from mpe_instruments.scpi import RESET_S, Settings

PLAIN_READINGS: Settings = {
    "INIT:CONT": "OFF",
    "UNIT:POW": "DBM",
    "SENS:CORR:CSET:ALL:STAT": "OFF",
    "SENS:POW:RF:GAIN:STAT": "OFF",
}


class UnqueuedSweeper(Sweeper):
    """Before each sweep it reads back every setting that the trace depends on."""

    max_rbw_hz = 1e6
    max_vbw_hz = 3e6
    bandwidth: ClassVar[str]  # the maker's spelling of that keyword
    fixed_settings: ClassVar[Settings]  # the maker's own, beside PLAIN_READINGS

    def reset(self) -> None:
        link = self._scpi.link
        link.write("*RST")
        self._scpi.register(link.query("*OPC?", RESET_S))
        link.write("*CLS")
        self._send({**PLAIN_READINGS, **self.fixed_settings})

    def _configure(self, sweep: Sweep, own_settings: Settings) -> float:
        """Returns the time that all the sweeps will take."""
        count = sweeps_to_run(sweep)
        tuning = {
            "SENS:FREQ:CENT": sweep.center_hz,
            "SENS:FREQ:SPAN": sweep.span_hz,
            f"SENS:{self.bandwidth}:RES": sweep.rbw_hz,
        }
        settings = {
            f"SENS:{self.bandwidth}:VID": self._vbw_hz(sweep),
            "SENS:POW:RF:ATT": sweep.attenuation_db,
            # This, and not the count of averages, is how many sweeps a single sweep runs.
            "SENS:SWE:COUN": count,
            **own_settings,
        }
        wanted_s = sweep.time_s * sweep.count / count
        self._send({**tuning, **settings})
        self._scpi.link.write(f":SENS:SWE:TIME {wanted_s:g}")

        self._require_settings(sweep, *(self._scpi.number(self._query(header)) for header in tuning))
        for header, wanted in {**PLAIN_READINGS, **self.fixed_settings, **settings}.items():
            self._require_setting(header, wanted, self._query(header))
        time_s = self._scpi.number(self._query("SENS:SWE:TIME"))
        self._require_sweep_time(sweep, wanted_s, time_s)
        return count * time_s

    def _run(self, command: str, time_s: float) -> None:
        """No source says that these wait for every sweep, and an early read would get the last trace."""
        self._scpi.link.write(command)
        sleep(time_s)

    def _send(self, settings: Settings) -> None:
        for command in self._scpi.changes(settings):
            self._scpi.link.write(f":{command}")

    def _query(self, header: str) -> str:
        return self._scpi.link.query(f":{header}?")


def sweeps_to_run(sweep: Sweep) -> int:
    """These run one sweep for a held maximum, so that sweep takes all the time."""
    return sweep.count if sweep.detector == "rms" else 1
