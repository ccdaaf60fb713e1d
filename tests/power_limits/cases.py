"""Short ways to ask the power limits about one channel."""

import math
from dataclasses import fields

import pytest

from mpe_bench.core.spectrum import SpectralFigures
from mpe_bench.power_limits.engine import judge_power
from mpe_bench.power_limits.facts import ChannelFacts, Operation
from tests.exposure.cases import emission

OPERATION = {field.name for field in fields(Operation)}


def dbm(power_mw):
    return 10 * math.log10(power_mw)


def close(value):
    return pytest.approx(value, abs=0.006)


def channel(mhz, power=None, gain=0, *, bandwidth=None, **keys):
    """`power` (a target in dBm) and `gain` (dBi) are one value for all chains, or one for each."""
    operation = Operation(**{key: keys.pop(key) for key in OPERATION & set(keys)})
    return ChannelFacts(emission(mhz, power, gain, **keys), operation, bandwidth)


def seen(densities_dbm, *bandwidths_mhz):
    return SpectralFigures(tuple(densities_dbm.items()), *bandwidths_mhz)


def result(*args, region="fcc", **keys):
    [only] = judge_power(channel(*args, **keys), [region] if region else [])
    return only


def verdict(*args, **keys):
    return result(*args, **keys).verdict


def check(result, quantity):
    """The strictest check of that quantity."""
    return min((each for each in result.checks if each.quantity == quantity), key=lambda each: each.limit_dbm)


def codes(result):
    return {note.code for note in result.notes}


def said(result, code):
    [text] = [note.text for note in result.notes if note.code == code]
    return text
