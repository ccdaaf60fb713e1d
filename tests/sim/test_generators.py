"""The generators, their cable, and wiring that is not as declared. Each path is declared as 20 dB."""

from contextlib import contextmanager

import pytest
from pytest import approx

from mpe_sim.spec import ExtraLoss, Fault, GeneratorErrors
from tests.sim.rig import path, rig

EXACT = GeneratorErrors(level_error_db=0.0, drift_db=0.0)
LEVEL_HEADERS = {"N5182B": "POW", "SMB100A": "POW", "DSG830": "LEV", "SSG3032X": "POW"}
ON_34945A = [path(chain, switch="switch", port=f"110{chain + 1}") for chain in (0, 1)]


@contextmanager
def on_the_sensor(model, **scenario):
    with rig(generator_model=model, generator=EXACT, **scenario) as r:
        assert r.tell("connect_generator", instrument="meter", input="A") == "OK"
        yield r, r.connect("generator"), r.meter()


@pytest.mark.parametrize(("model", "header"), LEVEL_HEADERS.items())
def test_a_generator_is_left_on_and_sends_its_setting_only_once_it_is_reset(model, header):
    with on_the_sensor(model) as (r, generator, meter):
        assert [part.strip()[:3] for part in generator.ask("*IDN?").split(",")[1:3]] == [model[:3], "SIM"]
        assert r.bench.generating and r.bench.counts.hot_plugs == 1
        assert r.bench.counts.highest_direct_dbm > 4
        generator.send(f"FREQ 2412MHz;:{header} -20dBm")
        assert generator.number(f"{header}?") == -20
        assert abs(meter.number("READ?") + 20) > 1
        generator.send("*RST;*CLS")
        assert not r.bench.generating
        generator.send(f"FREQ 2412MHz;:{header} -20dBm;:OUTP ON")
        assert meter.number("READ?") == approx(-20, abs=1e-3)
        assert generator.error() == 0


@pytest.mark.parametrize(
    ("model", "error", "kept_dbm"), [("E4438C", -222, 25), ("SMW200A", -222, -30), ("SSG3032X", 0, 20)]
)
def test_too_high_a_level_is_clipped_or_refused(model, error, kept_dbm):
    with on_the_sensor(model) as (_, generator, _):
        generator.send("*RST;*CLS;POW 40")
        assert (generator.error(), generator.number("POW?")) == (error, kept_dbm)


@pytest.mark.parametrize(
    ("model", "query", "unlevelled", "tripped"),
    [
        ("N5182B", "STAT:QUES:POW:COND?", "+2", "+1"),
        ("DSG830", "STAT:QUES:POW:COND?", "1", "2"),
        ("SMC100A", "SYST:ERR:STAT?", "unleveled", "tripped"),
    ],
)
def test_each_family_has_its_own_flags(model, query, unlevelled, tripped):
    faults = (Fault("unlevelled", times=1), Fault("reverse-power", times=1))
    with on_the_sensor(model, faults=faults) as (r, generator, meter):
        generator.send(f"*RST;FREQ 2412MHz;:{LEVEL_HEADERS.get(model, 'POW')} 0")
        sound = generator.ask(query)
        assert unlevelled in generator.ask(f"OUTP ON;:{query}") != sound
        assert meter.number("READ?") == approx(-3, abs=1e-3)
        assert tripped in generator.ask(f"OUTP OFF;:OUTP ON;:{query}")
        assert not r.bench.generating


def test_a_level_that_can_be_set_but_not_reached_is_unlevelled():
    with on_the_sensor("N5172B") as (_, generator, meter):
        assert generator.ask("*RST;FREQ 2412MHz;:POW 20;:OUTP ON;:STAT:QUES:POW:COND?") == "+2"
        assert (generator.number("POW?"), meter.number("READ?")) == approx((20, 18), abs=1e-3)
        assert generator.ask("FREQ?;*OPT?") == "+2.4120000000000E+09;506"


def test_the_level_limit_of_an_rs_outlives_a_reset_and_hides_from_the_read_back():
    with on_the_sensor("SMBV100B") as (_, generator, meter):
        generator.send("*RST;FREQ 2412MHz;:POW:OFFS 2;:SOUR:POW:POW 10;:OUTP ON")
        assert generator.ask("POW?;:POW:POW?;LIM?") == "12;10;5"
        assert meter.number("READ?") == approx(5, abs=1e-3)


