"""The engine starts quickly, and stands on nothing that could change its arithmetic."""

import subprocess
import sys


def test_the_engine_imports_no_library():
    script = (
        "import sys; before = set(sys.modules); import mpe_bench.exposure.engine;"
        "print(*{name.split('.')[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert {name for name in loaded.stdout.split() if not name.startswith("_")} == {"mpe_bench"}
