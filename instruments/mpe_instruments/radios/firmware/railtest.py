"""Silicon Labs' RAILtest (EFR32). The modulation is the one that it was built with."""

import re

from mpe_instruments.dialogue import Dialect, Step
from mpe_instruments.errors import SetupError
from mpe_instruments.radios.firmware import signals
from mpe_instruments.radios.firmware.radio import Firmware, PowerSetting
from mpe_instruments.roles import Transmission

BANDS_MHZ = ((110, 970), (2360, 2500))  # of all EFR32 radios together
ROUNDING = 10  # in 0.1 dB: the amplifier has steps, so the power that is set may lie under the one asked for


def _command(line: str, *fields: str) -> Step:
    """A reply is {{(command)}{key:value}...}."""
    name = line.split()[0]
    return Step(line, tuple(rf"(?i)\{{\({name}\)\}}.*\{{{field}\}}" for field in fields))


def _set_power(asked: int) -> Step:
    def objection(line: str) -> str | None:
        found = re.search(r"\{power:(-?\d+)\}", line)
        if found and int(found[1]) < asked - ROUNDING:
            return f"the amplifier gives only {int(found[1]) / 10:g} dBm, not {asked / 10:g} dBm"
        return None

    step = _command(f"setPower {asked}", r"power:-?\d+")
    return Step(step.line, step.expect, objection=objection)


def _choose_phy(transmission: Transmission) -> list[Step]:
    """A channel of the built-in plan brings its own band and modulation."""
    channel = dict(transmission.values).get("plan_channel")
    if channel is None and transmission.phy not in (None, "1M"):
        raise SetupError(
            f"can't choose the PHY {transmission.phy} by name. Give a channel of its plan that has this "
            "PHY, as in 'values: {plan_channel: 40}'"
        )
    if channel is None:
        return []
    if not re.fullmatch(r"0|[1-9][0-9]{0,4}", channel):
        raise SetupError(f"takes a whole number for 'plan_channel', not '{channel}'")
    return [
        _command("setDebugMode 0", "DebugMode:.*"),
        _command(f"setChannel {channel}", f"channel:{channel}"),
    ]


def _start(transmission: Transmission, power: int | None) -> list[Step]:
    """The plan's frequencies can't be known from outside, so the frequency itself is set."""
    signals.refuse_wide(transmission)
    if not any(low <= transmission.frequency_mhz <= high for low, high in BANDS_MHZ):
        bands = " and ".join(f"{low} to {high} MHz" for low, high in BANDS_MHZ)
        raise SetupError(f"can't send on {transmission.frequency_mhz:.10g} MHz, only on {bands}")
    hertz = round(transmission.frequency_mhz * 1e6)
    return [
        _command("rx 0", "Rx:Disabled"),
        *_choose_phy(transmission),
        _command("setDebugMode 1", "DebugMode:.*"),
        _command(f"freqOverride {hertz}", f"NewFrequency:{hertz}"),
        _command("getPower", r"power:-?\d+") if power is None else _set_power(power),
        _command("setTxStream 1", "Stream:Enabled"),
    ]


RAILTEST = Firmware(
    name="railtest",
    dialect=Dialect(prompt=r"^> ?$", refuse=r"\{error:|(?i:command not found|no such command)"),
    power=lambda transmission: PowerSetting("tenths of a dBm", -500, 220, default=None),
    start=_start,
    stop=(
        Step(
            "setTxStream 0",
            (r"\{Stream:Disabled\}",),
            harmless="during None",
            # "tx 0" toggles, so it is sent only when packets are known to be on.
            remedies=(
                ("during (ContinuousTx|PacketTx)", Step("tx 0")),
                ("during Tone", Step("setTxTone 0")),
            ),
        ),
    ),
    values=("plan_channel",),
)
