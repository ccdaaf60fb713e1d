from contextlib import suppress
from typing import Literal

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import BaseModel

from mpe_bench.errors import InputError
from mpe_bench.formats.limits import MAX_YAML_BYTES
from mpe_bench.formats.yaml_file import load_yaml


class Radio(BaseModel, extra="forbid"):
    name: str
    streams: int = 1
    combining: Literal["correlated", "uncorrelated"] = "correlated"


class Device(BaseModel, extra="forbid"):
    radios: list[Radio]


def load(text):
    return load_yaml(text.encode(), "f.yaml")


@pytest.mark.parametrize(
    "typed", ["802.11", "802.10", "2E100", "0123", "NO", "on", "1:30", "0x1F", "2027-06-30", r"C:\new\t.s2p"]
)
def test_values_and_keys_stay_as_typed(typed):
    assert load(f"{typed}: {typed}").data == {typed: typed}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings(encoding):
    content = "a:\r\n\xa0\xa0b: 15±1 dBm\r\n".encode(encoding)
    assert load_yaml(content, "f").data == {"a": {"b": "15±1 dBm"}}


@pytest.mark.parametrize(
    ("text", "data"),
    [
        ("a: &x {b: 1, c: 2}\nd: {<<: *x, c: 3}", {"a": {"b": "1", "c": "2"}, "d": {"b": "1", "c": "3"}}),
        ("---\na:\nb: ''\n---\n", {"a": None, "b": ""}),
        ("[1,6,11]", ["1", "6", "11"]),
        ("[3 dBi,2 dBi, '1,5 dBi']", ["3 dBi", "2 dBi", "1,5 dBi"]),
        ("a: 1,5 dBi", {"a": "1,5 dBi"}),
        (r'["C:\\new\\t.s2p", "tx\r\n"]', [r"C:\new\t.s2p", "tx\r\n"]),
    ],
)
def test_structure(text, data):
    assert load(text).data == data


@pytest.mark.parametrize(
    ("second_line", "cause"),
    [
        ("a: 2", "duplicate key 'a'.*line 1"),
        ("b: [1,5 dBi]", "put '1,5 dBi' in quotes"),
        ("b: [13,56\u202fMHz]", "in quotes"),
        ("b: [13,56㎒]", "in quotes"),
        (r'b: "C:\new\t.s2p"', "single quotes"),
        (r'b: "C:\Users\cable.s2p"', "single quotes"),
        ("b: “WLAN”", "curly"),
        ("\tb: 2", "tab"),
        ("b: [1, 2\nc: 3", "bracket"),
        ("b: 'x\nc: 3", "quote"),
        ("b: !!python/name:os.getcwd ''", "tags"),
        ("b: &x [*x]", "anchor"),
        ("b: {{mode}}", "in quotes"),
        ("---\nb: 2", "second document"),
        ("b: \x7f", "not allowed"),
    ],
)
def test_mistakes_name_their_line(second_line, cause):
    with pytest.raises(InputError, match=rf"f\.yaml, line 2: .*{cause}"):
        load(f"a: 1\n{second_line}\n")


def aliases(seed, levels):
    lines = [f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 10)}]" for n in range(1, levels + 1)]
    return "\n".join([f"a0: &a0 {seed}", *lines])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (aliases("x", 9), "aliases expanded"),
        (aliases("x" * 9000, 5), "aliases expanded"),
        ("[" * 100_000, "40 levels"),
        ("a0: &a0 x\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(50)), "40 levels"),
        ("a: " + "x" * 10_001, "10,000 characters"),
        ("#" * (MAX_YAML_BYTES + 1), "10 MiB"),
    ],
    ids=["aliases", "aliases of long text", "nesting", "nesting by aliases", "value", "size"],
)
def test_limits(text, cause):
    with pytest.raises(InputError, match=cause):
        load(text)


def test_every_fault_is_listed_once_with_its_line_and_key():
    text = "radios:\n  - nmae: A\n  - name: B\n    streams: two\n    combining: corelated\n  - streams: 2\n"
    with pytest.raises(InputError) as raised:
        load(text).validate(Device)
    assert str(raised.value).splitlines() == [
        "f.yaml, line 2: radios[0].nmae: unknown key; did you mean 'name'?",
        "f.yaml, line 4: radios[1].streams: expected a whole number, found 'two'",
        "f.yaml, line 5: radios[1].combining: 'corelated' is not known; did you mean 'correlated'?",
        "f.yaml, line 6: radios[2].name: this is required, but missing",
    ]


def test_an_empty_file_is_refused():
    with pytest.raises(InputError, match="empty"):
        load("# nothing\n").validate(Device)


WORDS = st.text("ab01 .:#-'µ±[", max_size=8)


@given(st.recursive(WORDS, lambda inner: st.lists(inner) | st.dictionaries(WORDS, inner), max_leaves=10))
def test_what_another_program_writes_comes_back(data):
    for flow in (True, False):
        assert load(yaml.safe_dump(data, default_flow_style=flow)).data == data


PIECES = [*"[]{},\n\n\t\"'\\#?|>!%1µ", ": ", "- ", "  ", "radios", "name", "&a ", "*a", "<<: ", "---", "\\u"]


@settings(max_examples=400)
@given(st.lists(st.sampled_from(PIECES), max_size=20).map("".join))
def test_any_text_gives_a_model_or_our_error(text):
    with suppress(InputError):
        assert isinstance(load(text).validate(Device).radios, list)
