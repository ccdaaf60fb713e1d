"""The test signal's duty cycle is added back exactly once, and only to an average reading."""

import pytest

from mpe_bench import api
from mpe_bench.capture.duty import duty_correction
from tests.lab import codes


def first(lab, model, method="average", **radio):
    lab.set_device(chains=1, modes=[{"name": "b", "channels": [6]}], **radio)
    lab.set_bench("sensors", model, count=1, method=method)
    lab.set_scenario(transmit=[{"power": "15 dBm", "duty_cycle": "50 %"}])
    result = lab.simulate()
    return result.results[0], result.run.readings[0]


def test_an_average_meter_takes_the_stated_duty_cycle(lab):
    result, reading = first(lab, "N1914A", test_duty_cycle="50 %")
    assert (reading.method, reading.loss_db) == ("AVGPM", 20)
    assert (reading.raw_dbm, reading.duty_db) == pytest.approx((-8.01, 3.01), abs=0.02)
    assert result.chains_dbm[0] == pytest.approx(15, abs=0.02)


def test_without_one_the_result_says_what_was_assumed(lab):
    result, _ = first(lab, "N1914A")
    assert result.chains_dbm[0] == pytest.approx(11.99, abs=0.02)
    assert "assumed-continuous" in codes(result)


@pytest.mark.parametrize(("method", "name"), [("gated", "AVGPM-G"), ("peak", "PKPM1")])
def test_gated_and_peak_readings_get_no_correction(lab, method, name):
    result, reading = first(lab, "N1912A", method, test_duty_cycle="50 %")
    assert (reading.method, reading.duty_db) == (name, 0)
    assert result.chains_dbm[0] == pytest.approx(15, abs=0.02)


def test_an_analyser_measures_it_and_its_trace_is_logged(lab):
    result, reading = first(lab, "FSV-7", duty_cycle="40 %")
    assert reading.method == "AVGSA-2"
    assert reading.test_duty_cycle == pytest.approx(0.5, abs=0.01)
    assert result.chains_dbm[0] == pytest.approx(15, abs=0.1)
    assert reading.trace.start_mhz < 2427 and reading.trace.stop_mhz > 2447


def test_a_products_duty_cycle_is_never_credited_twice(lab):
    with pytest.raises(api.InputError, match="needs its 'test_duty_cycle'"):
        first(lab, "N1914A", duty_cycle="50 %")


@pytest.mark.parametrize(
    ("measured", "stated", "of_protocol", "added_db", "doubted"),
    [
        (0.985, None, None, 0, False),
        (0.97, None, None, 0.1323, False),
        (0.25, 0.5, None, 6.0206, True),
        (0.5, 0.25, None, 3.0103, True),
        (1.0, 0.5, None, 3.0103, True),
        (None, 1.0, 0.5, 3.0103, True),
        (None, 0.99, None, 0.0436, False),
    ],
)
def test_which_duty_cycle_counts(measured, stated, of_protocol, added_db, doubted):
    _, duty_db, notes = duty_correction("average", measured, stated, of_protocol)
    assert (duty_db, bool(notes)) == (pytest.approx(added_db, abs=1e-4), doubted)
