"""Each guard on both sides of its threshold, and each correction by its own arithmetic."""

from dataclasses import dataclass
from types import SimpleNamespace

import pytest

from mpe_bench.assessment import with_readings
from mpe_bench.capture import guards
from mpe_bench.capture.duty import ASSUMED_CONTINUOUS, duty_correction
from mpe_bench.core.emission import Emission
from mpe_bench.inputs.bench import Guards
from mpe_bench.log.records import LoggedTrace, Reading

GUARDS = Guards()  # 10 dB over the floor, 6 dB under the target or the strongest, 0.5 dB of spread


@dataclass(frozen=True)
class Chain:
    chain: int
    target_dbm: float | None = None


def reading(raw_dbm, **fields):
    usual = {"channel": 0, "chain": 0, "time": "", "instrument": "meter", "input": "A", "method": "AVGPM"}
    return Reading(**usual | {"raw_dbm": raw_dbm, "loss_db": 20.0} | fields)


@pytest.mark.parametrize(
    ("taken", "target_dbm", "max_dbm", "complaint"),
    [
        (reading(-50, floor_dbm=-60), None, None, None),
        (reading(-50.01, floor_dbm=-60), None, None, "noise floor"),
        (reading(-50.01, floor_dbm=-60, duty_db=6), None, None, "noise floor"),
        (reading(-11), 15, None, None),
        (reading(-11.5), 15, None, "6.5 dB under its target"),
        (reading(-26.5), 0, None, "6.5 dB under its target"),
        (reading(-14, duty_db=3), 15, None, None),
        (reading(20), None, 20, None),
        (reading(20.01), None, 20, "overloads meter"),
        (reading(15, duty_db=6), None, 20, "chain 0 overloads meter: add an attenuator (21.0 dBm"),
        (reading(0.01), None, 0, "overloads"),
        (reading(None, reason="no answer"), None, None, "no answer"),
    ],
)
def test_a_reading_on_its_own(taken, target_dbm, max_dbm, complaint):
    found = guards.implausible(taken, SimpleNamespace(target_dbm=target_dbm), max_dbm, GUARDS)
    assert found is None if complaint is None else complaint in found


def test_a_reading_must_reach_an_earlier_one():
    assert guards.fallen(reading(-5.5), 15, GUARDS) is None
    assert "0.51 dB under its earlier 15.00" in guards.fallen(reading(-5.51), 15, GUARDS)
    assert guards.fallen(reading(0), 15, GUARDS) is None
    assert guards.fallen(reading(-40), None, GUARDS) is None
    assert guards.fallen(reading(None), 15, GUARDS) is None


def test_repeats_must_agree():
    assert guards.disagreeing(0, [15.25, 15, 15.5], GUARDS) is None
    assert "0.51 dB" in guards.disagreeing(0, [15.25, 15.51, 15], GUARDS)


@pytest.mark.parametrize(
    ("levels_dbm", "targets_dbm", "weak"),
    [
        ([9, 15, 14], [None] * 3, []),
        ([8.9, 15, 14], [None] * 3, [0]),
        ([15, 8, 7], [None] * 3, [1, 2]),
        ([5, 15], [5, 15], []),
        ([15, 15], [22, 15], [0]),
        ([8.9, 15], [0, 0], [0]),
        ([9.9, 15], [1, 0], [0]),
    ],
)
def test_a_chain_must_keep_up_with_the_strongest(levels_dbm, targets_dbm, weak):
    chains = [Chain(number, target) for number, target in enumerate(targets_dbm)]
    found = guards.weak_chains(dict(zip(chains, levels_dbm, strict=True)), GUARDS)
    assert [each.chain for each in found] == weak


