"""From an instrument's answer to a reading, with each correction kept apart from the raw value."""

from mpe_bench.capture.duty import duty_correction
from mpe_bench.capture.rig import Answer, Rig
from mpe_bench.log.records import LoggedTrace, Reading
from mpe_bench.log.store import now
from mpe_instruments.errors import InstrumentError, NoSignal


def reading_from(answer: Answer, rig: Rig, setting: str | None) -> Reading:
    point, sample, transcript = answer
    control = rig.radios.control(point)
    transmission = point.transmission(control.per_chain, setting)
    reading = Reading(
        channel=point.channel_index,
        chain=point.chain,
        time=now(),
        instrument=point.path.instrument,
        input=point.path.input,
        method="",
        raw_dbm=None,
        loss_db=point.loss_db,
        floor_dbm=rig.floor_dbm(point),
        setting=transmission.setting,
        transcript=transcript,
    )
    if isinstance(sample, NoSignal):
        reason = (
            f"chain {point.chain} gives no signal: check its cable, and that the radio transmits ({sample})"
        )
        return reading._replace(status="void", reason=reason)
    if isinstance(sample, InstrumentError):
        return reading._replace(status="void", reason=f"chain {point.chain} was not read: {sample}")
    duty, duty_db, notes = duty_correction(
        point.signal.method,
        sample.duty_cycle,
        point.channel.test_duty_cycle,
        control.duty_cycle(transmission),
    )
    seen = sample.spectrum
    return reading._replace(
        method=sample.method,
        raw_dbm=sample.power_dbm,
        duty_db=duty_db,
        test_duty_cycle=duty,
        notes=notes,
        trace=LoggedTrace(seen.start_mhz, seen.stop_mhz, seen.rbw_mhz, seen.levels_dbm) if seen else None,
    )