def test_a_rigol_gives_its_frequency_with_a_unit_and_knows_no_power_header():
    with on_the_sensor("DSG830") as (_, generator, _):
        assert generator.ask("*CLS;FREQ 2437000000Hz;FREQ?") == "2.437 000000GHz"
        assert generator.ask("FREQ 5.18GHz;FREQ?") == "3.000 000000GHz"
        generator.send("POW 0")
        assert generator.error() == -113


def test_a_generator_s_link_fails_only_when_the_fault_names_it():
    with on_the_sensor("N5182B", faults=(Fault("drop", instrument="generator"),)) as (_, generator, _):
        assert generator.ask("*IDN?") == ""


def by_hand(r, meter, frequency_mhz=2412, **place):
    assert r.tell("connect_generator", **place) == "OK"
    assert r.tell("start_generator", frequency_mhz=frequency_mhz, level_dbm=10) == "OK"
    level_dbm = meter.number(f"FREQ {frequency_mhz}MHZ;:READ?")
    assert r.tell("stop_generator") == "OK"
    return level_dbm


def test_the_level_error_is_seeded_and_cancels_in_a_substitution():
    errors_db = []
    for seed in (1, 1, 2, 3):
        with rig(seed=seed, paths=[path(by_hand=True)], extra_loss=(ExtraLoss(1.0, 0.5),)) as r:
            meter = r.meter()
            reference_dbm = by_hand(r, meter, 4000, instrument="meter", input="A")
            assert reference_dbm == approx(10 + r.bench.generator_error_db(4000), abs=1e-3)
            assert reference_dbm - by_hand(r, meter, 4000, radio="WLAN", chain=0) == approx(23, abs=0.006)
            assert r.bench.true_loss_db("WLAN", 0, 4000) == 23
            assert r.bench.counts.hot_plugs == 0
            errors_db.append(reference_dbm - 10)
    assert len(set(errors_db)) == 3 and max(map(abs, errors_db)) < 0.5


def test_the_generator_takes_the_radio_s_place_until_it_is_disconnected():
    with rig() as r:
        meter = r.meter()
        r.key()
        for place in ({"radio": "WLAN", "chain": 0}, {"instrument": "meter"}):
            assert r.tell("connect_generator", **place) == "OK"
            assert meter.number("READ?") < -50
        assert r.tell("disconnect_generator") == "OK"
        assert meter.number("READ?") == approx(0, abs=1e-3)
        assert r.tell("connect_generator", radio="WLAN", chain=5).startswith("ERROR no cable")


@pytest.mark.parametrize(
    ("wiring", "radio_dbm", "generator_dbm"),
    [
        ({}, [0, -3], [-10, None]),
        ({"extra_loss": (ExtraLoss(1.0, chain=0),)}, [-1, -3], [-11, None]),
        ({"swapped_chains": (0, 1)}, [-3, 0], [None, -10]),
        ({"stuck_on_chain": 0}, [0, 0], [-10, -10]),
        ({"faults": (Fault("stuck-switch"),)}, [-3, -3], [None, None]),
    ],
)
def test_wrong_wiring_strikes_the_radio_and_the_generator_alike(wiring, radio_dbm, generator_dbm):
    with rig(switch="34980A", paths=ON_34945A, generator=EXACT, **wiring) as r:
        meter, switch = r.meter(), r.connect("switch")

        def at_each_port():
            for port in (1101, 1102):
                assert switch.ask(f"ROUT:CLOS (@{port});CLOS? (@{port})") == "1"
                level_dbm = meter.number("READ?")
                yield round(level_dbm, 2) if level_dbm > -50 else None

        r.key()
        assert list(at_each_port()) == radio_dbm
        r.unkey()
        r.tell("connect_generator", radio="WLAN", chain=0)
        r.tell("start_generator", frequency_mhz=2412, level_dbm=10)
        assert list(at_each_port()) == generator_dbm


def test_the_drift_grows_with_each_move():
    with rig(generator=GeneratorErrors(level_error_db=0.4, drift_db=-0.1, cable_loss_db=6.0)) as r:
        meter = r.meter()
        assert [by_hand(r, meter, instrument="meter") for _ in range(3)] == approx([4.4, 4.3, 4.2], abs=1e-3)
