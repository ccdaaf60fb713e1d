"""Files from real instruments and makers, against answers worked out apart from this code."""

import json

import pytest

from mpe_bench.errors import InputError
from mpe_bench.inputs.loss import read_loss

AMPLIFIERS = ("v2-order-21-12-noise-spec-example.ts", "utf8-bom.s2p")


def listed(shared, kind):
    files = json.loads((shared / "data" / "loss-files.json").read_text(encoding="utf-8"))[kind]
    assert files
    return [(file, (shared / "data" / file["name"]).read_bytes(), file["name"]) for file in files]


def test_touchstone_files_give_their_listed_loss(shared):
    for file, content, name in listed(shared, "touchstone"):
        if name.endswith(AMPLIFIERS):
            with pytest.raises(InputError, match="dB of gain"):
                read_loss(content, name)
            continue
        for port in range(2, file["ports"] + 1):
            curve = read_loss(content, name, ports=(1, port) if file["ports"] > 2 else None)
            key = "insertion_loss_db" if port == 2 else f"s{port}1_loss_db"
            assert len(curve.points) == file["points"], name
            assert any("ohm" in note for note in curve.notes) == (set(file["reference_ohm"]) != {50}), name
            for answer in file["answers"]:
                assert curve.at(answer["frequency_mhz"]) == pytest.approx(answer[key], abs=1e-4), name


def test_tables_give_their_listed_loss(shared):
    for file, content, name in listed(shared, "loss_tables"):
        for answer in file["answers"]:
            losses_db = answer.get("loss_db_per_chain") or [answer["loss_db"]]
            assert read_loss(content, name).at(answer["frequency_mhz"]) == pytest.approx(losses_db[0]), name
            for column, loss_db in enumerate(answer.get("loss_db_per_chain", ())):
                assert read_loss(content, name, column=column).at(answer["frequency_mhz"]) == loss_db


@pytest.mark.parametrize("name", ["anritsu-ms2034b-coax.s2p", "nanovna-zero-filled.s2p"])
def test_the_unmeasured_direction_is_refused(shared, name):
    with pytest.raises(InputError, match="S12 is zero-filled"):
        read_loss((shared / "data" / "touchstone" / name).read_bytes(), name, ports=(2, 1))
