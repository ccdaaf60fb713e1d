"""Every registered meter and analyser against its twin, which starts as its last user left it.

No model is named for the first tests: they come from the registry, and need only the PowerReader role.
"""

import math
import re
import sys
from dataclasses import replace

import pytest

from mpe_bench.inputs.instrument_model import listed_model
from mpe_bench.inputs.meter_file import shipped_names
from mpe_instruments.errors import BadReading, InstrumentError, LinkError, NoSignal, SetupError
from mpe_instruments.registry import registered_models
from mpe_instruments.roles import Signal
from mpe_sim.models import FAMILIES as TWINS
from mpe_sim.spec import Fault
from tests.instruments.twins import EMISSIONS, NARROW, NARROW_BURSTS, WIDE, WIDE_BURSTS, rig

# A meter for CW only refuses these signals, and has a test of its own.
MODELS = [*registered_models(), *(m for m in map(listed_model, shipped_names()) if not m.limits.cw_only)]
READERS = [model.name for model in MODELS if model.role in ("meter", "analyser")]


def one_of_each_dialect(role):
    """For the slower tests. Models that share a driver, a twin, inputs and methods differ only in range."""
    dialects = {}
    for model in MODELS:
        if model.role == role:
            driver = repr(model.driver)
            twin = next(
                (t for pattern, t in TWINS.items() if re.fullmatch(pattern, model.name.upper())), None
            )
            dialects.setdefault((driver, twin, model.inputs, model.limits.methods), model.name)
    return list(dialects.values())


METERS, ANALYSERS = one_of_each_dialect("meter"), one_of_each_dialect("analyser")
ISOLATE_THEIR_INPUT = ("N1911", "N1912", "U202", "U204")  # while they zero
TOLERANCE_DB = {"meter": 0.02, "analyser": 0.1}


def offering(method, names):
    return [name for name in names if method in listed_model(name).limits.methods]


def near(name, level_dbm, duty_cycle=1):
    if name == "RPR3006W" and duty_cycle < 1:  # it samples the bursts: four standard errors of 0.03 dB
        return pytest.approx(level_dbm, abs=0.12)
    return pytest.approx(level_dbm, abs=TOLERANCE_DB[listed_model(name).role])


@pytest.mark.parametrize("name", READERS)
def test_average_power(name):
    model = listed_model(name)
    with rig(name) as bench:
        identity = bench.reader.connect()
        assert identity.simulated and identity.model.upper() == name.upper()
        bench.radio.stop()
        for input in model.inputs:
            bench.reader.zero(input)
            assert -120 < bench.reader.read_floor(input, WIDE.signal()) <= -30
        for emission in EMISSIONS if name in METERS + ANALYSERS else [WIDE_BURSTS]:
            bench.key(emission)
            for less_db, input in enumerate(model.inputs):
                sample = bench.reader.read_power(input, emission.signal())
                burst_dbm = emission.level_dbm - less_db
                average_dbm = burst_dbm + 10 * math.log10(emission.duty_cycle)
                assert sample.power_dbm == near(name, average_dbm, emission.duty_cycle)
                if model.role == "meter":
                    assert (sample.method, sample.duty_cycle) == ("AVGPM", None)
                else:
                    assert sample.method == ("AVGSA-1" if emission.duty_cycle == 1 else "AVGSA-2")
                    assert sample.power_dbm - 10 * math.log10(sample.duty_cycle) == near(name, burst_dbm)
                    assert sample.spectrum.start_mhz < emission.frequency_mhz < sample.spectrum.stop_mhz


@pytest.mark.parametrize("name", offering("gated", READERS))
def test_gated_power(name):
    with rig(name) as bench:
        bench.reader.connect()
        # A continuous signal costs the wait for an edge, so only one model of each dialect gets one.
        for emission in (WIDE_BURSTS, NARROW_BURSTS, *[WIDE] * (name in ("N1912A", "NRP18S"))):
            bench.key(emission)
            for less_db, input in enumerate(listed_model(name).inputs):
                sample = bench.reader.read_power(input, emission.signal("gated", expected_dbm=19))
                assert (sample.power_dbm, sample.method) == (
                    near(name, emission.level_dbm - less_db),
                    "AVGPM-G",
                )


