"""The bench file: its keys checked against each other and against the drivers, and its loss files read."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TypeVar

from mpe_bench import units
from mpe_bench.core.note import Note
from mpe_bench.errors import InputError, suggest
from mpe_bench.exposure.uncertainty import Contribution
from mpe_bench.formats.text import resolve_path
from mpe_bench.formats.yaml_file import KeyPath, load_yaml
from mpe_bench.inputs.bench import Bench, Guards, Instrument, SignalPath
from mpe_bench.inputs.control_keys import read_control
from mpe_bench.inputs.input_file import InputFile, PathArg
from mpe_bench.inputs.instrument_model import borrowed_driver_note, cw_only_note, model_named
from mpe_bench.inputs.loss import LossCurve, read_loss
from mpe_bench.inputs.loss.calibrated import with_calibration
from mpe_bench.inputs.meter_file import is_meter_file, read_description
from mpe_bench.inputs.schema.bench import BenchKeys, ChainKeys, ControlKeys, InstrumentKeys, LossFileKeys
from mpe_instruments.errors import SetupError
from mpe_instruments.meters.described import model_of
from mpe_instruments.meters.description import Description
from mpe_instruments.prologix import bus_address, port_of
from mpe_instruments.roles import Connection

T = TypeVar("T")
GUESSED_LOSS_DB = 20.0  # what the simulated twin has where the loss is not known yet
ONLY_CALIBRATION = Note(
    "partial-uncertainty-budget",
    "The stated uncertainty is that of the path loss alone. Add the sensor's and the mismatch's to "
    "'uncertainty' in the bench file.",
    prominent=True,
)


def load_bench(path: PathArg) -> Bench:
    """Read and validate a bench file and the files that it names."""
    return read_bench(InputFile.read("bench", path))


def as_bench(bench: Bench | PathArg) -> Bench:
    return bench if isinstance(bench, Bench) else load_bench(bench)


def read_bench(file: InputFile, copies: Sequence[InputFile] = (), *, guess_losses: bool = False) -> Bench:
    """`copies` are read in place of the files at their paths. Of two with one path, the later counts.

    `guess_losses` is for a bench whose losses are about to be measured, and need not be known.
    """
    return _Reader(file, copies, guess_losses).bench()


class _Reader:
    """Reads one bench file."""

    def __init__(self, file: InputFile, copies: Sequence[InputFile], guess_losses: bool) -> None:
        self._guess_losses = guess_losses
        self._copies = {each.path: each for each in copies}
        self._file = file
        self._yaml = load_yaml(file.content, file.name)
        self._keys = self._yaml.validate(BenchKeys)
        self._document = json.loads(json.dumps(self._yaml.data))  # a copy in which aliases are apart
        self._named_files: dict[str, InputFile] = {}
        self._notes: list[Note] = []
        if self._yaml.encoding_note:
            self._notes.append(Note("encoding-guessed", self._yaml.encoding_note))
        self._instruments = {
            name: self._read_instrument(name, each) for name, each in self._keys.instruments.items()
        }

    def _read_instrument(self, name: str, keys: InstrumentKeys) -> Instrument:
        with self._at("instruments", name, "like" if keys.like else "model"):
            description = self._description(name, keys) if is_meter_file(keys.model) else None
            model = model_of(description) if description else model_named(keys.model, keys.like)
        if model.limits.cw_only:
            self._notes.append(cw_only_note(name, model))
        if model.like:
            self._notes.append(borrowed_driver_note(name, model))
        if keys.settle is not None:
            if model.role != "switch":
                raise self._yaml.error(("instruments", name, "settle"), "only a switch takes this key")
            model = replace(model, switch_time_s=keys.settle)
        if keys.adapter is not None:
            with self._at("instruments", name, "adapter"):
                port_of(keys.adapter)
        return Instrument(
            name=name,
            description=description,
            model=model,
            resource=keys.resource,
            calibration_due=keys.calibration_due,
            baud_rate=keys.baud_rate,
            sensor=keys.sensor,
            adapter=keys.adapter,
        )

    def _description(self, name: str, keys: InstrumentKeys) -> Description:
        if keys.like:
            raise InputError("a meter file says everything about its meter: remove 'like'")
        file = self._named_file("meter", keys.model)
        self._named_files[file.path] = file
        self._document["instruments"][name]["model"] = file.path
        return read_description(file)

    def bench(self) -> Bench:
        keys = self._keys
        paths = self._paths()
        controls = {
            radio: read_control(self._yaml, where, "dut" if radio is None else f"dut {radio}", each)
            for radio, where, each in _by_radio("dut", keys.dut or ControlKeys(control="manual"))
        }
        self._require_own_addresses()
        self._require_one_generator()
        budget = self._budget([path for of_radio in paths.values() for path in of_radio])
        return Bench(
            instruments=self._instruments,
            paths=paths,
            controls=controls,
            method=keys.method,
            timeout_s=keys.timeout,
            visa_library=keys.visa_library,
            zero=keys.zero,
            hot_switching=keys.hot_switching,
            repeats=keys.repeats,
            near_repeats=max(keys.repeats, keys.near_repeats),
            retries=keys.retries,
            guards=Guards(**{f"{name}_db": db for name, db in keys.guards if db is not None}),
            budget=budget,
            operator=keys.operator,
            notes=tuple(dict.fromkeys(self._notes)),
            files=(self._file, *self._named_files.values()),
            document=self._document,
            verify_within_s=keys.verify_within,
            losses_guessed=self._guess_losses,
        )

    def _budget(self, paths: Sequence[SignalPath]) -> tuple[Contribution, ...]:
        terms = self._keys.uncertainty.items()
        own = [Contribution(name, each.value, each.distribution) for name, each in terms]
        budget = with_calibration(own, (path.curves for path in paths))
        if budget and not own:
            self._notes.append(ONLY_CALIBRATION)
        return budget

    def _require_one_generator(self) -> None:
        names = [name for name, each in self._instruments.items() if each.model.role == "generator"]
        if len(names) > 1:
            message = f"a bench can have only one generator, and it already has '{names[0]}'"
            raise self._yaml.error(("instruments", names[1]), message)

    @contextmanager
    def _at(self, *where: str | int) -> Iterator[None]:
        try:
            yield
        except (InputError, SetupError) as error:
            raise self._yaml.error(where, str(error)) from None

    def _instrument(self, name: str, *roles: str) -> Instrument:
        if name not in self._instruments:
            raise InputError(f"no instrument '{name}': {suggest(name, self._instruments)}")
        instrument = self._instruments[name]
        if instrument.model.role not in roles:
            raise InputError(f"'{name}' ({instrument.model.name}) is not a {' or '.join(roles)}")
        return instrument

    def _require_own_addresses(self) -> None:
        owners: dict[tuple[str, str], str] = {}
        for name, instrument in self._instruments.items():
            with self._at("instruments", name, "resource"):
                on_bus = bus_address(instrument.resource) if instrument.adapter else ""
                if (owner := owners.setdefault((instrument.port.upper(), on_bus), name)) != name:
                    raise InputError(
                        f"'{owner}' has the same address. "
                        "List a meter only once, and give each chain its 'input'"
                    )
                if name == "dut" or name.startswith("dut "):
                    raise InputError("the name 'dut' is reserved for the radio's control")

    def _paths(self) -> dict[str | None, tuple[SignalPath, ...]]:
        paths: dict[str | None, list[SignalPath]] = {}
        feeds: dict[tuple[str, str], str | None] = {}
        for radio, where, chains in _by_radio("chains", self._keys.chains):
            for index, keys in enumerate(chains):
                path = self._path((*where, index), keys)
                with self._at(*where, index):
                    if feeds.setdefault((path.instrument, path.input), path.switch) != path.switch:
                        raise InputError(
                            f"chains that share an input of '{path.instrument}' need the same switch"
                        )
                    if path.switch and any(
                        (p.switch, p.port) == (path.switch, path.port) for p in paths.get(radio, ())
                    ):
                        raise InputError(f"another chain is already on port {path.port} of '{path.switch}'")
                paths.setdefault(radio, []).append(path)
        sharing = Counter((path.instrument, path.input) for each in paths.values() for path in each)
        return {
            radio: tuple(
                replace(p, by_hand=not p.switch and sharing[p.instrument, p.input] > 1) for p in each
            )
            for radio, each in paths.items()
        }

    def _path(self, where: KeyPath, keys: ChainKeys) -> SignalPath:
        with self._at(*where, "instrument"):
            model = self._instrument(keys.instrument, "meter", "analyser").model
        input = (keys.input or model.inputs[0]).upper()
        if input not in model.inputs:
            message = f"{model.name} has no input '{keys.input}', only {' and '.join(model.inputs)}"
            raise self._yaml.error((*where, "input"), message)
        switch = port = None
        if keys.switch:
            with self._at(*where, "switch"):
                switch, port = keys.switch.instrument, keys.switch.port.upper()
                # A driver's constructor checks the port and touches nothing.
                self._instrument(switch, "switch").model.build(Connection(""), (port,))
        try:
            fixed_db, curves = self._loss(where, keys)
        except InputError:
            if not self._guess_losses:
                raise
            fixed_db, curves = GUESSED_LOSS_DB, []
        if self._guess_losses:
            curves = [curve.extended() for curve in curves]
        return SignalPath(keys.instrument, input, fixed_db, tuple(curves), switch, port)

    def _loss(self, where: KeyPath, keys: ChainKeys) -> tuple[float, list[LossCurve]]:
        if keys.loss is None:
            raise self._yaml.error(where, "the key 'loss' is missing. 'mpe-bench calibrate' can measure it")
        fixed_db, curves, parts = 0.0, [], list[object]()
        for index, part in enumerate(keys.loss):
            with self._at(*where, "loss", index):
                if isinstance(part, str) and not re.search(r"\.[A-Za-z]\w*$|[/\\]", part):
                    fixed_db += _fixed_loss_db(part)
                    parts.append(part)
                    continue
                named = LossFileKeys(file=part) if isinstance(part, str) else part
                curves.append(self._curve(named))
                absolute = str(resolve_path(named.file, self._file.folder))
                parts.append({key: value for key, value in named if value is not None} | {"file": absolute})
        entry = self._document
        for key in where:
            entry = entry[key]
        entry["loss"] = parts
        return fixed_db, curves

    def _named_file(self, role: str, text: str) -> InputFile:
        path = resolve_path(text, self._file.folder)
        return self._copies.get(str(path.absolute())) or InputFile.read(role, path)

    def _curve(self, keys: LossFileKeys) -> LossCurve:
        file = self._named_file("loss", keys.file)
        self._named_files[file.path] = file
        column: Any = int(keys.column) if keys.column and keys.column.isdecimal() else keys.column
        curve = read_loss(
            file.content, file.name, ports=keys.ports, column=column, frequency_unit=keys.frequency_unit
        )
        self._notes += [Note("loss-file", text) for text in curve.notes]
        return curve


def _by_radio(key: str, entries: T | Mapping[str, T]) -> list[tuple[str | None, KeyPath, T]]:
    if isinstance(entries, Mapping):
        return [(radio, (key, radio), entry) for radio, entry in entries.items()]
    return [(None, (key,), entries)]


def _fixed_loss_db(text: str) -> float:
    if (loss_db := units.parse_db(text)) < 0:
        raise InputError(f"write a loss as a positive number: {-loss_db:g} dB")
    return loss_db
