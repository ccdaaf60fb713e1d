"""Which channels a trim searches, which it measures as they are, and which it takes as declared."""

from collections.abc import Callable
from dataclasses import replace

from mpe_bench.core.note import Note
from mpe_bench.errors import InputError
from mpe_bench.inputs.device import Channel, Device
from mpe_bench.trim.channel import is_searched, limits_of


def to_trim(device: Device, margin_db: float, per_region: bool = False) -> Device:
    """The old targets and settings of the searched channels play no part. Refuses what can't be trimmed."""
    if not any(map(is_searched, device.channels)):
        raise InputError("nothing to trim: give a radio or mode a 'setting_range', such as {min: 0, max: 63}")
    if per_region and len(device.power_limits) < 2:
        raise InputError("--per-region needs several regions in the device file: 'power_limits: [fcc, eu]'")
    planned = replace(device, channels=tuple(map(_channel_to_trim, device.channels)))
    require_limits(planned, margin_db, per_region, peak=True)
    return planned


def require_limits(planned: Device, margin_db: float, per_region: bool, *, peak: bool) -> None:
    """Refuses a channel that has no limit to be trimmed to. `peak` is whether the bench reads peak power."""
    limits = limits_of(planned, [each.emission for each in planned.channels], margin_db, per_region)
    limits.exposure.require_room()
    for channel in filter(is_searched, planned.channels):
        at_1_mw = replace(channel.emission, chains_dbm=(0.0,) * len(channel.emission.chains), peak=peak)
        limits.headrooms(channel, at_1_mw)


def _channel_to_trim(channel: Channel) -> Channel:
    emission = channel.emission
    if emission.origin != "measured":
        return channel
    if is_searched(channel):
        return replace(channel, emission=replace(emission, target_dbm=None), setting=None)
    if emission.target_dbm is None:
        raise InputError(
            f"{emission} has no 'setting_range', so it needs a 'target'. "
            "The trim must know how much of the limit it uses"
        )
    return replace(channel, emission=replace(emission, origin="declared", chains_dbm=()), measure=False)


def with_fixed_modes(planned: Device, device: Device, require_bench_for: Callable[[Device], None]) -> Device:
    """A run would measure the modes that have no range, so a trim does too, wherever its bench can."""
    channels = list(planned.channels)
    fixed: dict[tuple[str, str], list[int]] = {}
    for index, channel in enumerate(device.channels):
        if channel.emission.origin == "measured" and not is_searched(channel):
            fixed.setdefault((channel.emission.radio, channel.emission.mode), []).append(index)
    notes = list(planned.notes)
    for (radio, mode), indices in fixed.items():
        try:
            require_bench_for(replace(device, channels=tuple(device.channels[each] for each in indices)))
        except InputError:
            text = f"{radio} {mode} is evaluated at its target power, because this bench can't measure it."
            notes.append(Note("trim-unmeasured", text, prominent=True))
            continue
        for index in indices:
            channels[index] = device.channels[index]
    return replace(planned, channels=tuple(channels), notes=tuple(notes))
