"""Each reading of a run, back to its raw value and the traffic that produced it."""

from dataclasses import asdict
from typing import Any

from mpe_bench.cli.terminal import Line
from mpe_bench.cli.views.columns import columns
from mpe_bench.exposure.rounding import power
from mpe_bench.log.records import Reading, Run

HEADINGS = (
    ">Reading", "Time (UTC)", "Channel", ">Chain", "Input", "Method", ">Raw dBm", ">Loss dB", ">Duty dB",
    ">Power dBm", "Status",
)  # fmt: skip


def describe_readings(run: Run, *, transcript: bool) -> list[Line]:
    if not run.readings:
        return [(f"Run {run.id} has no readings.", None)]
    table = columns(HEADINGS, (_row(run, reading) for reading in run.readings))
    lines = table[:2]
    for line, reading in zip(table[2:], run.readings, strict=True):
        lines.append(line)
        if transcript:
            lines += [(f"    {each}", "bright_black") for each in reading.transcript.splitlines()]
    return lines


def _row(run: Run, each: Reading) -> tuple[list[str], str | None]:
    channel = str(run.device.channels[each.channel].emission)
    if each.setting:
        channel += f" at setting {each.setting}"
    place = [str(each.id), each.time[11:23], channel, str(each.chain), f"{each.instrument} {each.input}"]
    levels = map(power, (each.raw_dbm, each.loss_db, each.duty_db, each.power_dbm))
    status = f"{each.status}: {each.reason}" if each.reason else each.status
    return [*place, each.method, *levels, status], "magenta" if each.status == "void" else None


def readings_json(run: Run, *, transcript: bool) -> list[dict[str, Any]]:
    documents = []
    for reading in run.readings:
        e = run.device.channels[reading.channel].emission
        document = reading._asdict() | {"radio": e.radio, "mode": e.mode, "channel": e.channel}
        document |= {"frequency_mhz": e.frequency_mhz, "power_dbm": reading.power_dbm}
        document["notes"] = [note._asdict() for note in reading.notes]
        document["trace"] = reading.trace and asdict(reading.trace)
        if not transcript:
            del document["transcript"]
        documents.append(document)
    return documents
