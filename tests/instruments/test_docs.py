import re
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from mpe_instruments.roles import Connection
from tests.instruments.twins import WIDE, rig


def test_the_example_driver_reads_a_meter():
    page = (Path(__file__).parents[2] / "docs" / "adding-an-instrument.md").read_text("utf-8")
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], names := {})
    model = replace(names["MODELS"][0], name="N1913A")
    with rig("N1913A") as bench, closing(model.build(Connection(bench.sim.resources["reader"]))) as meter:
        meter.connect()
        bench.key(WIDE)
        assert meter.read_power("A", WIDE.signal()).power_dbm == pytest.approx(WIDE.level_dbm, abs=0.02)
