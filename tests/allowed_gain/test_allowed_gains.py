"""The highest antenna gain: worked figures, unknowns, and the gain put back into the device."""

import math
import random
from dataclasses import replace

import pytest

from mpe_bench import api
from mpe_bench.assessment import assess
from mpe_bench.cli.views.results import describe_run
from mpe_bench.cli.views.single import describe_single
from mpe_bench.core.emission import Antennas, Emission
from mpe_bench.core.verdict import is_pass
from mpe_bench.exposure.emission import Conditions
from mpe_bench.exposure.notes import ONE_MW_SUM
from mpe_bench.power_limits.facts import Operation, OwnLimit
from tests.lab import ROOT, codes
from tests.report import runs

GATEWAY = """
device: {name: Cell gateway}
exposure: {rules: [fcc, ised], distance: 20 cm}
radios:
  - name: Cell
    measure: false
    antennas: [2 dBi]
    tolerance: 2 dB
    modes:
      - {name: B2, band: lte-2, target: 23 dBm}
      - {name: B12, band: lte-12, target: 23 dBm}
      - {name: B13, band: lte-13, target: 23 dBm}
      - {name: B71, band: lte-71, target: 23 dBm}
      - {name: n77, band: nr-77, target: 26 dBm}
  - name: WLAN
    measure: false
    band: wifi-2.4
    antennas: [3 dBi]
    modes:
      - {name: 11b, channels: [1, 6, 11], target: 18 dBm, tolerance: 1 dB}
"""
LTE = Emission("LTE", "B2", "1", 1880.0, antennas=Antennas((0.0,)), target_dbm=(25.0,), tolerance_db=0.0)
WLAN = replace(LTE, radio="WLAN", mode="11b", frequency_mhz=2437.0, target_dbm=(20.0,))
CELLULAR = Operation(service="cellular", device_class="mobile")
SPHERE_CM2 = 4 * math.pi * 20**2


def assessed(emissions, regions=(), operation=None, **conditions):
    run = runs.declared(emissions, Conditions(**conditions))
    channels = tuple(
        replace(
            each,
            operation=operation or (CELLULAR if each.emission.radio == "LTE" else Operation()),
            bandwidth_mhz=20.0,
        )
        for each in run.device.channels
    )
    return assess(runs.with_device(run, channels=channels, power_limits=tuple(regions)))


def first(*args, **options):
    return assessed(*args, **options).allowed_gains[0]


def just_under(value):
    return pytest.approx(value - 0.005, abs=0.005 + 1e-9)


def test_each_band_of_a_gateway_has_its_own_gain(lab):
    result = api.evaluate(lab.write("device.yaml", GATEWAY))
    ised = {each.mode: each.exposure_dbi for each in result.allowed_gains if each.rules == "ised-6"}
    assert ised == {"B2": 8.52, "B12": 5.63, "B13": 5.94, "B71": 5.47, "n77": 7.23, "11b": 15.30}
    assert all(codes(each) == {"gain-by-exposure-only"} for each in result.allowed_gains)
    lines = [" ".join(text.split()) for text, _ in describe_run(result)]
    assert "Cell B12 ised-6 5.63 5.37 5.37 Exposure, together" in lines
    assert "- Only RF exposure was judged: the limits on transmit power may allow less gain." in lines


def test_band_2_at_25_dbm_is_told_8_dbi():
    gain = api.to_json(assessed([LTE], ["fcc"]))["allowed_gains"][0]
    # 2 W is 33.01 dBm, and 1 mW/cm² at 20 cm is 37.01 dBm.
    assert (gain["exposure_dbi"], gain["together_dbi"], gain["power_dbi"]) == (12.01, None, 8.01)
    assert (gain["allowed_dbi"], gain["decided_by"], gain["power_rule"]) == (
        8.01,
        "power",
        "47 CFR 24.232(c)",
    )
    alone = api.calc("1880 MHz", power="25 dBm", gain="0 dBi", power_limits="fcc", service="cellular")
    assert any("12.01 8.01 8.01 47 CFR" in " ".join(text.split()) for text, _ in describe_single(alone))


