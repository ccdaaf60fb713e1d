"""From an instrument's answer to a reading, with each correction kept apart from the raw value."""

from mpe_bench.capture.duty import duty_correction
from mpe_bench.capture.rig import Answer, Rig
from mpe_bench.log.records import Reading, Trace
from mpe_bench.log.store import now
from mpe_instruments.errors import InstrumentError, NoSignal


def reading_from(answer: Answer, rig: Rig, setting: str | None) -> Reading:
    leg, sample, transcript = answer
    point, control = leg.point, rig.radios.control(leg)
    transmission = leg.transmission(control.per_chain, setting)
    reading = Reading(
        point.channel, point.chain, now(), point.instrument, point.input, "", None, point.loss_db,
        floor_dbm=rig.floor_dbm(leg), setting=transmission.setting, transcript=transcript,
    )  # fmt: skip
    if isinstance(sample, NoSignal):
        reason = (
            f"chain {point.chain} gives no signal: check its cable, and that the radio transmits ({sample})"
        )
        return reading._replace(status="void", reason=reason)
    if isinstance(sample, InstrumentError):
        return reading._replace(status="void", reason=f"chain {point.chain} was not read: {sample}")
    duty, duty_db, notes = duty_correction(
        leg.signal.method, sample.duty_cycle, leg.channel.test_duty_cycle, control.duty_cycle(transmission)
    )
    seen = sample.spectrum
    return reading._replace(
        method=sample.method,
        raw_dbm=sample.power_dbm,
        duty_db=duty_db,
        test_duty_cycle=duty,
        notes=notes,
        trace=Trace(seen.start_mhz, seen.stop_mhz, seen.rbw_mhz, seen.levels_dbm) if seen else None,
    )
