"""A model with no driver of its own, driven like one that is listed."""

import re

import pytest

from mpe_bench import api
from mpe_bench.errors import InputError
from mpe_instruments.registry import nearest_model
from tests.lab import bench_keys


def set_instrument(lab, name="meter", **keys):
    bench = bench_keys()
    bench["instruments"][name] |= keys
    lab.write("bench.yaml", bench)


@pytest.mark.parametrize(
    ("name", "model"),
    [
        ("meter", "FSV-50"),
        ("meter", "NRP67S"),
        ("meter", "U2063XA"),
        ("meter", "ML2488B"),
        ("switch", "RCM-1SP4T-A18"),
    ],
)
def test_the_advice_of_check_leads_to_a_run_that_records_it(lab, name, model):
    lab.set_device(modes=[{"name": "b", "channels": [1]}])
    set_instrument(lab, name, model=model)
    refused = lab.cli("check", "device.yaml", "--bench", "bench.yaml")
    like = re.search(r"add\s+'like:\s+(.+?)'", refused.err)[1]
    set_instrument(lab, name, model=model, like=like)
    lab.set_scenario(power=[14, 14, 14])
    run = lab.simulate().run
    assert [reading.raw_dbm for reading in run.readings] == pytest.approx([14 - 20] * 3, abs=0.1)
    assert {each.name: each.model for each in run.equipment}[name] == model
    assert like not in str(run.equipment)
    (note,) = [note for note in run.notes if note.code == "driven-like"]
    assert model in note.text and like in note.text


def test_the_exhibit_names_both_models(lab):
    set_instrument(lab, model="N1915A", like="N1914A")
    ended = lab.cli("run", "device.yaml", "--bench", "bench.yaml", "--sim", "--out", "exhibit.html")
    assert ended.code == 0, ended.err
    exhibit = (lab.folder / "exhibit.html").read_text("utf-8")
    assert "(N1915A) is driven with the commands and limits of the N1914A" in exhibit


def test_the_instrument_must_still_answer_as_its_model(lab):
    with lab.served():
        lab.twin.write_text(lab.twin.read_text().replace("model: N1914A", "model: N1915A\n    like: N1914A"))
        with pytest.raises(api.BenchError, match=r"not as N1915A. If .* write 'model: N1914A'"):
            lab.measure()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"model": "N1915A", "like": "N1914"}, "did you mean 'N1914A'"),
        ({"model": "N1914A", "like": "FSV-7"}, "is not the same kind of instrument as FSV-7: remove 'like'"),
        ({"model": "Maker,N1915A", "like": "N1914A"}, "not a model name"),
        ({"model": "Wattmeter"}, "add the key 'like'"),
    ],
)
def test_a_wrong_like_is_refused(lab, keys, message):
    set_instrument(lab, **keys)
    with pytest.raises(InputError, match=message):
        api.load_bench(lab.bench)


@pytest.mark.parametrize(
    ("name", "family"),
    [("NRP67S", r"NRP\d+S"), ("FSV-50", "FSV-40"), ("N9040B", "N90.0B"), ("N1915A", "N191[24]A")],
)
def test_the_nearest_model_is_of_the_same_family(name, family):
    assert re.fullmatch(family, nearest_model(name).name)
