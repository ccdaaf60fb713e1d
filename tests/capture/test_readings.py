"""From an instrument's answer to the readings that count, with a real log and no bus."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from mpe_bench import api
from mpe_bench.assessment import assess
from mpe_bench.capture.correction import reading_from
from mpe_bench.capture.plan import plan_points
from mpe_bench.capture.readings import GuardedReadings
from mpe_bench.capture.rig import Answer
from mpe_bench.checks import EXPOSURE
from mpe_bench.log.records import LoggedTrace, Plan, Run, SourceRun
from mpe_bench.log.store import Log
from mpe_instruments.errors import InstrumentError, NoSignal
from mpe_instruments.roles import Sample, Spectrum
from tests.lab import device_keys

LOSS_DB, FLOOR_DBM, MAX_DBM = 20, -70, 20


class Desk:
    """Two chains of one channel, whose answers the test makes up."""

    def __init__(self, lab, log, device, power_limits, bench):
        keys = device_keys(
            **{"chains": 2, "target": None, "modes": [{"name": "b", "channels": [1]}]} | device
        )
        lab.write("device.yaml", keys | {"power_limits": power_limits} if power_limits else keys)
        lab.set_bench(count=2, **bench)
        self.log, self.bench, self.of_protocol = log, api.load_bench(lab.bench), None
        device = api.load_device(lab.device).to_measure()
        self.points = plan_points(device, self.bench)
        plan = Plan(repeats=self.bench.repeats, budget=self.bench.budget)
        self.run = log.add_run(Run(0, "run", "", None, "", True, device, plan))
        self.resume()

    def resume(self):
        self.guarded = GuardedReadings(self.log, self.logged(), self.points, self.bench, api.Progress())

    def logged(self):
        return self.log.read_run(self.run.id)

    def reading(self, chain, sample, setting=None):
        control = SimpleNamespace(per_chain=False, duty_cycle=lambda transmission: self.of_protocol)
        rig = SimpleNamespace(
            radios=SimpleNamespace(control=lambda point: control), floor_dbm=lambda point: FLOOR_DBM
        )
        return reading_from(Answer(self.points[chain], sample, "> READ?"), rig, setting)

    def read(self, *powers_dbm):
        """One step. None leaves a chain out. Returns the chains that lost a reading."""
        given = [(chain, dbm) for chain, dbm in enumerate(powers_dbm) if dbm is not None]
        readings = [self.reading(chain, Sample(dbm - LOSS_DB, "AVGPM")) for chain, dbm in given]
        return sorted(point.chain for point in self.guarded.record(readings, lambda point: MAX_DBM))

    def to_read(self):
        return [point.chain for point in self.guarded.to_visit(self.points)]

    def causes(self):
        return [each.cause for each in self.logged().readings]

    def powers_dbm(self):
        """As the verdict has them."""
        return assess(self.logged()).emissions[0].chains_dbm


@pytest.fixture
def desk(lab):
    with Log(lab.log, write=True) as log:
        yield lambda device=(), power_limits=None, **bench: Desk(lab, log, dict(device), power_limits, bench)


@pytest.mark.parametrize(
    ("stated", "measured", "of_protocol", "duty_db"),
    [("25 %", None, None, 6.0206), (None, 0.5, None, 3.0103), (None, None, 0.1, 10), (None, None, None, 0)],
)
def test_each_correction_is_added_and_kept_apart(desk, stated, measured, of_protocol, duty_db):
    at = desk({"test_duty_cycle": stated, "setting": 7})
    at.of_protocol = of_protocol
    sample = Sample(-9.0, "AVGSA-2", measured, Spectrum(2400, 2424, 0.3, (-30.0, -9.0)))
    reading = at.reading(1, sample)
    assert (reading.raw_dbm, reading.loss_db, reading.floor_dbm) == (-9, LOSS_DB, FLOOR_DBM)
    assert (reading.power_dbm, reading.setting) == (pytest.approx(11 + duty_db, abs=1e-4), "7")
    assert reading.trace == LoggedTrace(2400, 2424, 0.3, (-30.0, -9.0))
    assert at.reading(1, sample, "9").setting == "9"


@pytest.mark.parametrize(
    ("error", "words"), [(NoSignal("x"), "no signal"), (InstrumentError("x"), "not read")]
)
def test_an_error_is_a_void_reading(desk, error, words):
    at = desk()
    (reason,) = at.guarded.record([at.reading(0, error)], lambda point: MAX_DBM).values()
    assert words in reason and (at.causes(), at.powers_dbm()) == (["bad"], (None, None))
    assert reason in [note.text for note in assess(at.logged()).emissions[0].notes if note.prominent]


def test_a_bad_reading_does_not_spare_the_other_chain_its_guards(desk):
    at = desk()
    assert (at.read(41, -45), at.causes(), at.to_read()) == ([0, 1], ["bad", "bad"], [0, 1])


def test_a_later_chain_voids_an_earlier_weak_one_also_after_a_resume(desk):
    at = desk()
    assert (at.read(8, None), at.to_read()) == ([], [1])
    at.resume()
    assert (at.read(None, 15), at.causes(), at.to_read()) == ([0], ["bad", None], [0])
    assert (at.read(15, None), at.to_read(), at.powers_dbm()) == ([], [], (15, 15))


@pytest.mark.parametrize("resumed", [False, True])
def test_a_chain_is_weak_beside_the_strongest_repeat_of_another(desk, resumed):
    at = desk(repeats=2)
    at.read(15.4, None)
    if resumed:
        at.read(15, None)
        at.resume()
    assert at.read(None if resumed else 15, 9.2) == [1]


@pytest.mark.parametrize("resumed", [False, True])
def test_after_repeats_disagree_two_more_must_reach_the_highest(desk, resumed):
    at = desk()
    at.read(15, 15)
    assert (at.read(13, None), at.causes()) == ([0], ["unrepeated", None, "unrepeated"])
    if resumed:
        at.resume()
    assert (at.read(14, None), at.read(15, None), at.to_read()) == ([0], [], [0])
    assert (at.read(15, None), at.to_read(), at.powers_dbm()) == ([], [], (pytest.approx(15), 15))


def test_a_bad_reading_sets_no_level_to_reach(desk):
    at = desk()
    assert (at.read(41, None), at.read(15, 15), at.to_read()) == ([0], [], [])


def test_every_repeat_is_read_and_needed(desk):
    at = desk(repeats=3, near_repeats=1)
    at.read(13, 15)
    at.read(15, 15)
    for left in ([0, 1], [0], [0]):
        assert at.to_read() == left and at.powers_dbm()[0] is None
        at.read(15, 15 if 1 in left else None)
    assert (at.to_read(), at.powers_dbm()) == ([], pytest.approx((15, 15)))


# 80 % of 1 mW/cm² at 20 cm is 36.04 dBm, which two chains of 2 dBi reach at 31.03 dBm each.
@pytest.mark.parametrize(
    ("device", "bench", "power_dbm", "again"),
    [
        ({}, {}, 31.0, []),
        ({}, {}, 31.1, [0, 1]),
        ({"tolerance": "1 dB"}, {}, 30.0, []),
        ({"tolerance": "1 dB"}, {}, 30.1, [0, 1]),
        ({"target": "30.1 dBm", "tolerance": "1 dB"}, {}, 28, [0, 1]),
        ({"target": "28 dBm"}, {}, 31.1, [0, 1]),
        ({"exposure": {"rules": ["fcc", "ised"]}}, {}, 29, [0, 1]),
        ({}, {"uncertainty": {"all": {"value": "2 dB", "distribution": "normal"}}}, 29.9, []),
        ({}, {"uncertainty": {"all": {"value": "2 dB", "distribution": "normal"}}}, 30.1, [0, 1]),
    ],
)
def test_a_near_channel_is_read_again(desk, device, bench, power_dbm, again):
    at = desk(device, near_repeats=2, **bench)
    assert (at.read(power_dbm, power_dbm), at.to_read()) == ([], again)
    assert (at.read(power_dbm, power_dbm), at.to_read()) == ([], [])


def test_a_trial_never_counts_and_the_next_setting_must_reach_it(desk):
    at = desk()
    at.guarded.trial = True
    at.read(32, 32)
    assert (at.causes(), at.to_read(), at.powers_dbm()) == (["trial"] * 2, [], (None, None))
    assert at.guarded.emission(0).chains_dbm == (32, 32)
    at.guarded.forget(0, {0: 32})
    at.guarded.trial = False
    assert (at.to_read(), at.read(31, 31)) == ([0, 1], [0])
    at.guarded.forget(0, {})
    assert (at.causes(), at.powers_dbm()) == (["trial", "trial", "bad", "trial"], (None, None))
    at.resume()
    at.guarded.abandon_search(0)
    assert at.causes() == ["replaced", "replaced", "bad", "replaced"]


def test_a_channel_from_several_runs_is_held_to_the_most_demanding(desk):
    at = desk(uncertainty={"all": {"value": "0.5 dB", "distribution": "normal"}})
    at.read(15, 15)

    def drawing_on(budget, repeats):
        sources = [SourceRun(1, (), (0,), (), (), 1), SourceRun(2, (), (0,), (), budget, repeats)]
        return assess(replace(at.logged(), plan=Plan(sources=tuple(sources)))).emissions[0]

    assert drawing_on(at.bench.budget, 1).uncertainty_db == pytest.approx(0.5)
    assert drawing_on((), 2).chains_dbm == (None, None)


def test_a_part_is_resumed_with_all_its_own_readings(desk):
    at = desk()
    at.read(15, 15)
    del at.points[0]
    at.resume()
    assert at.to_read() == []


def test_an_imported_channel_keeps_its_powers(desk):
    run = desk().logged()
    (channel,) = run.device.channels
    channel = replace(channel, emission=replace(channel.emission, origin="imported", chains_dbm=(40, 40)))
    assert assess(replace(run, device=replace(run.device, channels=(channel,)))).verdict == "fail"


# The EU allows 20 dBm EIRP, the FCC 30 dBm conducted. 80 % of the first is 14.02 dBm on two chains of 2 dBi.
@pytest.mark.parametrize(("power_dbm", "again"), [(13.97, []), (14.07, [0, 1])])
def test_a_channel_near_the_strictest_power_limit_is_read_again(desk, power_dbm, again):
    at = desk(power_limits=["fcc", "eu"], near_repeats=2)
    assert (at.read(power_dbm, power_dbm), at.to_read()) == ([], again)
    assessment = assess(at.logged())
    assert (assessment.exposure_verdict, assessment.power.verdict) == ("pass", assessment.verdict)
    assert assessment.answer(EXPOSURE).results == assessment.results
