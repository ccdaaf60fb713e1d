import errno
import os
from pathlib import Path

import pytest

from mpe_bench.assessment import assess
from mpe_bench.errors import InputError, OutputError
from mpe_bench.report.output import SUFFIXES, check_output, write_atomically, write_report
from tests.report import runs


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("exhibit.doc", "unknown extension '.doc'"),
        ("exhibit", "no extension"),
        ("absent/exhibit.pdf", "there is no folder"),
        (".", "is a folder"),
        ("x" * 300 + ".pdf", "can't be written"),
    ],
    ids=range(5),
)
def test_a_bad_path_is_refused_with_its_cause(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        check_output(tmp_path / name)


def test_checking_a_good_path_leaves_nothing_behind(tmp_path):
    check_output(tmp_path / "Exhibit.PDF")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("owner", "step", "error", "advice"),
    [
        (Path, "replace", PermissionError(errno.EACCES, "Access is denied"), "open in Word, Excel"),
        (os, "fsync", OSError(errno.ENOSPC, "No space left on device"), "No space left"),
    ],
    ids=["locked", "full"],
)
def test_a_failed_write_says_why_and_keeps_the_old_file(tmp_path, monkeypatch, owner, step, error, advice):
    def refuse(*_):
        raise error

    path = tmp_path / "exhibit.docx"
    path.write_bytes(b"old")
    monkeypatch.setattr(owner, step, refuse)
    with pytest.raises(OutputError, match=rf"exhibit\.docx.*{advice}"):
        write_atomically(path, b"new")
    assert [(each, each.read_bytes()) for each in tmp_path.iterdir()] == [(path, b"old")]


@pytest.mark.skipif(os.name == "nt", reason="needs links and named pipes")
def test_a_link_is_written_through_and_a_pipe_is_left_alone(tmp_path):
    (tmp_path / "link.csv").symlink_to(tmp_path / "real.csv")
    write_atomically(tmp_path / "link.csv", b"new")
    assert (tmp_path / "link.csv").is_symlink() and (tmp_path / "real.csv").read_bytes() == b"new"
    os.mkfifo(tmp_path / "pipe.csv")
    with pytest.raises(OutputError, match="not an ordinary file"):
        write_atomically(tmp_path / "pipe.csv", b"new")
    assert (tmp_path / "pipe.csv").is_fifo()


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_the_same_run_gives_the_same_bytes(written, tmp_path, suffix):
    write_report(assess(runs.simulated()), tmp_path / f"again{suffix}")
    assert (tmp_path / f"again{suffix}").read_bytes() == written("simulated", suffix).read_bytes()


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_control_characters_never_reach_a_file_that_cant_hold_them(tmp_path, suffix):
    path = tmp_path / f"exhibit{suffix}"
    write_report(assess(runs.named("a\x00b\x1b[0m\u202e\ud800\nc")), path)
    assert path.stat().st_size
    if suffix in (".html", ".xml"):
        assert "a[U+0000]b[U+001B][0m[U+202E][U+D800]" in path.read_text(encoding="utf-8")
