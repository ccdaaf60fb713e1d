"""Installed away from the checkout. Dependencies come from this environment, so nothing is downloaded."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.lab import ROOT

SHIPPED = ("mpe_bench", "instruments", "sim")
PIP = (sys.executable, "-m", "pip", "--isolated", "-q")
OFFLINE = ("--no-deps", "--no-index", "--no-build-isolation")


def run(*command, **options):
    ended = subprocess.run(command, capture_output=True, encoding="utf-8", **options)
    assert ended.returncode == 0, ended.stderr
    return ended.stdout


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_init_and_a_simulated_run_work(tmp_path, route):
    source, site, work = tmp_path / "source", tmp_path / "site", tmp_path / "work"
    for folder in SHIPPED:
        shutil.copytree(ROOT / folder, source / folder)
    for file in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / file, source)
    if route == "wheel":
        run(*PIP, "wheel", *OFFLINE, "-w", tmp_path, source)
        (origin,) = tmp_path.glob("*.whl")
    elif not (shutil.which("git") or os.environ.get("CI")):
        pytest.skip("git is not installed")
    else:
        git = ("git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@mpe-bench.example")
        for step in (("init",), ("add", "."), ("commit", "-m", "Test")):
            run(*git, *step)
        origin = f"git+{source.as_uri()}"
    run(*PIP, "install", *OFFLINE, "--no-compile", "--target", site, origin)
    shutil.rmtree(source, ignore_errors=True)
    work.mkdir()
    there = {"cwd": work, "env": os.environ | {"PYTHONPATH": str(site)}}
    script = (
        "import mpe_bench as a, mpe_instruments as b, mpe_sim as c; print(a.__file__, b.__file__, c.__file__)"
    )
    assert run(sys.executable, "-c", script, **there).count(str(site)) == 3
    command = shutil.which("mpe-bench", path=str(site / "bin"))
    run(command, "init", **there)
    out = run(
        command, "run", "device.yaml", "--bench", "bench.yaml", "--sim", "--out", "exhibit.pdf", **there
    )
    assert "Verdict: PASS" in out and (work / "exhibit.pdf").read_bytes().startswith(b"%PDF")
