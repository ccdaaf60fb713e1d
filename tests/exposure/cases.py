"""Short ways to ask the engine about one transmitter."""

import math
from dataclasses import fields
from decimal import Decimal

import pytest

from mpe_bench.exposure.emission import Antennas, Conditions, Emission
from mpe_bench.exposure.engine import evaluate

CONDITIONS = {field.name for field in fields(Conditions)}
ANTENNAS = {field.name for field in fields(Antennas)}


def dbm(power_mw):
    return 10 * math.log10(power_mw)


def dbm_at(ratio, limit_mw_cm2=1.0, distance_cm=20):
    """The EIRP that reaches a share of a limit."""
    return dbm(ratio * limit_mw_cm2 * 4 * math.pi * distance_cm**2)


def emission(mhz=2450, power=None, gain=0, *, readings=None, radio="A", mode="m", channel="1", **keys):
    """`power` (a target in dBm) and `gain` (dBi) are one value for all chains, or one for each."""
    low_mhz, high_mhz = mhz if isinstance(mhz, tuple) else (mhz, None)
    count = max([len(each) for each in (power, gain, readings) if isinstance(each, tuple)], default=1)

    def per_chain(value):
        return value if value is None or isinstance(value, tuple) else (value,) * count

    antennas = Antennas(per_chain(gain) or (), **{key: keys.pop(key) for key in ANTENNAS & set(keys)})
    if readings is not None:
        keys |= {"origin": "measured", "chains_dbm": readings}
    return Emission(
        radio,
        mode,
        channel,
        low_mhz,
        high_mhz,
        tuple(range(count)),
        antennas,
        target_dbm=per_chain(power),
        **keys,
    )


def result(*args, rules="fcc", **keys):
    conditions = Conditions((rules,), **{key: keys.pop(key) for key in CONDITIONS & set(keys)})
    [only] = evaluate([emission(*args, **keys)], conditions).results
    return only


def group(*emissions, rules="fcc", **conditions):
    [only] = evaluate(emissions, Conditions((rules,), **conditions)).simultaneous
    return only


def route(result, name):
    return next((each for each in result.exemptions if each.route == name), None)


def threshold_mw(name, mhz, distance_cm, rules="fcc", **conditions):
    found = route(result(mhz, 0, rules=rules, distance_cm=distance_cm, **conditions), name)
    return found and found.threshold_mw


def codes(result):
    return {note.code for note in result.notes}


def printed(text, units=1.0):
    """Equal to a printed figure, within so many units of its last digit."""
    figure = Decimal(str(text).replace(",", "."))
    return pytest.approx(float(figure), abs=units * 10.0 ** figure.as_tuple().exponent, rel=0)
