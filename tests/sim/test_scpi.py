"""SCPI syntax and status, through an EPM meter."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.sim.rig import rig


@pytest.fixture
def meter():
    with rig() as r:
        yield r.meter()


@pytest.mark.parametrize(
    "line",
    [
        "SENSe1:FREQuency 2437000000",
        "sens:freq 2.437e9",
        ":FREQ 2437 MHz",
        "FREQ:CW 2.437GHZ",
        "SENSE:FREQUENCY:FIXED\t+2437000.0 kHz\r",
        "SENS:AVER:COUN 8;:SENS:FREQ 2437MHZ",
        "SENS:MRAT NORM;*CLS;FREQ 2437MHZ",
    ],
)
def test_every_legal_spelling_sets_the_frequency(meter, line):
    meter.send(line)
    assert meter.error() == 0
    assert meter.ask("FREQ?") == "+2.43700000E+009"


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("FREQU?", -113),
        ("SENS:FREQ 1GHZ;UNIT:POW?", -113),
        ("SENS:CORR:GAIN5?", -113),
        ("*IDN", -113),
        ("SENS3:FREQ?", -114),
        ("FREQ", -109),
        ("FREQ 1GHZ,2GHZ", -108),
        ("FREQ fast", -104),
        ("FREQ 5 DBM", -131),
        ("FREQ 1 HZ", -222),
        ("FREQ 1e999", -222),
        ("UNIT:POW VOLT", -224),
        ("FREQ::CW?", -102),
        ("FETC?", -230),
    ],
)
def test_a_bad_command_queues_its_error_and_sends_nothing(meter, line, code):
    assert meter.silent(line)
    assert [meter.error(), meter.error()] == [code, 0]


def test_replies_to_one_message_share_a_line(meter):
    assert meter.ask("*OPC?;:UNIT:POW?;:AVER:COUN? MAX;COUN:AUTO?") == "+1;DBM;+1024;1"


def test_the_error_queue_outlives_a_reset_and_overflows_at_30(meter):
    meter.send(*["NONSENSE"] * 40, "*RST")
    assert [meter.error() for _ in range(31)] == [-113] * 29 + [-350, 0]
    assert [meter.number("*ESR?"), meter.number("*ESR?")] == [32, 0]


WORDS = [
    "SENS",
    "FREQ",
    "READ",
    "CONF",
    "CALC",
    "FEED",
    "TRIG",
    "LEV",
    "INIT",
    "FETC",
    "TRAC",
    "BAND",
    "SPAN",
]
MARKS = [*":;?, \"'()@#*", "1", "2", "0", "-1e9", "ON", "MAX", "DEF", "µ"]


@pytest.mark.parametrize("model", ["N1912A", "NRX", "N9020B", "FSW-8", "ML2496A"])
def test_no_line_upsets_an_instrument(model):
    with rig(model) as r:
        r.key()

        @given(st.lists(st.sampled_from(WORDS + MARKS), max_size=10).map("".join))
        def survives(line):
            client = r.connect()
            client.send(line, "*IDN?")
            assert any(b"SIM" in reply for reply in client.file)
            client.close()

        survives()