@pytest.mark.parametrize(
    ("measured", "stated", "of_protocol", "duty", "duty_db", "disagree"),
    [
        (None, 0.25, None, 0.25, 6.0206, False),
        (None, None, 0.5, 0.5, 3.0103, False),
        (None, 0.5, 0.25, 0.25, 6.0206, True),
        (None, 0.25, 0.5, 0.25, 6.0206, True),
        (None, 0.99, None, 0.99, 0.0436, False),  # only a measured one is let off
        (0.98, None, None, 0.98, 0, False),
        (0.979, None, None, 0.979, 0.0922, False),
        (0.98, 0.5, None, 0.5, 3.0103, True),
        (0.5, 0.25, None, 0.5, 3.0103, True),
        (0.5, 0.529, None, 0.5, 3.0103, False),  # 0.245 dB apart
        (0.5, 0.53, None, 0.5, 3.0103, True),  # 0.253 dB apart
    ],
)
def test_the_duty_correction(measured, stated, of_protocol, duty, duty_db, disagree):
    used, added_db, notes = duty_correction("average", measured, stated, of_protocol)
    assert (used, added_db) == (duty, pytest.approx(duty_db, abs=1e-4))
    assert [(each.code, each.prominent) for each in notes] == (
        [("test-duty-cycle", True)] if disagree else []
    )


def test_only_an_average_reading_is_corrected():
    assert duty_correction("gated", 0.5, 0.5) == duty_correction("peak", None, 0.5) == (None, 0, ())
    assert duty_correction("average", None, None) == (None, 0, (ASSUMED_CONTINUOUS,))


def test_repeats_are_averaged_in_milliwatts_and_only_valid_ones():
    taken = [reading(-10), reading(0), reading(-40, status="void"), reading(-30, status="superseded")]
    emission = Emission("WLAN", "b", "1", 2412, origin="measured")
    assert with_readings(emission, taken, ()).chains_dbm == (pytest.approx(17.4036, abs=1e-4),)  # 55 mW
    assert with_readings(emission, taken, (), needed=2).chains_dbm != (None,)
    assert with_readings(emission, taken, (), needed=3).chains_dbm == (None,)


def test_the_notes_give_the_true_figures():
    (note,) = duty_correction("average", 0.5, 0.25, 0.9)[2]
    assert (
        note.text == "The test duty cycle is 50 % measured, 25 % stated, 90 % by the protocol; 50 % was used."
    )
    (reason,) = guards.weak_chains({Chain(0): 8, Chain(1): 15}, GUARDS).values()
    assert reason.startswith("chain 0 reads 7.0 dB under chain 1")


def test_a_channel_keeps_its_readings_notes_and_says_what_it_lacks():
    emission = Emission("WLAN", "b", "1", 2412, chains=(0, 1, 2), origin="measured")
    taken = [reading(0, notes=(ASSUMED_CONTINUOUS,)), reading(0, chain=1, status="superseded", reason="old")]
    notes = with_readings(emission, taken, (), needed=2).notes
    assert [(each.code, each.prominent) for each in notes] == [
        ("assumed-continuous", False),
        ("too-few-repeats", True),
        ("no-uncertainty-budget", False),
    ]


@pytest.mark.parametrize(
    ("methods", "peak"),
    [(["PKPM1", "PKSA"], True), (["PKPM1", "AVGPM"], False), (["AVGPM"], False), ([], False)],
)
def test_a_power_is_a_peak_only_if_every_reading_is(methods, peak):
    emission = Emission("WLAN", "b", "1", 2412, origin="measured")
    assert with_readings(emission, [reading(0, method=each) for each in methods], ()).peak is peak


def test_spectral_figures_need_a_trace_of_average_power_from_every_chain():
    trace = LoggedTrace(2392, 2432, 0.1, (-90.0,) * 100 + (-20.0,) * 201 + (-90.0,) * 100)  # 20 MHz wide
    emission = Emission("WLAN", "b", "1", 2412, chains=(0, 1), origin="measured")

    def spectrum(method, *chains):
        taken = [reading(0, chain=chain, method=method, trace=trace) for chain in chains]
        return with_readings(emission, taken, ()).spectrum

    assert spectrum("AVGSA-1", 0, 1).bandwidth_26db_mhz == pytest.approx(20, abs=0.3)
    assert spectrum("AVGSA-1", 0) is None and spectrum("PKSA", 0, 1) is None
