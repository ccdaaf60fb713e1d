"""What must hold for any device under any rules."""

import json
import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mpe_bench import units
from mpe_bench.exposure.emission import Conditions
from mpe_bench.exposure.engine import evaluate
from mpe_bench.exposure.results import WORST_FIRST
from mpe_bench.exposure.rules import RULE_SETS
from tests.exposure.cases import dbm, emission, result

ALL_RULES = tuple(RULE_SETS)
frequencies = st.sampled_from([0.125, 6.78, 13.56, 150, 433.92, 915, 2450, 5850, 6500, 6e4]) | st.floats(
    0.3, 1e5
)
levels = st.integers(-200, 400).map(lambda tenths: tenths / 10)
gains = st.integers(-50, 120).map(lambda tenths: tenths / 10)
conditions = st.builds(
    Conditions,
    rules=st.just(ALL_RULES),
    population=st.sampled_from(["general", "occupational"]),
    distance_cm=st.sampled_from([20, 0, 0.5, 1.2, 6, 19.9, 35, 300, 1e5]),
    reflection=st.sampled_from([1, "ground"]),
    body=st.sampled_from(["head-trunk", "limb", "implant"]),
    accept_far_field=st.sampled_from([None, "surveyed"]),
)


@st.composite
def emissions(draw, missing=True):
    count = draw(st.integers(1, 3))
    low_mhz = draw(frequencies)
    reading = levels | st.none() if missing else levels
    return emission(
        draw(st.sampled_from([low_mhz, (low_mhz, low_mhz * 1.5)])),
        draw(st.none() | levels),
        draw(st.tuples(*[gains] * count)),
        readings=draw(st.tuples(*[reading] * count)),
        radio=draw(st.sampled_from("ABC")),
        combining=draw(st.sampled_from(["correlated", "uncorrelated"])),
        streams=draw(st.integers(1, count)),
        duty_cycle=draw(st.sampled_from([1, 0.25])),
        tolerance_db=draw(st.sampled_from([None, 1.5])),
        uncertainty_db=draw(st.sampled_from([None, 1.2])),
    )


def numbered(device):
    return [replace(each, channel=str(index)) for index, each in enumerate(device)]


devices = st.lists(emissions(missing=False), min_size=1, max_size=3).map(numbered)
patchy_devices = st.lists(emissions(), min_size=1, max_size=4).map(numbered)


def ranks(evaluation):
    judged = (evaluation, *evaluation.results, *evaluation.simultaneous)
    return [WORST_FIRST.index(each.verdict) for each in judged]


@settings(max_examples=100)
@given(devices | patchy_devices, conditions, st.sampled_from([0.1, 1, 3, 10]), st.booleans())
def test_more_power_or_gain_never_improves_a_verdict(device, conditions, step_db, by_gain):
    first = device[0]
    if by_gain:
        one, *others = first.antennas.gains_dbi
        more = replace(first, antennas=replace(first.antennas, gains_dbi=(one + step_db, *others)))
    else:
        one, *others = first.chains_dbm
        more = replace(first, chains_dbm=(None if one is None else one + step_db, *others))
    before, after = evaluate(device, conditions), evaluate([more, *device[1:]], conditions)
    assert all(new <= old for old, new in zip(ranks(before), ranks(after), strict=True))


@given(devices, conditions)
def test_a_lost_reading_never_passes_and_never_fails_wrongly(device, conditions):
    patchy = replace(device[0], chains_dbm=(None, *device[0].chains_dbm[1:]))
    verdict = evaluate([patchy, *device[1:]], conditions).verdict
    assert verdict == "incomplete" or verdict == "fail" == evaluate(device, conditions).verdict