@pytest.mark.parametrize("name", offering("peak", READERS))
def test_peak_power(name):
    with rig(name) as bench:
        bench.reader.connect()
        for emission in (NARROW, NARROW_BURSTS):
            bench.key(emission)
            for less_db, input in enumerate(listed_model(name).inputs):
                sample = bench.reader.read_power(input, emission.signal("peak"))
                assert sample.power_dbm == near(name, emission.level_dbm - less_db)
                assert sample.method == ("PKPM1" if listed_model(name).role == "meter" else "PKSA")
        with pytest.raises(SetupError, match="follows peaks up to"):
            bench.reader.read_power("A", Signal(915, "peak", 40))
        bench.radio.stop()
        assert bench.reader.read_floor("A", NARROW.signal("peak")) <= -30


PASSING_FAULTS = {
    "late-reply": LinkError,
    "no-reply": LinkError,
    "drop": LinkError,
    "garbage": InstrumentError,
    "sentinel": BadReading,
}
LASTING_FAULTS = {"overload": BadReading, "radio-off": NoSignal, "loose-cable": NoSignal}


def faults_for(name):
    """An analyser is slow to simulate, so one that differs from another only in range meets two."""
    if listed_model(name).role == "analyser" and name not in ANALYSERS:
        return ["late-reply", "overload"]
    return [*PASSING_FAULTS, *LASTING_FAULTS]


@pytest.fixture(scope="module")
def faulty(request):
    """One bench for all of a model's faults, which keeps them quick. Each strikes the mode of its name."""
    faults = (
        *(Fault(kind, mode=kind, times=1, delay_s=0.5) for kind in PASSING_FAULTS),
        *(Fault(kind, mode=kind, loss_db=110) for kind in LASTING_FAULTS),
    )
    emissions = [NARROW, *(replace(WIDE, name=fault.kind) for fault in faults)]
    with rig(request.param, emissions, faults=faults) as bench:
        bench.reader.connect()
        yield request.param, bench


@pytest.mark.parametrize(
    ("faulty", "kind"), [(name, kind) for name in READERS for kind in faults_for(name)], indirect=["faulty"]
)
def test_a_fault_raises_and_the_next_reading_is_right(faulty, kind):
    name, bench = faulty
    bench.key(replace(WIDE, name=kind))
    with pytest.raises((PASSING_FAULTS | LASTING_FAULTS)[kind]), bench.impatient():
        bench.reader.read_power("A", WIDE.signal(expected_dbm=WIDE.level_dbm))
    bench.key(NARROW)
    bench.reader.connect()
    if kind in PASSING_FAULTS:
        signal = NARROW.signal(expected_dbm=NARROW.level_dbm)
        assert bench.reader.read_power("A", signal).power_dbm == near(name, NARROW.level_dbm)


@pytest.mark.parametrize("name", METERS + ANALYSERS)
@pytest.mark.parametrize("transport", ["vxi11", "serial"])
def test_other_transports(name, transport):
    if transport == "serial" and sys.platform == "win32":
        pytest.skip("needs a pseudo-terminal")
    with rig(name, transport=transport) as bench:
        bench.reader.connect()
        bench.key(WIDE)
        assert bench.reader.read_power("A", WIDE.signal()).power_dbm == near(name, WIDE.level_dbm)


@pytest.mark.parametrize("transport", ["vxi11", "serial"])
@pytest.mark.parametrize("kind", ["late-reply", "no-reply", "drop"])
def test_recovery_on_other_transports(transport, kind):
    if transport == "serial" and sys.platform == "win32":
        pytest.skip("needs a pseudo-terminal")
    with rig(
        "E4418B", transport=transport, faults=(Fault(kind, mode=WIDE.name, times=1, delay_s=0.3),)
    ) as bench:
        bench.reader.connect()
        bench.key(WIDE)
        with pytest.raises(LinkError), bench.impatient():
            bench.reader.read_power("A", WIDE.signal())
        bench.key(NARROW)
        bench.reader.connect()
        assert bench.reader.read_power("A", NARROW.signal()).power_dbm == near("E4418B", NARROW.level_dbm)


