"""What a table's row says of the conditions that its powers were measured under."""

from mpe_bench.errors import concerning
from mpe_bench.inputs.device import Channel
from mpe_bench.log.conditions import DEFAULTS, Change, compare, from_text, stated_conditions
from mpe_bench.power_tables.powers import PowerRow
from mpe_bench.sources.duty import with_test_duty_cycle
from mpe_bench.sources.evaluation import taken_at


def under_its_conditions(row: PowerRow, channel: Channel) -> tuple[Channel, list[Change]]:
    """The channel that holds the row's powers, and how the device file differs from the row."""
    if channel.emission.origin != "imported" or all(dbm is None for dbm in row.chains_dbm.values()):
        return channel, []
    was = {}
    if row.conditions:
        with concerning(row.where):
            was = {**DEFAULTS, **from_text(row.conditions)}
    if row.setting is not None:
        was["setting"] = row.setting
    changes = list(compare(channel.emission, was, DEFAULTS | stated_conditions(channel))) if was else []
    if row.assumed_continuous:
        channel = with_test_duty_cycle(channel)
    elif row.test_duty_cycle and channel.test_duty_cycle:
        channel = with_test_duty_cycle(channel, included=row.test_duty_cycle)
    return taken_at(row.setting, channel), changes
