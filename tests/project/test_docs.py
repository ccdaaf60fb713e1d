"""Each page's examples, run in order.

The tutorial and the guides start in an empty folder. Any other page starts with `init`'s files and one
simulated run of them.

A YAML or CSV block that begins with "# name" is written to that file, and a diff block edits the file that
it names. A command for a real bench is given the bench's twin. A command is expected to exit with 0, unless
its comment says "exits with N". In the tutorial and the guides, each line of a text block must be in what the
last command printed.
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

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def run_command(lab, line, stack):
    program, *arguments = shlex.split(line, comments=True)
    if program == "cp":
        shutil.copy(*arguments)
        return ""
    if arguments[0] in ("calibrate", "verify") and "--sim" not in arguments:
        arguments.append("--sim")
    touches_bench = arguments[0] in ("run", "read", "trim") or "--connect" in arguments
    if touches_bench and "--sim" not in arguments:
        if not hasattr(lab, "twin"):
            stack.enter_context(lab.served())
        arguments[arguments.index("--bench") + 1] = lab.twin
    ended = lab.cli(*arguments)
    expected = re.search(r"exits with (\d)", line)
    assert ended.code == (int(expected[1]) if expected else 0), f"{line}\n{ended.err}"
    return ended.out


def starts_empty(page):
    return page.name == "tutorial.md" or page.parent.name == "guides"


def prepare_folder(lab, page):
    if starts_empty(page):
        for path in (lab.device, lab.bench, lab.scenario):
            path.unlink()
        return
    for name in ("device.yaml", "bench.yaml"):
        shutil.copy(ROOT / "mpe_bench/cli/starter" / name, lab.folder)
    shutil.copytree(ROOT / "configs", "configs")
    shutil.copytree(ROOT / "sim/scenarios", "sim/scenarios")
    if page.name != "first-bench.md":
        assert lab.cli("run", "device.yaml", "--sim").code == 0


def skip_settling(lab):
    """A simulated radio needs no time to settle, and a trim keys it a hundred times."""
    if lab.bench.exists():
        bench = yaml.safe_load(lab.bench.read_bytes())
        bench["dut"]["settle"] = "0 ms"
        lab.write("bench.yaml", bench)


def apply_diff(lab, diff):
    heading, *lines = diff.splitlines(keepends=True)
    name = heading.removeprefix("# ").strip()
    before = "".join(line[1:] for line in lines if line[0] != "+")
    after = "".join(line[1:] for line in lines if line[0] != "-")
    content = (lab.folder / name).read_text("utf-8")
    assert content.count(before) == 1, diff
    lab.write(name, content.replace(before, after))


def assert_printed(excerpt, printed):
    for line in excerpt.splitlines():
        assert " ".join(line.split()) in " ".join(printed.split()), f"{line}\n{printed}"


def run_python(text, names):
    exec(text, names)
    if text.startswith("# test_"):
        for name in re.findall(r"^def (test_\w+)", text, re.MULTILINE):
            names[name]()


@pytest.mark.parametrize(
    "page", [p for p in PAGES if BLOCK.search(p.read_text("utf-8"))], ids=lambda p: p.name
)
def test_the_examples_run(lab, page):
    prepare_folder(lab, page)
    names, printed = {}, ""
    with ExitStack() as stack:
        for language, text in BLOCK.findall(page.read_text("utf-8")):
            if language in ("yaml", "csv"):
                name, content = re.fullmatch(r"# (\S+)\n(.*)", text, re.DOTALL).groups()
                lab.write(name, content)
            if language == "yaml":
                load_yaml(content.encode(), name).validate(KINDS[name.removesuffix(".yaml")])
                assert name != "device.yaml" or lab.cli("check", name).code == 0
            elif language == "diff":
                apply_diff(lab, text)
            elif language == "sh":
                if starts_empty(page):
                    skip_settling(lab)
                for line in text.replace("\\\n", "").splitlines():
                    printed = run_command(lab, line, stack)
            elif language == "text" and starts_empty(page):
                assert_printed(text, printed)
            elif language == "console":
                command, _, shown = text.removeprefix("$ ").partition("\n")
                assert run_command(lab, command, stack) == shown
            elif language == "python":
                run_python(text, names)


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
