"""A spell at the bench with a generator in place of the radio: checked first, and ended with it off."""

import math
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, replace
from functools import partial

from mpe_bench.calibration import plan
from mpe_bench.calibration.plan import UsedPath
from mpe_bench.calibration.rig import GeneratorRig
from mpe_bench.calibration.substitution import Substitution, placements
from mpe_bench.calibration.verification import LEVEL_TOLERANCE_DB
from mpe_bench.capture.feasibility import check_limits
from mpe_bench.capture.interrupts import interruptible
from mpe_bench.capture.plan import plan_points
from mpe_bench.capture.progress import Progress
from mpe_bench.core.note import Note
from mpe_bench.errors import BenchError, InputError, LogError, require_kind
from mpe_bench.inputs.bench import Bench
from mpe_bench.inputs.device_file import DeviceFile
from mpe_bench.inputs.input_file import InputFile, PathArg
from mpe_bench.log.path_tests import PathRecord, PathTest, TestKind
from mpe_bench.log.store import Log, now
from mpe_bench.session.safety import ensure_off, person_at_bench
from mpe_bench.session.session import Ask
from mpe_bench.session.twin import serve_twin, with_generator
from mpe_bench.version import VERSION
from mpe_instruments.errors import InstrumentError, OperatorStopped
from mpe_instruments.operator import RemoteOperator
from mpe_instruments.roles import Connection, GeneratorOperator, Limits

BY_HAND = Note("generator-by-hand", "The generator was set by hand, so its settings were not read back.")


