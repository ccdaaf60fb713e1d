"""What the benchmarks of `evaluate` rest on."""

import subprocess
import sys

from benchmarks import commands, plain_script

NOT_NEEDED = {"mpe_bench.calibration", "mpe_instruments", "mpe_sim", "numpy", "pyvisa", "rich"}


def test_the_plain_script_writes_what_evaluate_writes(lab):
    commands.write_table(lab, 300)
    powers, ours, scripts = (lab.folder / name for name in ("powers.csv", "ours.csv", "script.csv"))
    assert lab.cli("evaluate", lab.device, "--powers", powers, "--out", ours, "--log", lab.log).code == 0
    plain_script.main(powers, scripts)
    assert list(commands.differences(ours, scripts)) == []
    scripts.write_bytes(scripts.read_bytes().replace(b",20.0,", b",20.001,", 1))
    assert list(commands.differences(ours, scripts)) == ["distance_cm: we write '20.0', the script '20.001'"]


def test_evaluate_imports_no_driver_and_no_library_that_it_does_not_need(lab):
    commands.write_table(lab, 3)
    script = (
        "import sys; from mpe_bench.cli.app import execute;"
        "execute('evaluate device.yaml --powers powers.csv --out ours.csv'.split());"
        f"print({NOT_NEEDED} & set(sys.modules))"
    )
    ended = subprocess.run(
        [sys.executable, "-c", script], cwd=lab.folder, capture_output=True, encoding="utf-8"
    )
    assert "Verdict: PASS" in ended.stdout and ended.stdout.endswith("set()\n")
