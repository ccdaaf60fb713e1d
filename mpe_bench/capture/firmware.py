"""What a named firmware knows about its power setting, applied to a plan."""

from collections.abc import Iterable
from dataclasses import replace

from mpe_bench.capture.plan import RoutedPoint, transmission_of
from mpe_bench.core.note import Note
from mpe_bench.errors import InputError
from mpe_bench.inputs.bench import Bench
from mpe_bench.inputs.device import Channel, Device, SettingRange
from mpe_instruments.errors import SetupError
from mpe_instruments.radios.firmware import FIRMWARES, PowerSetting


def with_firmware_ranges(device: Device, bench: Bench) -> Device:
    """Each `setting_range` gets its firmware's direction, and is refused if the firmware can't take it."""
    return replace(device, channels=tuple(_with_range(channel, bench) for channel in device.channels))


def default_power_notes(points: Iterable[RoutedPoint], bench: Bench, *, trimming: bool) -> list[Note]:
    notes = []
    for channel in (point.channel for point in points):
        power, emission = _power_setting(channel, bench), channel.emission
        if power and channel.setting is None and not (trimming and channel.setting_range):
            used = "as it is" if power.default is None else f"at its default of {power.default}"
            text = (
                f"{emission.radio} {emission.mode} has no 'setting', so the test firmware's power is "
                f"measured {used} ({power.unit}). The product may use another."
            )
            notes.append(Note("default-setting", text, prominent=True))
    return list(dict.fromkeys(notes))


def _power_setting(channel: Channel, bench: Bench) -> PowerSetting | None:
    emission = channel.emission
    if emission.origin != "measured" or not (firmware := FIRMWARES.get(bench.control(emission.radio).kind)):
        return None
    return firmware.power(transmission_of(channel, emission.chains[0], False, None))


def _with_range(channel: Channel, bench: Bench) -> Channel:
    span = channel.setting_range
    if span is None or (power := _power_setting(channel, bench)) is None:
        return channel
    span = replace(_on_common_settings(span, power), back_off=power.back_off)
    try:
        for setting in span.settings():
            power.number(setting)
    except SetupError as error:
        radio, mode = channel.emission.radio, channel.emission.mode
        problem = f"{bench.control(radio).kind} {error}"
        raise InputError(f"{radio} {mode}: change its 'setting_range', since {problem}") from None
    return replace(channel, setting_range=span)


def _on_common_settings(span: SettingRange, power: PowerSetting) -> SettingRange:
    inside = [each for each in power.common if span.low <= each <= span.high]
    if span.step != 1 or span.low >= 0 or len(inside) < 2:
        return span
    return SettingRange(low=inside[0], high=inside[-1], step=inside[1] - inside[0])
