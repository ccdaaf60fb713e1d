"""Mutation tests: does a test notice each small slip in the safety code?

    make mutate                                   every target
    make mutate ONLY="guards"                     some of them
    make mutate ONLY="mpe_bench/core/gain.py tests/exposure/test_vectors.py"    these files, by these tests

It prints each slip that no test noticed. Everything happens in a copy, under .mutation/. This file is also
the pytest plug-in that keeps each of the many test runs short.
"""

import contextlib
import functools
import gc
import io
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

# What is mutated, and the quick tests that must notice. Property tests and subprocesses don't count.
TARGETS = {
    "exposure": [
        "mpe_bench/core/gain.py",
        "mpe_bench/core/verdict.py",
        "mpe_bench/exposure",
        "tests/exposure",
    ],
    "checks": ["mpe_bench/checks.py", "tests/report/test_kinds_of_check.py"],
    "power": ["mpe_bench/power_limits", "mpe_bench/core/spectrum.py", "tests/power_limits"],
    "guards": [
        "mpe_bench/capture/guards.py",
        "mpe_bench/capture/correction.py",
        "mpe_bench/capture/duty.py",
        "mpe_bench/capture/readings.py",
        "mpe_bench/capture/nearness.py",
        "mpe_bench/assessment.py",
        "tests/capture/test_thresholds.py",
        "tests/capture/test_readings.py",
    ],
}
ROOT = Path(__file__).parents[1]
BESIDE = ["configs", "docs", "sim", "instruments"]  # what the tests read, apart from the package
# These change only wording, or crash at once.
LEFT_OUT = ["string", "argument", "lambda"]
# mutmut has no such slips of its own.
SWAPS = [("min", "max"), ("any", "all"), ("floor", "ceil"), ("low_mhz", "high_mhz")]


def main(arguments):
    if unknown := [each for each in arguments if each not in TARGETS and not (ROOT / each).exists()]:
        sys.exit(f"{unknown[0]} is neither a path nor one of the targets: {', '.join(TARGETS)}")
    targets = {name: TARGETS[name] for name in arguments or TARGETS if name in TARGETS}
    if paths := [each for each in arguments if each not in TARGETS]:
        targets["chosen"] = paths
    for name, paths in targets.items():
        environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
        command = [sys.executable, "-c", "from tests.mutate import run; run()"]
        if subprocess.run(command, cwd=prepare(name, paths), env=environment).returncode:
            sys.exit(f"mutmut stopped. The reason is at the end of .mutation/{name}/mutmut.log.")


def prepare(name, paths):
    """A copy of the project, set up for mutmut. Earlier results are kept for what has not changed."""
    tests = [path for path in paths if path.startswith("tests")]
    sources = [
        path if path.endswith(".py") else f"{path.rstrip('/')}/*" for path in paths if path not in tests
    ]
    if not tests or not sources:
        sys.exit("Name both the files to mutate and the tests to run.")
    settings = {
        "source_paths": ["mpe_bench"],
        "only_mutate": sources,
        "also_copy": BESIDE,
        "disable_mutation_types": LEFT_OUT,
        "pytest_add_cli_args_test_selection": tests,
        "pytest_add_cli_args": [
            "-p",
            "tests.mutate",
            "-p",
            "no:cacheprovider",
            "--assert=plain",
            "--tb=line",
        ],
        "use_git_change_detection": False,
        "timeout_multiplier": 4,
        "timeout_constant": 5,
    }
    table = "".join(f"{key} = {json.dumps(value)}\n" for key, value in settings.items())
    pyproject = f"{(ROOT / 'pyproject.toml').read_text(encoding='utf-8')}\n[tool.mutmut]\n{table}"
    folder = ROOT / ".mutation" / name
    written = folder / "pyproject.toml"
    if written.exists() and not written.read_text(encoding="utf-8").endswith(table):
        shutil.rmtree(folder)
    for part in ["mpe_bench", "tests", *BESIDE]:
        shutil.rmtree(folder / part, ignore_errors=True)
        shutil.copytree(ROOT / part, folder / part, ignore=shutil.ignore_patterns("__pycache__"))
    # mutmut refreshes only the files that it mutates.
    for path in (folder / "mpe_bench").rglob("*.*"):
        copy = folder / "mutants" / path.relative_to(folder)
        if copy.exists() and not any(path.relative_to(folder).as_posix().startswith(each) for each in paths):
            shutil.copy2(path, copy)
    written.write_text(pyproject, encoding="utf-8")
    return folder


