"""One transmitter, from values with units. It starts quickly: no file is read and nothing is logged."""

from collections.abc import Callable, Iterable, Sequence
from numbers import Real
from typing import TypeVar, get_args

from mpe_bench import units
from mpe_bench.allowed_gain.engine import allowed_gains
from mpe_bench.allowed_gain.results import AllowedGain
from mpe_bench.core.emission import Antennas, Body, Combining, Emission
from mpe_bench.core.verdict import Verdict, worst
from mpe_bench.errors import InputError, concerning, require_kind, suggest
from mpe_bench.exposure.emission import Conditions, Population
from mpe_bench.exposure.engine import evaluate, needs_gain
from mpe_bench.exposure.farfield import eirp_from_field_dbm
from mpe_bench.exposure.results import Evaluation
from mpe_bench.inputs.bands import Tuning
from mpe_bench.inputs.choices import parse_reflection, parse_regions, parse_rules, parse_warn_at
from mpe_bench.power_limits.engine import evaluate_power
from mpe_bench.power_limits.facts import ChannelFacts, DeviceClass, Operation, Service
from mpe_bench.power_limits.results import PowerCheck, PowerEvaluation

T = TypeVar("T")
Several = str | Sequence[str]


class Calculation(Evaluation):
    """An evaluation of exposure, with that of the power limits. `verdict` is the worse of the two."""

    power: PowerEvaluation | None = None
    allowed_gains: tuple[AllowedGain, ...] = ()

    @property
    def power_verdict(self) -> Verdict | None:
        return self.power.verdict if self.power else None

    @property
    def power_checks(self) -> tuple[PowerCheck, ...]:
        return self.power.checks if self.power else ()


def calc(
    frequency: str,
    *,
    power: Several = (),
    eirp: str | None = None,
    erp: str | None = None,
    field: str | None = None,
    field_distance: str | None = None,
    gain: Several = (),
    directional_gain: str | None = None,
    combining: Combining = "correlated",
    streams: int = 1,
    tolerance: str | None = None,
    feed_loss: str = "0 dB",
    duty: str = "100 %",
    distance: str = "20 cm",
    population: Population = "general",
    reflection: str = "none",
    body: Body = "head-trunk",
    accept_far_field: str | None = None,
    warn_at: str = "80 %",
    rules: Several = "fcc",
    power_limits: Several = (),
    service: Service | None = None,
    device_class: DeviceClass | None = None,
    tpc: bool | None = None,
    radar_detection: bool | None = None,
    in_vehicle: bool = False,
    hop_channels: int | None = None,
    bandwidth: str | None = None,
    bandwidth_26db: str | None = None,
    bandwidth_99: str | None = None,
) -> Calculation:
    """`power` and `gain` take a list for several chains. Gain is never added to a radiated power."""
    if sum(any(_listed(given)) for given in (power, eirp, erp, field)) != 1:
        raise InputError("give one of --power, --eirp, --erp and --field")
    if bool(field) != bool(field_distance):
        raise InputError("--field and --field-distance go together")
    tune_ups = [_parse("power", units.parse_tune_up, text) for text in _listed(power)]
    gains_dbi = tuple(_parse("gain", units.parse_gain_dbi, text) for text in _listed(gain))
    chains = len(tune_ups) or len(gains_dbi) or 1
    if len(gains_dbi) not in (0, 1, chains):
        raise InputError(
            f"there are {chains} --power and {len(gains_dbi)} --gain: give one gain, or one per chain"
        )
    require_kind(streams, Real, "'streams' as a number")
    require_kind(hop_channels, Real | None, "'hop_channels' as a number")
    if not 1 <= streams <= chains:
        raise InputError(f"--streams must lie from 1 to the number of chains, {chains}")
    if (feed_loss_db := _parse("feed-loss", units.parse_db, feed_loss)) < 0:
        raise InputError(f"--feed-loss: write a loss as a positive number, {-feed_loss_db:g} dB")
    tolerances_db = [db for _, db in tune_ups if db is not None]
    tolerances_db += [] if tolerance is None else [_parse("tolerance", units.parse_tolerance_db, tolerance)]
    low_mhz, high_mhz = _parse("frequency", units.parse_frequency_range_mhz, frequency)
    antennas = Antennas(
        gains_dbi * chains if len(gains_dbi) == 1 else gains_dbi,
        _one_of("combining", combining, Combining),
        streams,
        None
        if directional_gain is None
        else _parse("directional-gain", units.parse_gain_dbi, directional_gain),
        feed_loss_db,
    )
    emission = Emission(
        "radio",
        "mode",
        Tuning.unlabelled(low_mhz, high_mhz).label,
        low_mhz,
        high_mhz if high_mhz != low_mhz else None,
        tuple(range(chains)),
        antennas,
        _parse("duty", units.parse_fraction, duty),
        tuple(dbm for dbm, _ in tune_ups) or None,
        max(tolerances_db, default=None),
        _radiated_dbm(eirp, erp, field, field_distance),
    )
    conditions = Conditions(
        parse_rules(_listed(rules)),
        _one_of("population", population, Population),
        _parse("distance", units.parse_distance_cm, distance),
        _parse("warn-at", parse_warn_at, warn_at),
        _parse("reflection", parse_reflection, reflection),
        _one_of("body", body, Body),
        accept_far_field,
    )
    if tune_ups and not gains_dbi and directional_gain is None and needs_gain(emission, conditions):
        raise InputError("--power needs --gain, such as --gain 0dBi")
    if hop_channels is not None and hop_channels < 1:
        raise InputError("--hop-channels must be 1 or more")
    operation = Operation(
        service=_one_of("service", service or ("hopping" if hop_channels else "digital"), Service),
        device_class=device_class and _one_of("device-class", device_class, DeviceClass),
        tpc=tpc,
        radar_detection=radar_detection,
        in_vehicle=in_vehicle,
        hop_channels=hop_channels,
        bandwidth_26db_mhz=_width_mhz("bandwidth-26db", bandwidth_26db),
        bandwidth_99_mhz=_width_mhz("bandwidth-99", bandwidth_99),
    )
    facts = ChannelFacts(emission, operation, _width_mhz("bandwidth", bandwidth))
    return _judged(facts, conditions, parse_regions(_listed(power_limits)))