@given(devices, conditions, st.sampled_from(ALL_RULES))
def test_the_density_at_the_safe_distance_equals_the_limit(device, conditions, rules):
    conditions = replace(conditions, rules=(rules,))
    found = evaluate(device[:1], conditions).results[0]
    if found.limit_mw_cm2 is None:
        assert found.safe_distance_cm is None
    else:
        there = evaluate(device[:1], replace(conditions, distance_cm=found.safe_distance_cm)).results[0]
        assert there.density_mw_cm2 == pytest.approx(found.limit_mw_cm2)


@given(frequencies, levels, gains, st.lists(st.integers(1, 9), min_size=2, max_size=8), conditions)
def test_splitting_power_over_uncorrelated_chains_changes_nothing(mhz, level, gain, weights, conditions):
    split = tuple(level + dbm(weight / sum(weights)) for weight in weights)
    one = evaluate([emission(mhz, level, gain)], conditions)
    many = evaluate([emission(mhz, split, gain, combining="uncorrelated")], conditions)
    assert ranks(many) == ranks(one)
    assert [each.ratio for each in many.results] == pytest.approx([each.ratio for each in one.results])


@given(st.integers(1, 6000), st.integers(1, 50_000), st.integers(-5, 15), st.sampled_from([5, 50, 200, 400]))
def test_units_change_nothing(mhz, mw, dbd, mm):
    def typed(frequency, power, gain, distance):
        return result(
            units.parse_frequency_mhz(frequency),
            units.parse_power_dbm(power),
            units.parse_gain_dbi(gain),
            distance_cm=units.parse_distance_cm(distance),
        )

    one = typed(f"{mhz} MHz", f"{mw} mW", f"{dbd} dBd", f"{mm} mm")
    other = typed(f"{mhz / 1000} GHz", f"{mw / 1000} W", f"{dbd + 2.15:.2f} dBi", f"{mm / 1000} m")
    assert (one.verdict, one.basis, one.ratio) == (other.verdict, other.basis, pytest.approx(other.ratio))


@given(devices | patchy_devices, conditions, st.data())
def test_row_order_changes_nothing(device, conditions, data):
    conditions = replace(conditions, simultaneous=(("A", "B"), ("A", "B", "C")))
    one, other = evaluate(device, conditions), evaluate(data.draw(st.permutations(device)), conditions)
    assert (one.verdict, one.simultaneous) == (other.verdict, other.simultaneous)
    assert set(one.results) == set(other.results)


@given(devices | patchy_devices, conditions)
def test_no_result_holds_nan_or_infinity(device, conditions):
    assert json.dumps(evaluate(device, conditions), allow_nan=False)


@pytest.mark.parametrize("bad", [math.nan, math.inf, -math.inf, -1e300, 1e300])
@pytest.mark.parametrize(
    "key",
    """mhz frequency_high_mhz power readings gain eirp_dbm directional_gain_dbi feed_loss_db duty_cycle
    tolerance_db uncertainty_db distance_cm warn_at reflection""".split(),  # noqa: SIM905
)
def test_nonsense_never_passes(key, bad):
    in_conditions = key in ("distance_cm", "warn_at", "reflection")
    conditions = Conditions(ALL_RULES, **({key: bad} if in_conditions else {}))
    keys = {key: bad}
    if key in ("frequency_high_mhz", "readings") or in_conditions:
        keys = {"frequency_high_mhz": {"mhz": (2450, bad)}, "readings": {"readings": (bad,)}}.get(key, {})
    evaluation = evaluate([emission(**{"power": -10} | keys), emission(power=-10, radio="B")], conditions)
    judged = (evaluation, *evaluation.results[: len(ALL_RULES)], *evaluation.simultaneous)
    assert {each.verdict for each in judged} <= {"incomplete", "inconclusive"}
    assert json.dumps(evaluation, allow_nan=False)


def test_nothing_never_passes():
    assert evaluate([], Conditions()).verdict == "incomplete"
    assert evaluate([emission(power=0)], Conditions(rules=())).verdict == "incomplete"
    assert result().verdict == "incomplete"
    assert evaluate([replace(emission(), chains=())], Conditions()).verdict == "inconclusive"
