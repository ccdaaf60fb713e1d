"""OpenThread's factory diagnostics, in its own command line or in the Zephyr shell."""

from mpe_instruments.dialogue import Dialect, Step
from mpe_instruments.radios.firmware import signals
from mpe_instruments.radios.firmware.radio import ZEPHYR_PROMPT, Firmware, PowerSetting
from mpe_instruments.roles import Transmission

DONE = (r"^(Done|status 0x00)$",)  # older builds print a status
NOT_RUNNING = r"^Error \d+: (InvalidState|NotImplemented|InvalidCommand)"
ENTER = Step(
    "diag start",
    DONE,
    remedies=(("InvalidState", Step("thread stop")), ("InvalidState", Step("ifconfig down"))),
)


def _start(transmission: Transmission, dbm: int | None) -> list[Step]:
    signals.refuse_phy(transmission)
    signals.refuse_wide(transmission)
    channel = signals.channel_number(transmission, signals.IEEE802154_CHANNELS, "802.15.4 channels 11 to 26")
    return [
        ENTER,
        Step(f"diag channel {channel}", DONE),
        Step(f"diag power {dbm}", DONE),
        Step("diag channel", (f"^(channel: )?{channel}$",)),
        Step("diag power", (f"^(tx power: )?{dbm}( dBm)?$",)),
        Step("diag stream start", DONE),
    ]


DIAG = Firmware(
    name="openthread-diag",
    dialect=Dialect(prompt=rf"^> ?$|{ZEPHYR_PROMPT}", refuse=r"^Error \d+|command not found"),
    power=lambda transmission: PowerSetting("dBm", -128, 127, default=0),
    start=_start,
    # "diag stop" ends no transmission, and the commands that do are refused after it.
    stop=(
        ENTER,
        *(Step(f"diag {test} stop", DONE, harmless=NOT_RUNNING) for test in ("stream", "cw", "repeat")),
        Step("diag stop", DONE),
    ),
    success=DONE,
    prefixes={"uart:~$": "ot "},
)