def test_the_cellular_module(lab):
    def limit_mw_cm2(rules, mhz):
        return min(mhz / 1500, 1) if rules == "fcc" else 0.002619 * mhz**0.6834

    # The bottom of the band, the burst in dBm, the duty cycle, and the limit as EIRP in W.
    dipole = 10**0.215
    modes = {
        "GSM 850": (824, 33, 0.25, 7 * dipole),
        "GSM 1900": (1850, 30, 0.25, 2),
        "WCDMA V": (824, 24, 1, 7 * dipole),
        "LTE 2": (1850, 25, 1, 2),
        "LTE 4": (1710, 24, 1, 1),
        "LTE 12": (699, 24, 1, 30 * dipole),
        "LTE 13": (777, 24, 1, 30 * dipole),
        "NR n71": (663, 24, 1, 3 * dipole),
    }
    result = api.evaluate(ROOT / "configs/cellular-module/device.yaml")
    gains = [each for each in result.allowed_gains if each.radio == "Cellular"]
    assert len(gains) == 16
    for gain in gains:
        mhz, burst_dbm, duty, eirp_w = modes[gain.mode]
        alone = 10 * math.log10(SPHERE_CM2 * limit_mw_cm2(gain.rules, mhz) / duty) - burst_dbm
        ble_share = 10**1.1 / SPHERE_CM2 / limit_mw_cm2(gain.rules, 2402)
        together = alone + 10 * math.log10(1 - ble_share)
        power = 10 * math.log10(1000 * eirp_w) - burst_dbm
        assert gain[3:7] == tuple(map(just_under, (alone, together, power, min(together, power))))
        assert gain.decided_by == ("power" if power < together else "together")


@pytest.mark.parametrize(
    ("combining", "exposure_dbi", "power_dbi"),
    [("cdd", 10.99, 12.98), ("beamforming", 10.99, 9.97), ("uncorrelated", 14.00, 12.98)],
)
def test_the_figure_is_the_gain_of_each_antenna(combining, exposure_dbi, power_dbi):
    # Two chains make 23.01 dBm. Exposure allows 37.01 dBm EIRP and 15.247 allows 36; an array adds 3.01 dB.
    pair = replace(WLAN, chains=(0, 1), target_dbm=(20.0, 20.0), antennas=Antennas((1.0, 4.0), combining))
    gain = first([pair], ["fcc"])
    assert (gain.exposure_dbi, gain.power_dbi, gain.directional) == (exposure_dbi, power_dbi, False)


def test_a_stated_directional_gain_is_answered_in_kind():
    antennas = Antennas((1.0, 4.0), directional_gain_dbi=8.0)
    gain = first([replace(WLAN, chains=(0, 1), target_dbm=(20.0, 20.0), antennas=antennas)], ["fcc"])
    assert (gain.exposure_dbi, gain.power_dbi, gain.directional) == (14.00, 12.98, True)


def test_the_strictest_channel_and_population_count():
    channels = [LTE, replace(LTE, channel="2", target_dbm=(26.0,)), replace(LTE, channel="3")]
    assert first(channels, population="occupational").allowed_dbi == 18.00
    assert first(channels, population="occupational", other_populations=("general",)).allowed_dbi == 11.01


def test_a_rule_set_goes_with_its_own_authority_and_the_manual_with_all():
    result = assessed([WLAN], ["fcc", "eu"], rules=("fcc-kdb-v06", "ised-6"))
    fcc, ised = result.allowed_gains
    assert (fcc.power_dbi, ised.power_dbi) == (16.0, None)
    assert "gain-by-exposure-only" in codes(ised) - codes(fcc)
    # EN 300 328 allows 20 dBm EIRP, and 10 dBm in each MHz.
    assert all(each.allowed_dbi <= 0 for each in result.highest_gains(in_every_region=True))


UNREAD = replace(LTE, channel="2", origin="measured", chains_dbm=(None,))
VHF = replace(LTE, frequency_mhz=50.0, target_dbm=(40.0,), antennas=Antennas((-20.0,)))
PULSED = replace(WLAN, duty_cycle=1e-4)