def run():
    """Runs mutmut in the current folder, and prints the survivors."""
    import libcst
    from mutmut.mutation import mutators

    swaps = dict(SWAPS) | {other: one for one, other in SWAPS}

    def swapped(node, part):
        name = getattr(node, part)
        if isinstance(name, libcst.Name) and name.value in swaps:
            yield node.with_changes(**{part: name.with_changes(value=swaps[name.value])})

    operators = mutators.mutation_operators
    operators[:] = [each for each in operators if each[2] is not mutators.operator_assignment]
    # Only where a name is used: a parameter must keep its own.
    uses = {
        libcst.Call: "func",
        libcst.Attribute: "attr",
        libcst.Arg: "value",
        libcst.Comparison: "left",
        libcst.ComparisonTarget: "comparator",
    }
    operators += [(kind, "name", functools.partial(swapped, part=part)) for kind, part in uses.items()]

    print(f"Mutating {Path.cwd().name}; progress is in {Path.cwd() / 'mutmut.log'}", flush=True)
    with Path("mutmut.log").open("w", encoding="utf-8") as log:
        shown = os.dup(1)
        os.dup2(log.fileno(), 1)
        try:
            mutmut("run", "--max-children", os.environ.get("JOBS", "1"))
        finally:
            sys.stdout.flush()
            os.dup2(shown, 1)
    report()


def mutmut(*arguments):
    from mutmut.__main__ import cli

    cli.main(arguments, standalone_mode=False)


def report():
    exit_codes = {}
    for path in sorted(Path("mutants").rglob("*.py.meta")):
        exit_codes |= json.loads(path.read_text(encoding="utf-8"))["exit_code_by_key"]
    # 0: every test passed. 5 and 33: no test reaches it. None: not tried.
    survivors = [name for name, code in exit_codes.items() if code in (0, 5, 33, None)]
    for name in survivors:
        with contextlib.redirect_stdout(io.StringIO()) as diff:
            mutmut("show", name)
        changed = [line for line in diff.getvalue().splitlines()[3:] if line.startswith(("-", "+"))]
        print(name, *(f"  {line[0]} {line[1:].strip()}" for line in changed), sep="\n")
    print(
        f"{Path.cwd().name}: the tests noticed {len(exit_codes) - len(survivors)} of {len(exit_codes)} slips."
    )


# The plug-in

CACHED = type(functools.cache(print))
WANTED = pytest.StashKey[list]()


def pytest_configure(config):
    """Collecting whole files is far quicker than collecting hundreds of single tests."""
    config.stash[WANTED] = [each for each in config.args if "::" in each]
    config.args[:] = dict.fromkeys(each.partition("::")[0] for each in config.args)


def pytest_collection_modifyitems(config, items):
    if wanted := config.stash[WANTED]:
        by_id = {item.nodeid: item for item in items}
        items[:] = [by_id[each] for each in wanted if each in by_id]
    # Property tests would take three quarters of the time.
    items[:] = [item for item in items if not hasattr(item.obj, "hypothesis")]


def pytest_sessionfinish():
    """Spares each forked run the collection of garbage that is not its own."""
    gc.freeze()


def pytest_runtest_setup():
    """A cached answer would hide a slip in the code behind it."""
    for cache in caches():
        cache.cache_clear()


def caches():
    modules = [module for name, module in sys.modules.items() if name.startswith("mpe_bench")]
    return {each for module in modules for each in vars(module).values() if type(each) is CACHED}


if __name__ == "__main__":
    main(sys.argv[1:])
