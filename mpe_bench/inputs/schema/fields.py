"""The kinds of value that keys take. YAML hands every scalar over as text; units are parsed here."""

import re
from collections.abc import Callable
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    GetJsonSchemaHandler,
    PlainValidator,
    Tag,
    ValidationInfo,
    field_validator,
)

from mpe_bench import units

T = TypeVar("T")


class Section(BaseModel):
    """A group of keys. An unknown key is an error."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @field_validator("*", mode="before")
    @classmethod
    def _as_meant(cls, value: Any, info: ValidationInfo) -> Any:
        assert info.field_name
        # "tolerance:" with its value forgotten must not quietly mean "none".
        if value is None:
            raise ValueError(f"'{info.field_name}' has no value: give one, or remove the key")
        if isinstance(value, str):
            return _choices(cls.model_fields[info.field_name].annotation).get(value.strip().lower(), value)
        return value


def _choices(annotation: Any) -> dict[str, str]:
    """The fixed words that a key takes, by their lower case."""
    if get_origin(annotation) is Literal:
        return {word.lower(): word for word in get_args(annotation)}
    inner = get_args(annotation) if get_origin(annotation) is Union else ()
    return {lower: word for each in inner for lower, word in _choices(each).items()}


def scalar(parse: Callable[[str], Any], example: str, typed_as: Any = str) -> PlainValidator:
    """Validates one piece of text with `parse`."""

    def validate(value: Any) -> Any:
        if not isinstance(value, str):
            raise ValueError(f"expected one value, such as {example}")
        return parse(value)

    return PlainValidator(validate, json_schema_input_type=typed_as)


def require(holds: Callable[[Any], bool], expected: str) -> AfterValidator:
    def validate(value: Any) -> Any:
        if not holds(value):
            raise ValueError(f"expected {expected}")
        return value

    return AfterValidator(validate)


def _shape(value: Any) -> str:
    return "<map>" if isinstance(value, dict) else "<other>"


def _listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


class _OneOrList:
    """Tells the JSON schema that one entry may stand without brackets."""

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        listed = handler(schema)
        return {"anyOf": [listed["items"], listed]}


def _name(text: str) -> str:
    if not text.strip() or re.search("[\x00-\x1f\x7f-\x9f\u2028\u2029]", text.strip()):
        raise ValueError("expected a name on one line, without control characters")
    return text.strip()


Map = Tag("<map>")
Other = Tag("<other>")
ByShape = Discriminator(_shape)
NOT_EMPTY = require(bool, "at least one entry")
NOT_NEGATIVE = require(lambda value: value >= 0, "zero or more")
POSITIVE = require(lambda value: value > 0, "more than zero")

Several = Annotated[list[T], BeforeValidator(_listed), NOT_EMPTY, _OneOrList()]
"""A list, where a single entry may stand without brackets."""
PlainOrKeyed = Annotated[Annotated[T, Other] | Annotated[dict[str, T], NOT_EMPTY, Map], ByShape]
"""One value for all, or a map that says which value goes where."""

# To an editor, 802.11 or NO is no string, so the schemas allow what it takes them for.
Text = Annotated[str, scalar(str.strip, "some text", str | float | bool)]
Name = Annotated[str, scalar(_name, "WLAN", str | float | bool)]
Number = Annotated[float, scalar(units.parse_number, "12", float)]
Frequency = Annotated[float, scalar(units.parse_frequency_mhz, "2412 MHz"), POSITIVE]
Power = Annotated[float, scalar(units.parse_power_dbm, "16 dBm")]
Decibels = Annotated[float, scalar(units.parse_db, "1.5 dB"), NOT_NEGATIVE]
Distance = Annotated[float, scalar(units.parse_distance_cm, "20 cm"), NOT_NEGATIVE]
Duration = Annotated[float, scalar(units.parse_time_s, "200 ms"), NOT_NEGATIVE]
Duty = Annotated[
    float,
    scalar(units.parse_fraction, "50 %"),
    require(lambda share: 0 < share <= 1, "more than 0 % and at most 100 %"),
]
