"""Several inputs of one meter that measure at the same time."""

import math
from dataclasses import replace

import pytest

from mpe_bench import api
from mpe_instruments.errors import BadReading, LinkError, NoSignal, SetupError
from mpe_instruments.registry import find_model, registered_models
from mpe_sim.scpi.errors import ScpiError
from mpe_sim.spec import Fault
from tests.instruments.twins import NARROW, WIDE, WIDE_BURSTS, rig
from tests.lab import voided

AT_ONCE = [model.name for model in registered_models() if model.simultaneous_methods and model.inputs[1:]]


def near(level_dbm):
    return pytest.approx(level_dbm, abs=0.02)


def both(emission, method="average"):
    return dict.fromkeys("AB", emission.signal(method))


@pytest.mark.parametrize("name", AT_ONCE)
def test_each_input_gets_its_own_fresh_reading(name):
    inputs = find_model(name).inputs
    with rig(name) as bench:
        bench.reader.connect()
        for emission in (WIDE, WIDE_BURSTS, NARROW):
            bench.key(emission)
            samples = bench.reader.read_powers(dict.fromkeys(reversed(inputs), emission.signal()))
            average_dbm = emission.level_dbm + 10 * math.log10(emission.duty_cycle)
            for less_db, input in enumerate(inputs):
                assert (samples[input].power_dbm, samples[input].method) == (
                    near(average_dbm - less_db),
                    "AVGPM",
                )


@pytest.mark.parametrize("name", AT_ONCE)
def test_both_inputs_take_the_time_of_one(name):
    """By the twin's own clock, which is stopped but for its measurements."""
    with rig(name, reading_time_s=0.1) as bench:
        bench.reader.connect()
        bench.key(WIDE)
        bench.twin.now = lambda: bench.twin._held_until
        bench.reader.read_powers(both(WIDE))
        assert bench.twin.now() == pytest.approx(0.1)
        bench.reader.read_power("A", WIDE.signal())
        bench.reader.read_power("B", WIDE.signal())
        assert bench.twin.now() == pytest.approx(0.3)


@pytest.mark.parametrize("name", AT_ONCE)
@pytest.mark.parametrize(("chain", "bad", "good"), [(0, "A", "B"), (1, "B", "A")])
@pytest.mark.parametrize(
    ("kind", "error"), [("overload", BadReading), ("sentinel", BadReading), ("loose-cable", NoSignal)]
)
def test_a_fault_of_one_input_voids_that_input_alone(name, chain, bad, good, kind, error):
    with rig(name, faults=(Fault(kind, chain=chain, times=1, loss_db=110),)) as bench:
        bench.reader.connect()
        bench.key(WIDE)
        samples = bench.reader.read_powers(both(WIDE))
    assert isinstance(samples[bad], error)
    assert samples[good].power_dbm == near(WIDE.level_dbm - "AB".index(good))


@pytest.mark.parametrize("name", AT_ONCE)
def test_an_error_that_names_no_input_voids_them_all(name):
    with rig(name) as bench:
        bench.reader.connect()
        bench.key(WIDE)
        bench.reader.read_powers(both(WIDE))
        bench.twin.queue_error(ScpiError(-230))
        with pytest.raises(BadReading, match="-230"):
            bench.reader.read_powers(both(WIDE))


@pytest.mark.parametrize("chain", [0, 1])
def test_a_lost_reply_voids_them_all(chain):
    with rig("N1914A", faults=(Fault("no-reply", chain=chain),)) as bench:
        bench.reader.connect()
        bench.key(WIDE)
        with pytest.raises(LinkError), bench.impatient():
            bench.reader.read_powers(both(WIDE))


def test_a_flag_of_a_base_unit_voids_its_input_alone():
    with rig("NRP2") as bench:
        bench.reader.connect()
        bench.key(WIDE)
        bench.twin.set_condition("power", 64)  # sensor B, please zero
        samples = bench.reader.read_powers(both(WIDE))
    assert (samples["A"].power_dbm, str(samples["B"])) == (near(WIDE.level_dbm), "NRP2 needs zeroing")


def test_both_inputs_after_a_gated_reading():
    with rig("N1912A") as bench:
        bench.reader.connect()
        bench.key(WIDE_BURSTS)
        bench.reader.read_power("B", WIDE_BURSTS.signal("gated"))
        samples = bench.reader.read_powers(both(WIDE_BURSTS))
    assert [samples[input].power_dbm for input in "AB"] == near([2.6 - 6.021, 1.6 - 6.021])


@pytest.mark.parametrize("signals", [both(WIDE, "peak"), both(replace(WIDE, frequency_mhz=19000))])
def test_what_cannot_be_measured_at_once_is_refused(signals):
    with rig("N1912A") as bench:
        bench.reader.connect()
        with pytest.raises(SetupError):
            bench.reader.read_powers(signals)


@pytest.fixture
def two_inputs(lab):
    lab.set_device(chains=2, modes=[{"name": "b", "channels": [1]}])
    lab.set_bench("inputs", count=2)
    return lab


def valid_dbm(assessment):
    return {each.chain: each.raw_dbm for each in assessment.run.readings if each.status == "valid"}


@pytest.mark.parametrize(
    ("model", "keys", "at_once"),
    [
        ("N1914A", {}, True),
        ("NRP2", {}, True),
        ("N1914A", {"retries": 0}, False),
        ("N1912A", {"method": "peak"}, False),
        ("ML2496A", {}, False),
    ],
)
def test_a_run_reads_at_once_where_it_can_and_the_estimate_knows(two_inputs, model, keys, at_once):
    lab = two_inputs
    lab.set_bench("inputs", model, count=2, **keys)
    lab.set_scenario(power=[14, 12])
    assessment = lab.simulate()
    assert valid_dbm(assessment) == {0: near(14 - 20), 1: near(12 - 20)}
    assert ("INIT1;:INIT2" in assessment.run.readings[0].transcript) == at_once

    once_s = api.check(lab.device, lab.bench).estimate.time_s
    lab.set_bench("inputs", model, count=2, repeats=2, **keys)
    step_s = api.check(lab.device, lab.bench).estimate.time_s - once_s
    reading_s = find_model(model).reading_time_s(WIDE.signal(keys.get("method", "average")))
    assert step_s == pytest.approx(reading_s if at_once else 2 * reading_s)


@pytest.mark.parametrize("kind", ["overload", "loose-cable", "drop"])
def test_a_lasting_fault_of_one_chain_costs_the_other_nothing(two_inputs, kind):
    two_inputs.set_scenario({"kind": kind, "chain": 1}, power=[14, 12])
    assessment = two_inputs.simulate()
    assert (assessment.verdict, valid_dbm(assessment)) == ("incomplete", {0: near(14 - 20)})


def test_a_passing_overload_is_logged_for_its_own_chain(two_inputs):
    two_inputs.set_scenario({"kind": "overload", "chain": 1, "times": 1}, power=[14, 12])
    assessment = two_inputs.simulate()
    (void,) = voided(assessment)
    assert (void.chain, "meter: N1914A reports -231" in void.reason) == (1, True)
    assert valid_dbm(assessment) == {0: near(14 - 20), 1: near(12 - 20)}
