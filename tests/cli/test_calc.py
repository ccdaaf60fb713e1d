"""Options to engine. The expected EIRPs are sums that can be checked by eye."""

import subprocess
import sys

import pytest

from mpe_bench import api


def calc(lab, options):
    return lab.cli("calc", "--frequency", "2.412GHz", *options.split(), "--json")


@pytest.mark.parametrize(
    ("options", "eirp_dbm"),
    [
        ("--power 23dBm --gain=-9.2dBi", 13.8),
        ("--power 100mW --gain 0dBd --tolerance 1dB --feed-loss 2dB --duty 50%", 20 + 2.15 + 1 - 2 - 3.0103),
        ("--power 20dBm --power 20dBm --gain 3dBi", 20 + 3.0103 + 3 + 3.0103),
        ("--power 20dBm --power 20dBm --gain 3dBi --combining uncorrelated", 20 + 3.0103 + 3),
        ("--power 20dBm --power 20dBm --directional-gain 4dBi", 20 + 3.0103 + 4),
        ("--power 15±1dBm --gain 0dBi", 16),
        ("--eirp 20dBm --gain 6dBi", 20),
        ("--erp 20dBm --gain 6dBi", 22.15),
        ("--field 95.23dBuV/m --field-distance 3m --gain 6dBi", 0),
    ],
)
def test_eirp(lab, options, eirp_dbm):
    assert calc(lab, options).json["results"][0]["eirp_dbm"] == pytest.approx(eirp_dbm, abs=0.005)
    assert not lab.log.exists()


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ("--eirp 5W", 0),
        ("--eirp 5W --fail-on near", 1),
        ("--eirp 5.1W", 1),
        ("--eirp 5.1W --population occupational", 0),
        ("--eirp 2W --reflection ground", 1),
        ("--eirp 3W --rules fcc,ised", 1),
        ("--eirp 1W --distance 1cm", 3),
    ],
)
def test_exit_codes(lab, options, code):
    assert calc(lab, options).code == code  # the limit is 5027 mW at 20 cm


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--power 23 --gain 0dBi", "--power: '23' has no unit"),
        ("--power 23dBm", "needs --gain"),
        ("--power 23dBm --eirp 1W", "give one of"),
        ("--field 1V/m", "--field-distance"),
        ("--power 1W --gain 1dBi --gain 2dBi", "one per chain"),
        ("--eirp 1W --duty 0%", "--duty"),
        ("--eirp 1W --duty 0.5", "'50 %'"),
        ("--eirp 38dBm --eirp=20dBm", "--eirp is given more than once"),
        ("--eirp nanW", "--eirp"),
        ("--power 1W --gain 0dBi --feed-loss=-3dB", "positive"),
    ],
)
def test_bad_options_are_named(lab, options, message):
    ended = calc(lab, options)
    assert ended.code == 2 and message in ended.err


def test_the_api_refuses_an_unknown_word():
    with pytest.raises(api.InputError, match="did you mean 'correlated'"):
        api.calc("2412 MHz", power="1 W", gain="0 dBi", combining="corelated")


def test_it_imports_nothing_that_it_does_not_need():
    script = (
        "import sys; from mpe_bench.cli.app import execute;"
        "execute('calc --frequency 1GHz --eirp 1W'.split());"
        "sys.exit(str({'pydantic', 'pyvisa', 'rich', 'yaml', 'sqlite3'} & set(sys.modules)))"
    )
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, encoding="utf-8")
    assert ended.stderr.strip() == "set()" and "Verdict: PASS" in ended.stdout
