"""Which paths a device uses, and the frequencies and level that each is tested at."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from mpe_bench.capture.plan import RoutedPoint
from mpe_bench.capture.rig import Rig
from mpe_bench.errors import InputError
from mpe_bench.inputs.bench import Bench, SignalPath
from mpe_bench.log.path_tests import PathRecord
from mpe_bench.log.records import Equipment
from mpe_instruments.roles import Limits

DEFAULT_LEVEL_DBM = 10.0  # every generator that has a driver holds this
HEADROOM_DB = 3.0  # under a sensor's maximum, for the generator's own error
ANALYSER_HEADROOM_DB = 20.0  # its overload guard takes a carrier's peak for the level of the whole bandwidth
UNKNOWN_CEILING_DBM = 0.0
CARRIER_BANDWIDTH_MHZ = 1.0  # an analyser sets its span from it
BAND_GAP = 1.1  # frequencies further apart than this ratio lie in different bands


@dataclass(frozen=True)
class UsedPath:
    """A path of the bench, and the run's own points that go through it."""

    points: tuple[RoutedPoint, ...]

    @property
    def first(self) -> RoutedPoint:
        return self.points[0]

    @property
    def centres_mhz(self) -> list[float]:
        return sorted({point.signal.frequency_mhz for point in self.points})

    def edges_mhz(self) -> list[float]:
        """The lower edge of each band's lowest channel, and the upper edge of its highest."""
        bands: list[list[float]] = []
        for low_mhz, high_mhz in sorted(map(_extent_mhz, self.points)):
            if bands and low_mhz <= BAND_GAP * bands[-1][1]:
                bands[-1][1] = max(bands[-1][1], high_mhz)
            else:
                bands.append([low_mhz, high_mhz])
        return [round(edge, 6) for band in bands for edge in band]

    def carrier(
        self, frequency_mhz: float, expected_dbm: float | None = None, *, direct: bool = False
    ) -> RoutedPoint:
        """The run's point, with a steady carrier in place of the radio's signal. `direct` skips the path."""
        point = self.first
        emission = replace(point.channel.emission, frequency_mhz=frequency_mhz)
        return replace(
            point,
            channel=replace(point.channel, emission=emission, test_duty_cycle=1.0),
            loss_db=0.0 if direct else point.path.loss_db(frequency_mhz),
            signal=replace(
                point.signal,
                frequency_mhz=frequency_mhz,
                bandwidth_mhz=CARRIER_BANDWIDTH_MHZ,
                expected_dbm=expected_dbm,
                duty_cycle=1.0,
            ),
            target_dbm=None,
            selector=None if direct else point.path.switch,  # the operator moves the rest with the generator
        )


def _extent_mhz(point: RoutedPoint) -> tuple[float, float]:
    half_mhz = (point.signal.bandwidth_mhz or 0.0) / 2
    return point.signal.frequency_mhz - half_mhz, point.signal.frequency_mhz + half_mhz


def used_paths(points: Iterable[RoutedPoint]) -> list[UsedPath]:
    by_path: dict[SignalPath, list[RoutedPoint]] = {}
    for point in points:
        by_path.setdefault(point.path, []).append(point)
    return [UsedPath(tuple(each)) for each in by_path.values()]


def in_range(frequency_mhz: float, *limits: Limits) -> bool:
    return all((each.min_mhz or 0) <= frequency_mhz <= (each.max_mhz or frequency_mhz) for each in limits)


def ceiling_dbm(point: RoutedPoint, limits: Limits) -> float:
    """The most that the point's input takes straight from the generator."""
    if limits.max_dbm is None:
        return UNKNOWN_CEILING_DBM
    return limits.max_dbm - (ANALYSER_HEADROOM_DB if point.model.role == "analyser" else HEADROOM_DB)


def choose_level_dbm(wanted_dbm: float | None, ceiling_dbm: float, generator: Limits) -> float:
    if wanted_dbm is None:
        limit_dbm = DEFAULT_LEVEL_DBM if generator.max_dbm is None else generator.max_dbm
        return min(DEFAULT_LEVEL_DBM, ceiling_dbm, limit_dbm)
    if wanted_dbm > ceiling_dbm:
        raise InputError(
            f"--level {wanted_dbm:g} dBm is too high: the generator is connected directly to each sensor, "
            f"which is safe up to {ceiling_dbm:g} dBm"
        )
    return wanted_dbm


def record_of(path: UsedPath, rig: Rig, equipment: Sequence[Equipment]) -> PathRecord:
    """With the device's own frequencies, and no declared loss."""
    point = path.first
    radio = radio_of(point.path, rig.bench)
    return PathRecord(
        radio=radio,
        chain=point.chain,
        instrument=point.path.instrument,
        input=point.path.input,
        switch=point.path.switch,
        port=point.path.port,
        identity=_identity(point, radio, rig.limits(point).sensor, {each.name: each for each in equipment}),
        on_analyser=point.model.role == "analyser",
        frequencies_mhz=tuple(path.centres_mhz),
    )


def radio_of(path: SignalPath, bench: Bench) -> str | None:
    """None if the bench file gives the path to every radio."""
    return next(radio for radio, paths in bench.paths.items() if path in paths)


def _identity(point: RoutedPoint, radio: str | None, sensor: str, equipment: Mapping[str, Equipment]) -> str:
    """Free of the bench file's names and addresses, which may change while the bench stays the same."""
    path, reader = point.path, equipment[point.path.instrument]
    identity = f"{reader.model} {reader.serial} input {path.input} ({sensor})"
    if path.switch:
        switch = equipment[path.switch]
        return f"{identity} through {switch.model} {switch.serial} port {path.port}"
    if path.by_hand:
        return f"{identity} through the cable of {radio or 'the'} chain {point.chain}"
    return identity


def declared_parts_db(path: SignalPath, frequency_mhz: float) -> tuple[float, ...]:
    return path.fixed_db, *(curve.at(frequency_mhz) for curve in path.curves)
