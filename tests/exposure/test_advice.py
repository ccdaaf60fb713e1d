"""Advice works when it is followed."""

import re

import pytest

from mpe_bench.cli.views.results import standing
from mpe_bench.core.verdict import is_pass
from tests.exposure.cases import codes, dbm, emission, group, result

ADVICE = re.compile(r"It needs ([\d.]+) dB less ([a-z ]+)(?:, or a distance of ([\d.]+) cm)?\.$")


@pytest.mark.parametrize(
    ("case", "what"),
    [
        ({"power": 36, "gain": 6}, "power or gain"),
        ({"power": 70, "gain": 25, "duty_cycle": 1e-5, "rules": "ised-6"}, "power or gain"),
        ({"power": 70, "gain": 25, "duty_cycle": 1e-5, "rules": "eu"}, "power or gain"),
        ({"power": 4, "gain": 5, "distance_cm": 0.5}, "power or gain"),
        ({"power": 10, "gain": 9, "distance_cm": 0.5}, "power"),  # ERP is compared, but conducted is over too
        ({"power": 10, "gain": 0, "distance_cm": 0.5}, "power"),
        ({"power": 3, "gain": 6, "body": "implant"}, "power"),
        ({"power": 15, "gain": 6, "distance_cm": 0.5, "rules": "fcc-kdb-v06"}, "power"),
        ({"power": dbm(9.55), "gain": 0, "distance_cm": 0.5, "rules": "fcc-kdb-v06"}, "power"),
        ({"eirp_dbm": 40, "gain": 6}, "radiated power"),
        ({"eirp_dbm": 40, "power": 10, "gain": 6}, "radiated power"),
    ],
)
def test_each_remedy_gives_a_pass(case, what):
    less_db, said, distance_cm = ADVICE.search(standing(result(**case))).groups()
    assert said == what
    keys = {"power": ["power"], "power or gain": ["power", "gain"], "radiated power": ["eirp_dbm"]}[what]
    for key in keys:
        assert is_pass(result(**case | {key: case[key] - float(less_db)}).verdict)
        assert not is_pass(result(**case | {key: case[key] - float(less_db) + 0.02}).verdict)
    if distance_cm:
        assert is_pass(result(**case, distance_cm=float(distance_cm)).verdict)


def test_a_sum_needs_less_from_each_radio():
    def pair(power_dbm):
        return group(*[emission(2450, power_dbm, radio=name) for name in "AB"])

    less_db, what, _ = ADVICE.search(standing(pair(36))).groups()
    assert (what, pair(36 - float(less_db)).verdict) == ("power from each radio", "near")


def test_less_power_is_not_promised_to_be_enough_where_it_is_not():
    assert "needs" not in standing(result(6.78, 30, rules="ised-6", distance_cm=0.5))
    assert "that alone gives no pass" in standing(result(14, 60, distance_cm=50))


def test_a_note_suggests_only_what_could_help():
    assert "under-5-mm" in codes(result(2450, 3, distance_cm=0))
    assert "under-5-mm" not in codes(result(13.56, 3, distance_cm=0))
    assert "reactive-near-field" not in codes(result(14, 30, None, accept_far_field="surveyed"))
