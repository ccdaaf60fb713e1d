"""A test duty cycle that the device file states after the readings were taken."""

import math
from dataclasses import replace

from mpe_bench.capture.duty import ASSUMED_CONTINUOUS, duty_correction
from mpe_bench.errors import InputError
from mpe_bench.inputs.device import Channel
from mpe_bench.log.records import Reading

# The methods that leave the correction to what is stated, each with the duty cycle that it saw.
_SEEN_DUTY_CYCLE = {"AVGPM": None, "AVGSA-1": 1.0}


def with_test_duty_cycle(channel: Channel, included: float = 1.0) -> Channel:
    """For average powers from our own export, which were corrected for the duty cycle `included`."""
    require_test_duty_cycle(channel)
    emission = channel.emission
    added_db = max(0.0, 10 * math.log10(included / (channel.test_duty_cycle or 1.0)))
    chains_dbm = tuple(None if dbm is None else dbm + added_db for dbm in emission.chains_dbm)
    notes = emission.notes if channel.test_duty_cycle else (*emission.notes, ASSUMED_CONTINUOUS)
    return replace(channel, emission=replace(emission, chains_dbm=chains_dbm, notes=notes))


def corrected_anew(reading: Reading, was: Channel, channel: Channel) -> Reading:
    """A reading that was taken for the channel `was`, with the correction that `channel` asks for."""
    stated = channel.test_duty_cycle
    if reading.method not in _SEEN_DUTY_CYCLE or stated in (None, was.test_duty_cycle):
        if ASSUMED_CONTINUOUS in reading.notes:
            require_test_duty_cycle(channel)
        return reading
    seen = _SEEN_DUTY_CYCLE[reading.method]
    from_the_bench = seen is None and reading.test_duty_cycle != was.test_duty_cycle
    of_protocol = reading.test_duty_cycle if from_the_bench else None
    duty, duty_db, notes = duty_correction("average", seen, stated, of_protocol)
    kept = [note for note in reading.notes if note.code not in (ASSUMED_CONTINUOUS.code, "test-duty-cycle")]
    return reading._replace(test_duty_cycle=duty, duty_db=duty_db, notes=(*kept, *notes))


def require_test_duty_cycle(channel: Channel) -> None:
    if channel.emission.duty_cycle < 1 and channel.test_duty_cycle is None:
        raise InputError(
            f"{channel.emission} now has a 'duty_cycle' under 100 %, so its average reading needs a "
            "'test_duty_cycle' (100 % for a continuous test signal). Otherwise the duty cycle could be "
            "counted twice"
        )
