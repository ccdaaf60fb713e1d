"""The cables and relays between the sources and the inputs, as they really are."""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from mpe_sim import transmitter
from mpe_sim.spec import PathSpec, Scenario


class Input(NamedTuple):
    """An input of a meter or analyser. None names the only one."""

    instrument: str
    name: str | None

    def is_same(self, other: "Input") -> bool:
        if self.instrument != other.instrument:
            return False
        return None in (self.name, other.name) or self.name == other.name


def _end_of(path: PathSpec) -> Input:
    return Input(path.instrument, path.input)


class Wiring:
    """Which paths lead to an input, and what they lose. It knows nothing of what is sent."""

    def __init__(self, paths: tuple[PathSpec, ...], scenario: Scenario) -> None:
        self.switches: dict[str, Callable[[str], bool]] = {}
        """By name: whether that switch connects a port."""
        self.generator_at: PathSpec | Input | None = None
        """At a path's start in place of the radio, or straight on an input in place of its paths."""
        self._scenario = scenario
        self._by_chain = {(path.radio, path.chain): path for path in paths}
        self._by_instrument: dict[str, list[PathSpec]] = defaultdict(list)
        self._moved_to: dict[Input, PathSpec] = {}
        self._stuck_ports = {p.switch: p.port for p in paths if p.chain == scenario.stuck_on_chain}
        for path in paths:
            self._by_instrument[path.instrument].append(path)

    def find_path(self, radio: str, chain: int) -> PathSpec:
        if (radio, chain) not in self._by_chain:
            raise ValueError(f"no cable leads from {radio} chain {chain}")
        return self._by_chain[radio, chain]

    def move_cable(self, path: PathSpec) -> None:
        self._moved_to[_end_of(path)] = path
        if self.has_generator(_end_of(path)):
            self.generator_at = None

    def move_generator(self, place: PathSpec | Input | None) -> None:
        self.generator_at = place
        if isinstance(place, PathSpec):
            self.move_cable(place)

    def has_generator(self, where: Input) -> bool:
        return isinstance(self.generator_at, Input) and self.generator_at.is_same(where)

    def paths_into(self, where: Input) -> list[PathSpec]:
        """The paths whose signals reach an input."""
        if self.has_generator(where):
            return []
        paths = self._by_instrument[where.instrument]
        return [self._source(path) for path in paths if where.is_same(_end_of(path)) and self._through(path)]

    def loss_db(self, path: PathSpec, frequency_mhz: float) -> float:
        if self._scenario.path_loss_db:
            loss_db = transmitter.of_chain(self._scenario.path_loss_db, path.chain, "path loss")
        else:
            loss_db = path.loss_db(frequency_mhz)
        for extra in self._scenario.extra_loss:
            if extra.radio in (None, path.radio) and extra.chain in (None, path.chain):
                loss_db += extra.loss_db + extra.per_ghz_db * frequency_mhz / 1000
        return loss_db

    def _source(self, path: PathSpec) -> PathSpec:
        """The path whose cable ends where this one's should."""
        swapped = self._scenario.swapped_chains
        if swapped is None or path.chain not in swapped:
            return path
        other_chain = swapped[1] if path.chain == swapped[0] else swapped[0]
        return self._by_chain.get((path.radio, other_chain), path)

    def _through(self, path: PathSpec) -> bool:
        if path.by_hand and self._moved_to.get(_end_of(path)) is not path:
            return False
        if path.switch is None:
            return True
        if path.switch in self._stuck_ports:
            return path.port == self._stuck_ports[path.switch]
        return self.switches[path.switch](path.port or "")