@dataclass(frozen=True)
class PathSession:
    """Which paths are to be calibrated or verified, at what level, and who watches."""

    kind: TestKind
    device: DeviceFile
    bench: Bench
    progress: Progress
    log: PathArg | None = None
    twin: bool = False
    scenario: InputFile | None = None
    level_dbm: float | None = None
    generator_loss_db: float = 0.0
    tolerance_db: float | None = None
    ask: Ask | None = None

    def paths(self, bench: Bench) -> list[UsedPath]:
        if not (paths := plan.used_paths(plan_points(self.device.to_measure(), bench))):
            raise InputError(f"no radio in the device file is measured, so there is no path to {self.kind}")
        return paths

    def measure(self) -> PathTest:
        """The test as the log holds it in the end. If it could not even begin, an error is raised."""
        self._check_request()
        with ExitStack() as stack:
            interrupted = stack.enter_context(interruptible())
            bench = self.bench
            if self.twin:
                served = serve_twin(self.device.to_measure(), with_generator(bench), self.scenario)
                bench = stack.enter_context(served).bench
            person = person_at_bench(self.ask, interrupted)
            operator: GeneratorOperator = person
            if bench.operator:
                operator = stack.enter_context(
                    closing(RemoteOperator(Connection(bench.operator, bench.timeout_s)))
                )
            paths = self.paths(bench)
            carriers = [path.carrier(mhz) for path in paths for mhz in path.centres_mhz]
            check_limits(carriers)
            rig = GeneratorRig(bench, carriers, operator)
            log = stack.enter_context(Log(self.log, write=True))
            stack.enter_context(rig)

            test = self._begin(rig, paths, operator, log)
            record = partial(log.path_tests.add_reading, test.id)
            choose = person.choose if self.ask and not bench.operator else None
            steps = Substitution(test, paths, rig, operator, record, self.progress, choose, interrupted)
            self._work(test, steps, rig, log, person.number_steps)
            if not (test := log.path_tests.read(test.id)).stopped:
                with suppress(InstrumentError, OperatorStopped):  # the readings stand in any case
                    operator.disconnect_generator()
            return test

    def _check_request(self) -> None:
        self.paths(self.bench)
        require_kind(self.level_dbm, int | float | None, "the generator's level as a number of dBm")
        require_kind(self.generator_loss_db, int | float, "the loss of its cable as a number of dB")
        if self.level_dbm is not None and not math.isfinite(self.level_dbm):
            raise InputError("the generator's level must be a number")
        if not 0 <= self.generator_loss_db < math.inf:
            raise InputError("write the loss of the generator's cable as a positive number")
        if not (self.ask or self.twin or self.bench.operator):
            raise InputError(
                f"'{self.kind}' needs an operator to move the generator's cable, and there is none. "
                "Run it at a terminal without --no-input"
            )

    def _begin(
        self, rig: GeneratorRig, paths: Sequence[UsedPath], operator: GeneratorOperator, log: Log
    ) -> PathTest:
        """Everything is switched off and identified, and the inputs are zeroed."""
        ensure_off(rig.radios, self.progress, _may_be_on)
        try:
            test = self._planned(rig, paths)
            self._silence_radios(rig)
            operator.disconnect_radio()
        except (InstrumentError, OperatorStopped) as error:
            raise BenchError(str(error)) from error
        self.progress.doing("zeroing, and measuring the noise floor")
        rig.prepare([path.carrier(path.centres_mhz[0]) for path in paths])
        if self.kind == "verify":
            _require_level_above_floor(test, rig, paths)
        return log.path_tests.add(test)

    def _silence_radios(self, rig: GeneratorRig) -> None:
        """The radio may well be unplugged, and the operator is told to disconnect it in any case."""
        try:
            rig.real_radios.ensure_off(each for each in rig.real_radios.specs if each.kind != "manual")
        except InstrumentError as error:
            self.progress.warning(
                f"the radio did not confirm that it is off. Switch it off by hand ({error})"
            )

    def _planned(self, rig: GeneratorRig, paths: Sequence[UsedPath]) -> PathTest:
        equipment, carrier, bench = rig.connect(), rig.carrier, rig.bench
        generator = carrier.generator.read_limits()
        carrier.ceiling_dbm = min(plan.ceiling_dbm(path.first, rig.limits(path.first)) for path in paths)
        carrier.level_dbm = plan.choose_level_dbm(self.level_dbm, carrier.ceiling_dbm, generator)
        notes = [note for note in bench.notes if note.code in ("driven-like", "twin-of-description")]
        return PathTest(
            id=0,
            kind=self.kind,
            started=now(),
            software=VERSION,
            simulated=any(each.simulated for each in equipment),
            name=self.device.to_measure().product.name,
            method=bench.method,
            level_dbm=carrier.level_dbm,
            generator_loss_db=self.generator_loss_db,
            tolerance_db=self.tolerance_db,
            repeat_spread_db=bench.guards.repeat_spread_db,
            paths=tuple(
                self._record(plan.record_of(path, rig, equipment), path, rig.limits(path.first), generator)
                for path in paths
            ),
            equipment=tuple(equipment),
            notes=tuple(notes if bench.generator else [*notes, BY_HAND]),
            files=(*self.device.files, *self.bench.files, *filter(None, [self.scenario])),
        )

    def _record(self, record: PathRecord, path: UsedPath, sensor: Limits, generator: Limits) -> PathRecord:
        centres_mhz = record.frequencies_mhz
        if not plan.in_range(centres_mhz[-1], generator):
            raise InputError(
                f"the generator ends at {generator.max_mhz:g} MHz, "
                f"and {record} is used at {centres_mhz[-1]:g} MHz"
            )
        if self.kind == "verify":
            declared_db = tuple(plan.declared_parts_db(path.first.path, mhz) for mhz in centres_mhz)
            return replace(record, declared_db=declared_db)
        edges_mhz = [mhz for mhz in path.edges_mhz() if mhz > 0 and plan.in_range(mhz, sensor, generator)]
        return replace(record, frequencies_mhz=tuple(sorted({*centres_mhz, *edges_mhz})))

    def _work(
        self,
        test: PathTest,
        steps: Substitution,
        rig: GeneratorRig,
        log: Log,
        number_steps: Callable[[tuple[int, int] | None], None],
    ) -> None:
        planned, problems, finished = placements(test.paths, with_drift=self.kind == "calibrate"), [], None
        try:
            for number, placement in enumerate(planned, 1):
                number_steps((number, len(planned)))
                steps.measure(placement)
            finished = now()
        except (BenchError, InstrumentError, OperatorStopped) as error:
            problems.append(str(error))
        finally:
            number_steps(None)
            try:
                problems += self._switch_off(rig)
            except KeyboardInterrupt:
                problems += self._switch_off(rig)  # only the first signal interrupts
                raise
            finally:
                with suppress(LogError):  # it then stays unfinished, and vouches for nothing
                    log.path_tests.update(
                        replace(test, finished=finished, stopped="; ".join(problems) or None)
                    )

    def _switch_off(self, rig: GeneratorRig) -> list[str]:
        try:
            rig.radios.off()
        except (InstrumentError, OperatorStopped) as error:
            self.progress.warning(_may_be_on(error))
            return ["the generator could not be switched off"]
        return []


def _require_level_above_floor(test: PathTest, rig: GeneratorRig, paths: Sequence[UsedPath]) -> None:
    """Or a sound path would fail for want of signal."""
    margin_db = rig.bench.guards.above_floor_db + LEVEL_TOLERANCE_DB + test.generator_loss_db
    for record, path in zip(test.paths, paths, strict=True):
        loss_db = max(map(sum, record.declared_db))
        needed_dbm = math.ceil(rig.floor_dbm(path.carrier(path.centres_mhz[0])) + margin_db + loss_db)
        if test.level_dbm < needed_dbm:
            advice = f"give --level {needed_dbm}dBm or more"
            if needed_dbm > rig.carrier.ceiling_dbm:
                advice = f"the sensor can't take the {needed_dbm} dBm that it needs. Use a more sensitive one"
            raise InputError(
                f"after the {loss_db:.1f} dB of {record}, the generator's {test.level_dbm:g} dBm would be "
                f"too near the noise floor: {advice}"
            )


def _may_be_on(error: Exception) -> str:
    return f"THE GENERATOR MAY STILL BE ON. Switch its output off by hand ({error})"
