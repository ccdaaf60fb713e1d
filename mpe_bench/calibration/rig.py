"""The run's own rig, with a generator keyed in place of the radios."""

from collections.abc import Sequence
from typing import Self, cast

from mpe_bench.capture.connection import connection_to, equipment_of
from mpe_bench.capture.keying import Radios
from mpe_bench.capture.locks import address_of, locked
from mpe_bench.capture.plan import RoutedPoint
from mpe_bench.capture.rig import Rig
from mpe_bench.errors import BenchError, InputError
from mpe_bench.inputs.bench import Bench, Control
from mpe_bench.log.records import Equipment
from mpe_instruments.errors import SetupError
from mpe_instruments.generators.manual import ManualGenerator
from mpe_instruments.roles import Generator, GeneratorOperator, Identity, Tone, Transmission


class Carrier:
    """A generator in the role of a radio's control. It sends `level_dbm` on whatever frequency is keyed."""

    per_chain = False

    def __init__(self, generator: Generator) -> None:
        self.generator = generator
        self.identity: Identity | None = None
        self.level_dbm, self.ceiling_dbm = 0.0, float("-inf")  # nothing is sent until the sensors are known

    def describe(self, transmission: Transmission) -> tuple[str, ...]:
        return (f"{transmission.frequency_mhz:.10g} MHz at {self.level_dbm:g} dBm",)

    def duty_cycle(self, transmission: Transmission) -> float:
        return 1.0

    def connect(self) -> None:
        identity = self.generator.connect()
        if self.identity and identity != self.identity:
            raise SetupError(f"a different generator now answers at this address: {identity}")
        self.identity = identity

    def start(self, transmission: Transmission) -> None:
        self.generator.start(Tone(transmission.frequency_mhz, self.level_dbm, self.ceiling_dbm))

    def stop(self) -> None:
        self.generator.stop()

    def close(self) -> None:
        self.generator.close()


class GeneratorRig(Rig):
    """`radios` keys the generator, so it is stopped as a radio is. `real_radios` are only switched off."""

    def __init__(self, bench: Bench, points: Sequence[RoutedPoint], operator: GeneratorOperator) -> None:
        super().__init__(bench, points, operator)
        if instrument := bench.generator:
            connection = connection_to(instrument, bench, self._set_up_traffic)
            self.carrier = Carrier(cast(Generator, instrument.model.build(connection)))
            spec = Control(instrument.name, "console", instrument.port)
        else:
            self.carrier = Carrier(ManualGenerator(operator))
            spec = Control("generator", "manual")
        names = [point.channel.emission.radio for point in points]
        self.real_radios = self.radios
        self.radios = Radios(bench, names, operator, self._set_up_traffic, (spec, self.carrier))

    def __enter__(self) -> Self:
        super().__enter__()
        try:
            controls = {address_of(each.resource): each for each in self.real_radios.specs if each.resource}
            for address, control in controls.items():
                self._held.enter_context(locked(address, f"'{control.name}'"))
        except BenchError:
            self.__exit__()
            raise
        self._held.callback(self.real_radios.close)
        return self

    def may_move_hot(self, point: RoutedPoint) -> bool:
        """A relay takes a generator's milliwatts, and a person is spared two steps for each move."""
        return self.bench.hot_switching or self.bench.generator is None

    def connect(self) -> list[Equipment]:
        """The generator was reached before, to switch it off."""
        equipment = super().connect()
        if self.bench.generator and self.carrier.identity:
            equipment.append(equipment_of(self.bench.generator, self.carrier.identity))
        if len({each.simulated for each in equipment}) > 1:
            real = ", ".join(f"'{each.name}'" for each in equipment if not each.simulated)
            raise InputError(f"a bench can't mix real and simulated parts, and only {real} is real")
        return equipment