@pytest.mark.parametrize(
    ("emissions", "regions", "rules", "why"),
    [
        ([LTE, UNREAD], [], "fcc", "gain-lacks-reading"),
        ([LTE, replace(UNREAD, target_dbm=(45.0,))], [], "fcc", "gain-lacks-reading"),
        ([WLAN, UNREAD], [], "fcc", "gain-others-unknown"),
        ([WLAN, VHF], [], "fcc", "gain-others-unknown"),
        ([VHF], [], "fcc", "gain-undecided"),
        ([replace(VHF, target_dbm=(70.0,))], [], "fcc", "gain-not-by-density"),
        ([replace(LTE, distance_cm=1.0, target_dbm=(0.0,))], [], "fcc", "gain-not-by-density"),
        ([replace(LTE, frequency_mhz=1300.0)], ["fcc"], "fcc", "gain-power-unknown"),
        ([replace(LTE, eirp_dbm=30.0)], [], "fcc", "gain-not-free"),
        ([LTE, PULSED], [], "eu", "gain-peaks"),
        ([replace(WLAN, target_dbm=(31.0,))], ["fcc"], "fcc", "gain-power-too-high"),
        ([WLAN, replace(LTE, target_dbm=(38.0,))], [], "fcc", "gain-none-left"),
    ],
)
def test_what_gives_no_figure(emissions, regions, rules, why):
    gain = first(emissions, regions, rules=(rules,))
    assert (gain.allowed_dbi, gain.notes[0].code) == (None, why)


def test_an_own_limit_on_conducted_power_leaves_the_gain_to_exposure():
    gain = first([LTE], operation=Operation(power_limit=OwnLimit(conducted_dbm=30.0)))
    assert (gain.power_dbi, gain.allowed_dbi, codes(gain)) == (None, 12.01, {"gain-unlimited-by-power"})


def random_device(rng):
    count = rng.choice([1, 1, 2, 3, 6])
    antennas = Antennas(
        gains_dbi=tuple(rng.uniform(-3, 6) for _ in range(count)),
        combining=rng.choice(["correlated", "uncorrelated", "cdd", "beamforming"]),
        streams=rng.randint(1, min(count, 2)),
        directional_gain_dbi=rng.choice([None, None, None, 7.0]),
        feed_loss_db=rng.choice([0.0, 1.5]),
    )
    radio, mhz = rng.choice([("LTE", 707.0), ("LTE", 1880.0), ("WLAN", 2437.0), ("WLAN", 5280.0)])
    mode = [
        replace(
            LTE,
            radio=radio,
            channel=str(step),
            frequency_mhz=mhz + step,
            chains=tuple(range(count)),
            antennas=antennas,
            target_dbm=tuple(rng.uniform(5, 20) for _ in range(count)),
            duty_cycle=rng.choice([1.0, 1.0, 0.25, 1e-4]),
        )
        for step in range(2)
    ]
    others = [
        replace(WLAN, radio=name, target_dbm=(rng.uniform(*dbm),), distance_cm=distance_cm)
        for name, dbm, distance_cm in (("Far", (10, 20), None), ("Near", (-5, 4), 0.5))
        if rng.random() < 0.5
    ]
    rules = rng.choice(["fcc", "fcc-kdb-v06", "ised-6", "eu"])
    options = {
        "regions": rng.choice([[], [rules.split("-")[0]]]),
        "rules": (rules,),
        "distance_cm": rng.choice([20.0, 35.0]),
        "population": rng.choice(["general", "occupational"]),
        "other_populations": rng.choice([(), ("general",)]),
    }
    return mode, others, options


def with_gain(emission, gain_dbi):
    antennas = emission.antennas
    if antennas.directional_gain_dbi is None:
        return replace(emission, antennas=replace(antennas, gains_dbi=(gain_dbi,) * len(emission.chains)))
    raised = tuple(each + gain_dbi - antennas.directional_gain_dbi for each in antennas.gains_dbi)
    return replace(emission, antennas=replace(antennas, gains_dbi=raised, directional_gain_dbi=gain_dbi))


def test_the_device_passes_with_that_gain_and_not_with_more():
    rng, deciders = random.Random(18), []
    for _ in range(150):
        mode, others, options = random_device(rng)
        gain = first([*mode, *others], **options)
        if gain.allowed_dbi is None or (others and not is_pass(assessed(others, **options).verdict)):
            continue
        at_it, above_it = (
            assessed([*(with_gain(each, gain.allowed_dbi + more_db) for each in mode), *others], **options)
            for more_db in (0.0, 0.05)
        )
        assert is_pass(at_it.verdict), (mode, others, options)
        # Radios of less than 1 mW in all are exempt together at any gain, which the figure doesn't rely on.
        is_exempt = any(ONE_MW_SUM in group.notes for group in above_it.simultaneous)
        assert is_exempt or not is_pass(above_it.verdict), (mode, others, options)
        deciders.append(gain.decided_by)
    assert all(deciders.count(each) > 10 for each in ("exposure", "together", "power"))
