"""Every option, command and column role that a text in the source names is one that exists."""

import ast
import re
from pathlib import Path

import pytest
import typer

import mpe_bench
from mpe_bench.cli.app import build
from mpe_bench.power_tables.headings import ROLES

ROOT = Path(mpe_bench.__file__).parent.parent
GROUP = typer.main.get_command(build())
OPTIONS = {
    name: {"--help", *(option for each in command.params for option in (*each.opts, *each.secondary_opts))}
    for name, command in {"": GROUP, **GROUP.commands}.items()
}
OPTION = r"(?<![\w-])--[a-z][a-z0-9-]*[a-z0-9]"
# In quotes, or at the start of a line. Elsewhere the program's name is the subject of a sentence.
COMMAND_LINE = r"(?m)(?:['`]|^[# ]* |: )mpe-bench ([a-z]+)([^'`\n]*)"


def texts_of(path):
    """Each string, with {} for what is filled in."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.JoinedStr):
            yield "".join(part.value if isinstance(part, ast.Constant) else "{}" for part in node.values)
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield node.value


@pytest.fixture(scope="module")
def texts():
    paths = [path for folder in ("mpe_bench", "instruments", "sim") for path in (ROOT / folder).rglob("*.py")]
    found = [(path.name, text) for path in paths for text in texts_of(path)]
    return found + [(path.name, path.read_text("utf-8")) for path in (ROOT / "mpe_bench").rglob("*.yaml")]


def named(texts, pattern):
    found = {(name, each) for name, text in texts for each in re.findall(pattern, text)}
    assert len(found) > 3
    return sorted(found)


def test_every_option_exists(texts):
    known = set().union(*OPTIONS.values())
    assert [(name, option) for name, option in named(texts, OPTION) if option not in known] == []


def test_every_command_exists_and_takes_its_options(texts):
    wrong = [
        (name, command, rest)
        for name, (command, rest) in named(texts, COMMAND_LINE)
        if command not in OPTIONS or not set(re.findall(OPTION, rest)) <= OPTIONS[command]
    ]
    assert wrong == []


def test_the_audit_names_only_its_own_options():
    of_audit = [
        (path.name, text) for path in (ROOT / "mpe_bench/audit").glob("*.py") for text in texts_of(path)
    ]
    assert [each for each in named(of_audit, OPTION) if each[1] not in OPTIONS["audit"]] == []


def test_every_role_exists(texts):
    roles = named(texts, r'--column "[^"=]+=([a-z-]+)\d*[:"]')
    assert [each for each in roles if each[1] not in ROLES] == []
