"""ST's LoRaWAN_AT_Slave for the STM32WL (STM32CubeWL)."""

import re

from mpe_sim.radios.firmware.shell import CommandFailed, FirmwareTwin, KeyedSignal
from mpe_sim.transmitter import PowerScale

FSK, LORA = 0, 1
BANDWIDTHS_HZ = (7812, 15625, 31250, 62500, 125000, 250000, 500000)
FIELDS = (
    "frequency", "power", "bandwidth", "spreading", "coding", "lna", "boost", "modulation", "length",
    "deviation", "low_rate", "bt",
)  # fmt: skip
_CONFIGURATION = re.compile("N:N:N:N:4/N:N:N:N:N:N:N:N".replace("N", "(-?[0-9]{1,10})"))


class AtSlave(FirmwareTwin):
    """No echo and no prompt. A second tone is refused, and the first goes on."""

    ECHOES = False
    SCALE = PowerScale(db_per_unit=1.0, default=14)

    def power_up(self) -> None:
        self._configure("868000000:14:4:12:4/5:0:0:1:16:25000:2:3")
        self._busy = True

    def obey(self, words: list[str]) -> list[str]:
        name, _, parameter = " ".join(words).partition("=")
        lines = []
        match name, parameter:
            case "AT", "":
                pass
            case "AT+TCONF", "?":
                lines = self._summary()
            case "AT+TCONF", _:
                self._configure(parameter)
            case "AT+TTONE", "":
                lines = self._tone()
            case "AT+TOFF", "":
                self.silence()
                self._busy = False
                lines = [self._stamped("Test Stop")]
            case _:
                raise CommandFailed("", "AT_ERROR")
        return [*lines, "", "OK"]

    def _configure(self, parameter: str) -> None:
        if not (found := _CONFIGURATION.fullmatch(parameter)):
            raise CommandFailed("", "AT_PARAM_ERROR")
        config = dict(zip(FIELDS, map(int, found.groups()), strict=True))
        if config["frequency"] < 1000:
            config["frequency"] *= 1_000_000
        lora = (
            config["bandwidth"] in range(7) and 5 <= config["spreading"] <= 12 and 5 <= config["coding"] <= 8
        )
        modulation_fits = config["modulation"] == FSK or (config["modulation"] == LORA and lora)
        if not (config["frequency"] > 0 and -9 <= config["power"] <= 22 and modulation_fits):
            raise CommandFailed("", "AT_PARAM_ERROR")
        self._config = config

    def _tone(self) -> list[str]:
        if self._busy:
            raise CommandFailed("", "AT_BUSY_ERROR")
        self._busy = True
        self.transmit(
            KeyedSignal(
                frequency_mhz=self._config["frequency"] / 1e6,
                setting=self._config["power"],
                modulated=False,
                bandwidth_mhz=self._bandwidth_hz() / 1e6,
            )
        )
        return [self._stamped("Tx FSK Test")]

    def _bandwidth_hz(self) -> int:
        bandwidth = self._config["bandwidth"]
        return BANDWIDTHS_HZ[bandwidth] if self._config["modulation"] == LORA else bandwidth

    def _summary(self) -> list[str]:
        """The firmware has a numbered line for each further field too."""
        config = self._config
        fields = [f"4/{value}" if name == "coding" else str(value) for name, value in config.items()]
        return [
            f"1: Freq= {config['frequency']} Hz",
            f"2: Power= {config['power']} dBm",
            f"3: Bandwidth= {config['bandwidth']} (={self._bandwidth_hz()} Hz)",
            f"can be copy/paste in set cmd: AT+TCONF={':'.join(fields)}",
        ]

    def _stamped(self, text: str) -> str:
        seconds, milliseconds = divmod(round(self.uptime_s * 1000), 1000)
        return f"{seconds}s{milliseconds:03d}:{text}"
