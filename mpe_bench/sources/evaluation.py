"""The run that an evaluation is logged as."""

from dataclasses import replace

from mpe_bench.core.note import Note
from mpe_bench.inputs.device import Channel, Device
from mpe_bench.inputs.device_file import DeviceFile
from mpe_bench.log.conditions import same_value
from mpe_bench.log.records import Run
from mpe_bench.log.store import now
from mpe_bench.version import VERSION


def new_run(file: DeviceFile, device: Device, simulated: bool) -> Run:
    time = now()
    return Run(
        id=0,
        kind="evaluate",
        started=time,
        finished=time,
        software=VERSION,
        simulated=simulated,
        device=device,
        files=file.files,
    )


def other_setting_notes(setting: str | None, channel: Channel) -> tuple[Note, ...]:
    """Marks the rows of an exhibit that an accepted change of setting touches."""
    if setting is None or channel.setting is None or same_value(setting, channel.setting):
        return ()
    text = f"It was measured at setting {setting}, not at {channel.setting}."
    return (Note("other-setting", text, prominent=True),)


def taken_at(setting: str | None, channel: Channel) -> Channel:
    """A table's powers have no reading to hold their setting, so the logged channel does."""
    if setting is None:
        return channel
    notes = (*channel.emission.notes, *other_setting_notes(setting, channel))
    return replace(channel, setting=setting, emission=replace(channel.emission, notes=notes))
