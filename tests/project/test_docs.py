"""Each page's examples, run in order in a folder that holds `init`'s files and one simulated run of them.

A YAML or CSV block that begins with "# name" is written to that file. A command for a real bench is given
the bench's twin. A command is expected to exit with 0, unless its comment says "exits with N".
"""

import re
import shlex
import shutil
from contextlib import ExitStack

import pytest
import yaml

from mpe_bench.formats.yaml_file import load_yaml
from mpe_bench.inputs.schema.published import KINDS
from tests.lab import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def run_command(lab, line, stack):
    _, *arguments = shlex.split(line, comments=True)
    touches_bench = arguments[0] in ("run", "read", "trim") or "--connect" in arguments
    if touches_bench and "--sim" not in arguments:
        if not hasattr(lab, "twin"):
            stack.enter_context(lab.served())
        arguments[arguments.index("--bench") + 1] = lab.twin
    ended = lab.cli(*arguments)
    expected = re.search(r"exits with (\d)", line)
    assert ended.code == (int(expected[1]) if expected else 0), f"{line}\n{ended.err}"
    return ended.out


@pytest.mark.parametrize(
    "page", [p for p in PAGES if BLOCK.search(p.read_text("utf-8"))], ids=lambda p: p.name
)
def test_the_examples_run(lab, page):
    for name in ("device.yaml", "bench.yaml"):
        shutil.copy(ROOT / "mpe_bench/cli/starter" / name, lab.folder)
    shutil.copytree(ROOT / "configs", "configs")
    shutil.copytree(ROOT / "sim/scenarios", "sim/scenarios")
    blocks = BLOCK.findall(page.read_text("utf-8"))
    if page.name != "first-bench.md":
        assert lab.cli("run", "device.yaml", "--sim").code == 0
    names = {}
    with ExitStack() as stack:
        for language, text in blocks:
            if language in ("yaml", "csv"):
                name, content = re.fullmatch(r"# (\S+)\n(.*)", text, re.DOTALL).groups()
                lab.write(name, content)
            if language == "yaml":
                load_yaml(content.encode(), name).validate(KINDS[name.removesuffix(".yaml")])
                assert name != "device.yaml" or lab.cli("check", name).code == 0
            elif language == "sh":
                for line in text.replace("\\\n", "").splitlines():
                    run_command(lab, line, stack)
            elif language == "console":
                command, _, shown = text.removeprefix("$ ").partition("\n")
                assert run_command(lab, command, stack) == shown
            elif language == "python":
                exec(text, names)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r'(?:\]\(|src=")([^)"#]*)#?([^)"]*)', page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]


@pytest.mark.parametrize(
    ("kind", "pages"),
    [
        ("device", ["device-file.md", "exhibit.md"]),
        ("bench", ["bench-file.md", "safeguards.md", "reading-files.md"]),
        ("meter", ["meter-file.md"]),
        ("scenario", ["simulator.md"]),
    ],
)
def test_every_key_is_in_the_manual(kind, pages):
    text = "".join((ROOT / "docs" / page).read_text("utf-8") for page in pages)
    schema = yaml.safe_load((ROOT / "schemas" / f"{kind}.schema.json").read_bytes())
    keys = {key for each in (schema, *schema["$defs"].values()) for key in each.get("properties", ())}
    assert {key for key in keys if not re.search(rf"`{key}`|\b{key}:", text)} == set()
