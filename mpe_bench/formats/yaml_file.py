"""A YAML file whose scalars stay text as typed, and whose errors name the line and the key."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

from mpe_bench.errors import InputError
from mpe_bench.formats.limits import MAX_YAML_BYTES
from mpe_bench.formats.text import check_size, decode, encoding_note
from mpe_bench.formats.yaml_tree import Lines, parse_tree

if TYPE_CHECKING:
    from pydantic import BaseModel

Model = TypeVar("Model", bound="BaseModel")
KeyPath = tuple[str | int, ...]

_MOST_ERRORS = 20


@dataclass(frozen=True)
class YamlFile:
    """A parsed file that knows the line of each of its keys."""

    name: str
    data: Any  # dicts, lists, text and None
    _lines: Lines
    encoding_note: str | None = None  # if its encoding had to be guessed

    def error(self, key_path: KeyPath, message: str) -> InputError:
        """An error to raise, placed at the key, or at the nearest node around it that exists."""
        keys = "".join(f"[{step}]" if isinstance(step, int) else f".{step[:60]}" for step in key_path)
        where = f"{keys.removeprefix('.')}: " if keys else ""
        return InputError(f"{self.name}, line {self._line(key_path)}: {where}{message}")

    def validate(self, model: type[Model]) -> Model:
        """The data as a pydantic model, or one error that lists what is wrong, a line for each fault."""
        from pydantic import ValidationError

        from mpe_bench.formats.model_errors import explain

        if self.data is None:
            raise InputError(f"{self.name}: the file is empty")
        try:
            return model.model_validate(self.data)
        except ValidationError as error:
            faults = sorted(explain(error, model), key=lambda fault: self._line(fault[0]))
        messages = [str(self.error(*fault)) for fault in faults[:_MOST_ERRORS]]
        if len(faults) > _MOST_ERRORS:
            messages.append(f"{self.name}: and more errors after these")
        raise InputError("\n".join(messages))

    def _line(self, key_path: KeyPath) -> int:
        node = self.data
        line = min(self._lines.get(id(node), {}).values(), default=1)
        for step in key_path:
            if step not in (children := self._lines.get(id(node), {})):
                break
            node, line = node[step], children[step]
        return line


def load_yaml(content: bytes, name: str) -> YamlFile:
    check_size(len(content), name, MAX_YAML_BYTES)
    data, lines = parse_tree(decode(content, name), name)
    return YamlFile(name=name, data=data, _lines=lines, encoding_note=encoding_note(content, name))
