"""A program written against a release keeps working. Each release's list is written once, from its commit."""

from pathlib import Path

import pytest

from tests.project.interface import facts

RELEASES = sorted((Path(__file__).parent / "released").glob("*.txt"))


@pytest.fixture(scope="module")
def offered():
    return facts()


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_every_released_name_key_and_option_is_still_offered(offered, release):
    released = set(release.read_text(encoding="utf-8").splitlines())
    assert sorted(fact for fact in released - offered if not fact.startswith("REQUIRED")) == []


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_no_released_call_needs_one_more_argument(offered, release):
    released = set(release.read_text(encoding="utf-8").splitlines())
    required = [fact for fact in offered - released if fact.startswith("REQUIRED")]
    assert [fact for fact in required if fact.split()[1].partition("(")[0] in released] == []