def _judged(facts: ChannelFacts, conditions: Conditions, regions: Sequence[str]) -> Calculation:
    exposure = evaluate([facts.emission], conditions)
    power = evaluate_power([facts], regions, conditions.warn_at)
    verdict = worst(answer.verdict for answer in (exposure, power) if answer)
    calculation = Calculation(*exposure._replace(verdict=verdict))
    calculation.power = power
    calculation.allowed_gains = allowed_gains([facts], conditions, exposure, power, regions)
    return calculation


def _width_mhz(option: str, text: str | None) -> float | None:
    return None if text is None else _parse(option, units.parse_frequency_mhz, text)


def _radiated_dbm(eirp: str | None, erp: str | None, field: str | None, distance: str | None) -> float | None:
    if field and distance:
        if not (distance_cm := _parse("field-distance", units.parse_distance_cm, distance)):
            raise InputError("--field-distance must be more than zero")
        return eirp_from_field_dbm(_parse("field", units.parse_field_v_m, field), distance_cm)
    if any(_listed(erp)):
        return _parse("erp", units.parse_power_dbm, erp) + units.DIPOLE_DBI
    return _parse("eirp", units.parse_power_dbm, eirp) if any(_listed(eirp)) else None


def _listed(values: object) -> Sequence[str]:
    """A bare number becomes text too, so that the message about it asks for its unit."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        return [] if values is None else [str(values)]
    return [str(value) for value in values]


def _parse(option: str, parse: Callable[[str], T], text: object) -> T:
    with concerning(f"--{option}"):
        return parse(str(text))


def _one_of(option: str, word: T, choices: object) -> T:
    if word not in get_args(choices):
        raise InputError(f"--{option}: '{word}' is not known; {suggest(str(word), get_args(choices))}")
    return word
