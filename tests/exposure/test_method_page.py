"""The manual's list of note codes is the engine's."""

import re
from pathlib import Path

from mpe_bench.exposure import notes


def test_every_note_code_is_in_the_manual():
    page = (Path(__file__).parents[2] / "docs" / "method.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\| \**`([a-z0-9-]+)`", page.partition("## Notes")[2], re.MULTILINE)
    made = re.findall(r'Note\(\s*"([a-z0-9-]+)"', Path(notes.__file__).read_text(encoding="utf-8"))
    assert made
    assert set(listed) == set(made)