@pytest.mark.parametrize("name", ANALYSERS)
@pytest.mark.parametrize(("level_dbm", "expected_dbm"), [(18, -40), (-30, 20)])
def test_an_analyser_finds_the_level_despite_the_hint(name, level_dbm, expected_dbm):
    emission = replace(WIDE, level_dbm=level_dbm)
    with rig(name, [emission]) as bench:
        bench.reader.connect()
        bench.key(emission)
        assert bench.reader.read_power("A", emission.signal("average", expected_dbm)).power_dbm == near(
            name, level_dbm
        )


@pytest.mark.parametrize("signal", [Signal(915, "average", 10), Signal(925, "average", 20)])
def test_an_analyser_refuses_a_signal_that_leaves_its_span(signal):
    with rig("FSV-7") as bench:
        bench.reader.connect()
        bench.key(WIDE)
        with pytest.raises(NoSignal, match="wider, or on another channel"):
            bench.reader.read_power("A", signal)


@pytest.mark.parametrize("name", ["SSA3032X", "DSA832"])
def test_an_analyser_without_status_is_given_its_sweep_time(name, waits_s):
    with rig(name) as bench:
        bench.reader.connect()
        bench.key(WIDE)
        bench.reader.read_power("A", WIDE.signal(expected_dbm=-3))
    assert waits_s == pytest.approx([0.1, 0.005, 100 * 0.01], abs=0.016)


def test_a_weak_burst_is_not_taken_for_a_continuous_signal():
    emission = replace(WIDE_BURSTS, level_dbm=-45)
    with rig("NRP18S", [emission]) as bench:
        bench.reader.connect()
        bench.key(emission)
        with pytest.raises(NoSignal, match="no burst"):
            bench.reader.read_power("A", emission.signal("gated"))


@pytest.mark.parametrize(
    ("name", "sensor", "min_dbm", "max_dbm"),
    [("E4418B", "E9300H", -50, 30), ("E4418B", "8481A", -30, 20), ("NRP2", "NRP18S-10", -60, 33)],
)
def test_a_meter_has_its_sensors_limits(name, sensor, min_dbm, max_dbm):
    with rig(name, sensor=sensor) as bench:
        bench.reader.connect()
        limits = bench.reader.read_limits("A")
        assert (limits.min_dbm, limits.max_dbm, limits.methods) == (min_dbm, max_dbm, {"average"})
        bench.key(WIDE)
        assert bench.reader.read_power("A", WIDE.signal()).power_dbm == near(name, WIDE.level_dbm)
        with pytest.raises(SetupError, match="can't measure 'peak'"):
            bench.reader.read_power("A", WIDE.signal("peak"))


@pytest.mark.parametrize("name", [name for name in METERS if listed_model(name).zero_time_s])
def test_zeroing_with_the_radio_on_fails_or_does_no_harm(name):
    with rig(name) as bench:
        bench.reader.connect()
        bench.key(WIDE)
        if name.startswith(ISOLATE_THEIR_INPUT):
            bench.reader.zero("A")
            assert bench.reader.read_power("A", WIDE.signal()).power_dbm == near(name, WIDE.level_dbm)
        else:
            with pytest.raises(BadReading):
                bench.reader.zero("A")


@pytest.mark.parametrize("name", METERS + ANALYSERS)
def test_the_wrong_instrument_is_left_untouched(name):
    with rig(name) as bench:
        bench.twin.answers_as = "XR-1"
        with pytest.raises(SetupError, match=f"answers as .*XR-1.*, not as {name}"):
            bench.reader.connect()
    assert all(line.endswith("?") for line in bench.traffic if line.startswith(">"))


@pytest.mark.parametrize("name", ["N1914A", "U2044XA", "NRP18S", "NRP2"])
def test_a_reading_is_one_round_trip(name):
    with rig(name) as bench:
        bench.reader.connect()
        bench.key(WIDE)
        bench.reader.read_power("A", WIDE.signal())
        bench.traffic.clear()
        bench.reader.read_power("A", WIDE.signal())
        bench.reader.read_power("A", NARROW.signal())
    assert [line[0] for line in bench.traffic] == [">", "<", ">", "<"]
    assert ["FREQ" in line for line in bench.traffic[::2]] == [False, True]
