"""An argument of the wrong type gets our own error, before anything is measured or logged."""

import pytest

from mpe_bench import api

TABLE = "Frequency (MHz),Power (dBm),EIRP (dBm)\n2412,10,13\n"
DEVICE = {"device": {"name": "X"}, "radios": [{"name": "W", "antennas": ["3 dBi"]}]}


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: api.load_device(None), "the device file as a path, not as None"),
        (lambda: api.evaluate({"device": {}}), "the device file as a path, not as a dict"),
        (lambda: api.evaluate("device.yaml", powers=5), "the powers file as a path"),
        (lambda: api.evaluate("device.yaml", log=5), "the log as a path"),
        (lambda: api.evaluate("device.yaml", run=True), "by its number"),
        (lambda: api.evaluate("device.yaml", powers="t.csv", sheet=1), "a sheet as its name"),
        (lambda: api.evaluate("device.yaml", powers="t.csv", columns=[("C", "ignore")]), "a column as text"),
        (lambda: api.check("device.yaml", 5), "the bench file as a path"),
        (lambda: api.measure("device.yaml", sim=True, scenario={}), "the scenario file as a path"),
        (lambda: api.measure("device.yaml", sim=True, progress=print), "api.Progress"),
        (lambda: api.trim("device.yaml", sim=True, margin_db="1 dB"), "'margin_db' as a number"),
        (lambda: api.calc("2412 MHz", eirp="1 W", streams="1"), "'streams' as a number"),
        (lambda: api.report(1, "o.html"), "the run as an assessment"),
        (lambda: api.to_json(api.calc("2412 MHz", eirp="1 W")), "not as a Calculation"),
        (lambda: api.Trim.of(1), "the trim as an assessment"),
        (lambda: api.audit(["t.csv"]), "the table as a path, not as a list"),
        (lambda: api.audit("t.csv", gain=5), "--gain: '5' has no unit"),
        (lambda: api.audit("t.csv", sheet=1), "a sheet as its name"),
    ],
)
def test_the_error_says_what_to_give(lab, call, said):
    lab.write("t.csv", TABLE)
    with pytest.raises(api.InputError, match=said):
        call()
    assert not list(lab.folder.glob("*.sqlite"))


def test_tables_may_come_from_a_glob(lab):
    lab.write("t.csv", TABLE)
    result = api.evaluate(lab.write("d.yaml", DEVICE), powers=lab.folder.glob("*.csv"))
    assert [each.eirp_dbm for each in result.results] == [pytest.approx(13)]
    with pytest.raises(api.InputError, match="'max_drift_db' as a number"):
        api.compare(result, result).drifted("0.5 dB")
