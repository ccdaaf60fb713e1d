"""What is known about a test firmware, and the one driver that keys them all."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from mpe_instruments.dialogue import Dialect, Step
from mpe_instruments.errors import SetupError
from mpe_instruments.radios.console import DialogueRadio
from mpe_instruments.radios.templates import fill
from mpe_instruments.roles import Connection, Transmission

ZEPHYR_PROMPT = r"uart:~\$ ?$"


@dataclass(frozen=True)
class PowerSetting:
    """The whole number that a firmware takes for its power."""

    unit: str
    lowest: int
    highest: int
    default: int | None  # what it starts with; None where that depends on the build
    back_off: bool = False  # a higher number gives less power
    common: tuple[int, ...] = ()  # evenly spaced; under 0, chips share only these

    def number(self, setting: str | None) -> int | None:
        if setting is None:
            return self.default
        whole = re.fullmatch(r"([+-]?[0-9]{1,6})(\.0+)?", setting)
        if not (whole and self.lowest <= int(whole[1]) <= self.highest):
            raise SetupError(
                f"takes a 'setting' that is a whole number from {self.lowest} to {self.highest} "
                f"({self.unit}), not '{setting}'"
            )
        return int(whole[1])


@dataclass(frozen=True)
class Firmware:
    """One firmware. Its functions raise SetupError with a sentence that its name begins."""

    name: str
    dialect: Dialect
    power: Callable[[Transmission], PowerSetting]
    start: Callable[[Transmission, int | None], Sequence[Step]]  # given the power setting
    stop: tuple[Step, ...]  # from any state
    duty_cycle: Callable[[Transmission], float] = lambda transmission: 1.0
    baud_rate: int = 115200
    values: tuple[str, ...] = ()  # the names that it takes under `values`
    success: tuple[str, ...] = ()  # what every reply holds, if anything
    prefixes: Mapping[str, str] = field(default_factory=dict)  # what a line begins with, by prompt


class FirmwareRadio(DialogueRadio):
    """A radio that runs a known test firmware. `setup` is the user's own lines."""

    def __init__(self, connection: Connection, firmware: Firmware, setup: Sequence[str] = ()) -> None:
        self.firmware = firmware
        super().__init__(
            replace(connection, baud_rate=connection.baud_rate or firmware.baud_rate),
            firmware.dialect,
            setup=[Step(fill(line), firmware.success) for line in setup],
            stop=firmware.stop,
        )

    @property
    def per_chain(self) -> bool:
        return False

    def duty_cycle(self, transmission: Transmission) -> float | None:
        return self.firmware.duty_cycle(transmission)

    def _start_steps(self, transmission: Transmission) -> Sequence[Step]:
        firmware = self.firmware
        try:
            if len(transmission.chains) > 1:
                raise SetupError("keys one chain. Give each antenna a mode of its own, with 'chains'")
            for name, _ in transmission.values:
                if name not in firmware.values:
                    takes = f"only {' and '.join(firmware.values)}" if firmware.values else "nor any other"
                    raise SetupError(f"does not take '{name}' under 'values', {takes}")
            return firmware.start(transmission, firmware.power(transmission).number(transmission.setting))
        except SetupError as error:
            raise SetupError(f"{firmware.name} {error}") from None

    def _ask(self, step: Step) -> None:
        prefix = self.firmware.prefixes.get(self._dialogue.prompt, "")
        super()._ask(step if step in self._setup else replace(step, line=prefix + step.line))
