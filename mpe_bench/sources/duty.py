"""A test duty cycle that the device file states after the readings were taken."""

from dataclasses import replace

from mpe_bench.capture.duty import duty_correction
from mpe_bench.errors import InputError
from mpe_bench.inputs.device import Channel


def with_test_duty_cycle(channel: Channel) -> Channel:
    """For a row of our own export whose readings had none added."""
    require_test_duty_cycle(channel)
    emission = channel.emission
    _, duty_db, notes = duty_correction("average", None, channel.test_duty_cycle)
    chains_dbm = tuple(None if dbm is None else dbm + duty_db for dbm in emission.chains_dbm)
    return replace(
        channel, emission=replace(emission, chains_dbm=chains_dbm, notes=(*emission.notes, *notes))
    )


def require_test_duty_cycle(channel: Channel) -> None:
    if channel.emission.duty_cycle < 1 and channel.test_duty_cycle is None:
        raise InputError(
            f"{channel.emission} now has a 'duty_cycle' under 100 %, so its average reading needs a "
            "'test_duty_cycle' (100 % for a continuous test signal), lest it be credited twice"
        )
