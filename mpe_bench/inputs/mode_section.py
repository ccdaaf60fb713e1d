"""A mode's part of the device file: its keys, and where each of them stands."""

from collections.abc import Iterator
from contextlib import contextmanager

from mpe_bench.errors import InputError
from mpe_bench.formats.yaml_file import KeyPath, YamlFile
from mpe_bench.inputs.inheritance import with_inherited
from mpe_bench.inputs.schema.device import ModeKeys, RadioKeys


class ModeSection:
    """The mode's `own` keys, its `radio`'s, and the `keys` that hold once it has inherited."""

    def __init__(self, yaml: YamlFile, radio: RadioKeys, own: ModeKeys, where: KeyPath) -> None:
        """`where` leads to the mode, or only to the radio when a power table named the mode."""
        self._yaml, self._where = yaml, where
        self.radio, self.own = radio, own
        self.keys = with_inherited(own, radio)

    def __str__(self) -> str:
        return f"{self.radio.name} {self.own.name}"

    def error(self, key: str, message: str) -> InputError:
        """An error at the line where `key` stands: on the mode, on the radio, or missing from the mode."""
        path = key.split(".", 1)
        on_radio = path[0] in self.radio.model_fields_set - self.own.model_fields_set
        return self._yaml.error((*(self._where[:2] if on_radio else self._where), *path), message)

    @contextmanager
    def at(self, key: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise self.error(key, str(error)) from None
