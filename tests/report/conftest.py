"""Files are written once for all the tests that read them."""

from functools import cache

import pytest

from mpe_bench.assessment import assess
from mpe_bench.report.output import write_report
from tests.report import runs


@pytest.fixture(scope="session")
def written(tmp_path_factory):
    """The file of a run named in `runs`, in the format of that suffix."""
    folder = tmp_path_factory.mktemp("reports")

    @cache
    def write(name, suffix):
        path = folder / f"{name}{suffix}"
        assert write_report(assess(getattr(runs, name)()), path) == ()
        return path

    return write
