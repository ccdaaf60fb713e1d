"""Every registered generator against its twin, which starts on, pulsed and with offsets."""

from contextlib import closing, contextmanager

import pytest

from mpe_instruments.errors import BadReading, InstrumentError, SetupError
from mpe_instruments.operator import RemoteOperator
from mpe_instruments.registry import find_model, registered_models
from mpe_instruments.roles import Connection, Signal, Tone
from mpe_sim.bench import SimBench
from mpe_sim.spec import BenchSpec, Fault, GeneratorErrors, InstrumentSpec, Scenario

GENERATORS = [model.name for model in registered_models() if model.role == "generator"]
WITH_A_FLAG = ["N5182B", "SMB100A", "DSG3060"]
DIALECTS = [*WITH_A_FLAG, "SSG5060X"]
TONE = Tone(1234.567891, -7.25, ceiling_dbm=17)


@contextmanager
def on_a_meter(name, *faults):
    spec = BenchSpec((InstrumentSpec("generator", name), InstrumentSpec("meter", "N1913A")))
    exact = GeneratorErrors(level_error_db=0, drift_db=0)
    with (
        SimBench(spec, Scenario(noise_db=0, generator=exact, faults=faults)) as sim,
        closing(find_model(name).build(Connection(sim.resources["generator"], 1))) as generator,
        closing(RemoteOperator(Connection(sim.operator_resource))) as operator,
    ):
        assert generator.connect().model == name and not sim.generating
        operator.connect_generator_to_input("meter", "A")
        yield sim, generator


@pytest.mark.parametrize("name", GENERATORS)
def test_it_sends_the_level_that_was_asked_for_and_stops(name):
    with on_a_meter(name) as (sim, generator):
        generator.start(TONE)
        with closing(find_model("N1913A").build(Connection(sim.resources["meter"]))) as meter:
            meter.connect()
            assert meter.read_power("A", Signal(1234.567891)).power_dbm == pytest.approx(-7.25, abs=0.02)
        generator.stop()
        generator.stop()
        assert not sim.generating


@pytest.mark.parametrize("name", DIALECTS)
@pytest.mark.parametrize("tone", [Tone(2400, 3, ceiling_dbm=0), Tone(90_000, 0, 17), Tone(2400, 60, 99)])
def test_a_tone_beyond_the_sensor_or_the_generator_is_never_sent(name, tone):
    with on_a_meter(name) as (sim, generator):
        with pytest.raises(InstrumentError):
            generator.start(tone)
        assert not sim.generating and sim.counts.highest_direct_dbm < -100


@pytest.mark.parametrize("name", WITH_A_FLAG)
@pytest.mark.parametrize(
    ("kind", "words"), [("unlevelled", "unlevelled"), ("reverse-power", "reverse power")]
)
def test_a_flag_is_heeded_and_the_output_goes_off(name, kind, words):
    with on_a_meter(name, Fault(kind)) as (sim, generator):
        with pytest.raises(BadReading, match=words):
            generator.start(TONE)
        assert not sim.generating


def test_a_level_limit_that_the_read_back_hides_is_found():
    with on_a_meter("SMW200A") as (_, generator):
        assert generator.read_limits().max_dbm == 5
        with pytest.raises(SetupError, match="level limit at 5 dBm"):
            generator.start(Tone(2400, 10, 17))
