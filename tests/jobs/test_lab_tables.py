"""Tables as labs lay them out. Two chains of 24 dBm into 3 dBi each give 33.0 dBm; the limit is 37.01 dBm."""

import io

import openpyxl
import pytest
from openpyxl.comments import Comment

from mpe_bench import api
from tests.jobs.test_whole_tables import SPHERE_CM2, advised, device, evaluate, refusal
from tests.lab import codes
from tests.power_tables import books

HEAD = "Mode,Frequency (MHz),Ant 1 (dBm),Ant 2 (dBm)"
ROW = "b,2412,24,24"
ROWS = [HEAD.split(","), ["b", 2412, 24, 24]]
TWO = {"antennas": ["3 dBi"] * 2}
RATIO = 4 * 10**2.4 * 10**0.3 / SPHERE_CM2


def with_column(heading, cell):
    return f"{HEAD},{heading}\n{ROW},{cell}\n"


def with_line(line):
    return f"{HEAD}\n{ROW}\n\n{line}\n"


@pytest.mark.parametrize(
    ("heading", "cell", "said"),
    [
        *(
            (heading, 32, "32.00 dBm")
            for heading in (
                *("Tune-up Limit", "Upper limit of tune-up (dBm)", "Power w/ margin (dBm)"),
                *("Meter reading (dBm)", "Analyzer level (dBm)", "5.5 Mbps", "MCS7", "HTHV", "Retest"),
            )
        ),
        *((heading, 12, "12.00 dBi") for heading in ("DG", "Gant", "天线增益")),
        *((heading, 6, "30.00 dBm") for heading in ("DCCF", "10log(1/x)", "Max deviation (dB)")),
        *((heading, 32.5, "32.50 dBm") for heading in ("High temp", "Vmax", "Sample B", "Aged")),
        *((heading, 8, "8 chain") for heading in ("Tx chains", "Tx antennas", "Chain count")),
        ("Lower limit (dBm),Upper limit (dBm)", "22,32", "32.00 dBm"),
        ("Remark", "retest 29 dBm per chain", "29.00 dBm, but 24.00 dBm"),
        ("LSL (dBm),USL (dBm)", "22,32", "32.00 dBm"),
        ("Reported SAR (W/kg)", 1.9, "over its limit"),
        ("MPE result", "Fail", "over its limit"),
        ("Exposure margin (dB)", -1.2, "over its limit"),
    ],
)
def test_a_column_that_means_more_is_refused_until_it_is_set_aside(lab, heading, cell, said):
    text = with_column(heading, cell)
    message = refusal(lab, text, **TWO)
    assert said in message
    assert evaluate(lab, text, *advised(message, "ignore"), **TWO).worst_ratio == pytest.approx(RATIO)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("Max EIRP 39 dBm (limit 36 dBm)", "EIRP of 39.00 dBm"),
        ("Maximum output power 33 dBm (limit: 30 dBm)", "33.00 dBm"),
        ("EIRP 39 dBm limit exceeded", "EIRP of 39.00 dBm"),
        ("Output power 2 W PoE powered", "33.01 dBm"),
        ("Measured per 15.247(b)(3): 33 dBm", "33.00 dBm"),
        ("Max,,29,29", "29.00 dBm, but 24.00 dBm"),
        ("Retest: measured 29 dBm per chain when cold", "29.00 dBm, but 24.00 dBm"),
        ("Tune up limit,,33", "33.00 dBm"),
        ("Output power: 2000 milliwatts", "33.01 dBm"),
        ("Values are before cable loss of 6 dB", "30.00 dBm"),
        ("Duty cycle 25 % (not corrected)", "30.02 dBm"),
    ],
)
def test_a_line_that_means_more_is_refused(lab, line, said):
    assert said in refusal(lab, with_line(line), **TWO)


@pytest.mark.parametrize(
    "content",
    [
        *(with_column(heading, 40) for heading in ("Freq Error (ppm)", "RBW (kHz)", "df1 avg (kHz)")),
        with_column("MPE margin (dB)", 4.0),
        with_column("Power rating", "DC 12V / 24 W"),
        with_column("10-g SAR (W/kg)", 1.9),
        with_column("2 Mbps", 23.9),
        with_column("Upper limit (dBm)", 36),
        with_column("Temperature", 32.5),
        with_column("High temp", 55.0),
        *map(with_line, ("AX3000 30W PoE access point", "Speaker 5 W", "15.407(a)(1): 4 W", "4 W allowed")),
        *map(
            with_line,
            (
                "Margin,,6,6",
                "Std dev,,0.2,0.1",
                "Reviewed by,2026-03-02",
                "Total,,27,27",
                "Tune-up limit,,25,25",
            ),
        ),
        with_line("Distance between antennas: 5 cm"),
        {"Powers": ROWS, "MU": [["Parameter", "Uncertainty"], ["Radiated emission", "±5.2 dB"]]},
        {"Cover": [["Power", "12 V DC"], ["Frequency range", "2412-2462 MHz"]], "Powers": ROWS},
    ],
)
def test_what_cannot_matter_is_not_refused(lab, content):
    assert evaluate(lab, content, **TWO).worst_ratio == pytest.approx(RATIO)


@pytest.mark.parametrize(
    "line",
    [
        "Unit: dBW",
        "Units,W",
        ",,Unit: dBW",
        "All values are in watts",
        "Power unit (dBW)",
        "Gain unit: dBi. Power unit: dBW",
        "Power unit: dBW, gain unit: dBi",
    ],
)
def test_a_line_that_gives_the_powers_a_larger_unit_is_refused(lab, line):
    assert "line 1" in refusal(lab, f"{line}\n\n{HEAD}\n{ROW}\n", **TWO)
    assert "line 4" in refusal(lab, with_line(line), **TWO)


@pytest.mark.parametrize(
    "content",
    [
        *map(with_line, ("Unit: dBm", "Unit: mW", "Limit values in W", "Unit under test: W", "Unit: W/kg")),
        with_column("EIRP (W)", 2) + "\nUnit: W\n",
        with_line("Unit: W\nState,Consumption\nIdle,2\nBusy,3"),
    ],
)
def test_a_unit_of_something_else_or_a_smaller_one_is_harmless(lab, content):
    assert evaluate(lab, content, **TWO).worst_ratio == pytest.approx(RATIO)


# 10 dBi antennas give 40.0 dBm in a burst: a pass at a duty cycle of 10 %, and a fail at 80 %.
BURSTS = {"antennas": ["10 dBi"] * 2, "duty_cycle": "10 %"}


@pytest.mark.parametrize(
    ("heading", "often", "seldom"),
    [
        ("On time (ms),Period (ms)", "8,10", "0.9,10"),
        ("Ton (µs),Toff (ms)", "800,0.2", "800,9"),
        ("Pulse width (us),PRI (us)", "80,100", "8,100"),
        ("Tx on (msec),Tx on + Tx off (msec)", "8,10", "1,10"),
        ("Burst length,Interval", "8 ms,0.01 s", "8 ms,1 s"),
        ("On time (ms),Period (ms),Averaging period (s)", "8,10,360", "1,10,360"),
        ("On time (ms),Off time (ms),Test period (s)", "8,2,60", "1,9,60"),
    ],
)
def test_an_on_time_and_a_period_state_a_duty_cycle(lab, heading, often, seldom):
    message = refusal(lab, with_column(heading, often), **BURSTS)
    assert "a duty cycle of 80.0%" in message
    ratio = pytest.approx(0.1 * 4 * 10**2.4 * 10 / SPHERE_CM2)
    assert evaluate(lab, with_column(heading, seldom), **BURSTS).worst_ratio == ratio
    assert (
        evaluate(lab, with_column(heading, often), *advised(message, "ignore"), **BURSTS).worst_ratio == ratio
    )


@pytest.mark.parametrize("times", ["0.5-8,10", "<8,10", "8,10-100", "continuous,"])
def test_a_time_that_is_not_one_number_counts_as_always_on(lab, times):
    content = with_column("On time (ms),Period (ms)", times) + f"{ROW},1,10\n"
    assert "a duty cycle of 100.0%" in refusal(lab, content, **BURSTS)
    assert evaluate(lab, content, **TWO).worst_ratio == pytest.approx(RATIO)


@pytest.mark.parametrize("heading", ["Power level", "Power class"])
def test_a_step_is_no_rival_of_the_power(lab, heading):
    result = evaluate(lab, f"Frequency (MHz),{heading},Power (dBm)\n2412,40,10\n")
    assert result.results[0].chains_dbm == (10,)


def test_a_spreadsheets_sum_of_every_column_is_no_reading(lab):
    text = "Mode,Channel,Frequency (MHz),Power (dBm)\nb,1,2412,24\nb,11,2462,24\nTotal,12,4874,48\n"
    assert [each.chains_dbm for each in evaluate(lab, text).results] == [(24,), (24,)]


def test_a_bare_fail_gets_a_note(lab):
    result = evaluate(lab, with_column("Result", "FAIL"), **TWO)
    assert result.verdict == "pass" and "table-says-fail" in codes(result)


def xlsx(comment=None, eirp_format="General"):
    sheet = (book := openpyxl.Workbook()).active
    sheet.append([*ROWS[0], "EIRP"])
    sheet.append([*ROWS[1], 8])
    sheet["D2"].comment, sheet["E2"].number_format = comment and Comment(comment, "Lab"), eirp_format
    book.save(content := io.BytesIO())
    return content.getvalue()


def ods(comment):
    note = f"<office:annotation><text:p>{comment}</text:p></office:annotation><text:p>24".encode()
    return books.edited(
        books.ods({"Powers": ROWS}), "content.xml", lambda xml: xml.replace(b"<text:p>24", note)
    )


@pytest.mark.parametrize("book", [xlsx, ods])
def test_a_comment_on_a_cell_counts(lab, book):
    file, path = device(lab, **TWO), lab.folder / "book"
    path.write_bytes(book("Sample 45, measured after 30 min"))
    assert api.evaluate(file, powers=path).worst_ratio == pytest.approx(RATIO)
    path.write_bytes(book("Retest gave 33 dBm"))
    with pytest.raises(api.InputError, match=r"the comment on [CD]2.* 33.00 dBm, but 24.00 dBm"):
        api.evaluate(file, powers=path)


@pytest.mark.parametrize("number_format", ['0.0" W"', "0.0\\ \\W"])
def test_a_unit_in_the_number_format_counts(lab, number_format):
    (path := lab.folder / "t.xlsx").write_bytes(xlsx(eirp_format=number_format))
    with pytest.raises(api.InputError, match=r"EIRP of 39.03 dBm"):
        api.evaluate(device(lab, **TWO), powers=path)
