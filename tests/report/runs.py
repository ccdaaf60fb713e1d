"""Runs built by hand, one for each kind of exhibit."""

import io
import math
from dataclasses import replace

from PIL import Image, ImageDraw

from mpe_bench.exposure.emission import Antennas, Conditions, Emission
from mpe_bench.exposure.uncertainty import Contribution
from mpe_bench.inputs.device import Channel, Device, Product, ReportDetails
from mpe_bench.inputs.input_file import InputFile
from mpe_bench.log.records import Equipment, LoggedTrace, Plan, Point, Reading, Run

STARTED = "2026-03-09T10:15:00+00:00"
DETAILS = ReportDetails(
    number="EX-2026-0142",
    lab="Example Test Laboratory",
    lab_address="1 Example Road, Exampleton",
    applicant="Example Networks Ltd",
    applicant_address="2 Sample Street, Exampleton",
    received="2026-03-02",
    ambient="23 °C, 41 % RH",
)
BUDGET = (
    Contribution("Power sensor", 0.2, "normal"),
    Contribution("Path loss", 0.3, "rectangular"),
    Contribution("Mismatch", 0.15, "u-shaped"),
)
METER = Equipment("meter", "Keysight", "N1914A", "MY00000001", "A2.01.09", False, "E9304A", "2027-06-30")
SWITCH = Equipment("switch", "Mini-Circuits", "RC-1SP4T-A18", "11900000001", "E3", False)
ANALYSER = Equipment("analyser", "Rohde & Schwarz", "FSV", "100001", "3.60", False, "", "2026-01-31", True)


def logo(format="PNG"):
    picture = Image.new("RGB", (360, 120), "white")
    for ring in range(3):
        ImageDraw.Draw(picture).ellipse(
            (10 + 115 * ring, 5, 120 + 115 * ring, 115), outline="#1b2f4b", width=12
        )
    content = io.BytesIO()
    picture.save(content, format)
    return content.getvalue()


def declared(emissions, conditions=None, product=None, details=DETAILS):
    channels = tuple(Channel(emission, measure=emission.origin == "measured") for emission in emissions)
    product = product or Product("Example device", "EX-1", "XXX-EX1")
    device = Device(product, conditions or Conditions(), channels, details)
    return Run(7, "evaluate", STARTED, "2026-03-09T10:21:30+00:00", "0.1.0", False, device)


def measured(run, power_dbm, instrument=METER, method="AVGPM"):
    """The run with a reading of `power_dbm(channel, chain)` for each measured chain."""
    points = tuple(
        Point(index, chain, instrument.name, "A", 20.4 + 0.3 * chain + 0.01 * (index % 3))
        for index, channel in enumerate(run.device.channels)
        if channel.measure
        for chain in channel.emission.chains
    )
    readings = tuple(
        Reading(channel, chain, STARTED, name, port, method, power_dbm(channel, chain) - loss_db, loss_db)
        for channel, chain, name, port, loss_db in (
            (point.channel, point.chain, point.instrument, point.input, point.loss_db) for point in points
        )
    )
    plan = Plan(points, "average", BUDGET)
    return replace(run, kind="run", plan=plan, readings=readings, equipment=(instrument, SWITCH))


def wlan(mode, channel, frequency_mhz, target_dbm, chains=3, radio="WLAN"):
    return Emission(
        radio,
        mode,
        str(channel),
        frequency_mhz,
        chains=tuple(range(chains)),
        antennas=Antennas((3.0,) * chains),
        target_dbm=(target_dbm,) * chains,
        tolerance_db=1.0,
        origin="measured",
    )


def with_device(run, **changes):
    return replace(run, device=replace(run.device, **changes))


def one_row():
    emission = Emission("Zigbee", "O-QPSK", "11", 2405.0, antennas=Antennas((5.0,)), target_dbm=(10.0,))
    return declared([emission], product=Product("Example sensor"), details=ReportDetails())


def access_point():
    modes = {"802.11b": 20.0, "802.11g": 18.0, "802.11n HT20": 17.0, "802.11n HT40": 15.0}
    emissions = [
        wlan(mode, channel, 2407.0 + 5 * channel, target_dbm)
        for mode, target_dbm in modes.items()
        for channel in ((3, 6, 9) if "40" in mode else (1, 6, 11))
    ]
    product = Product("Example access point", "AP-300", "XXX-AP300", "00000-AP300", "AP-300", serial="0001")
    run = declared(emissions, Conditions(("fcc", "ised-6")), product)
    run = measured(
        run, lambda index, chain: emissions[index].target_dbm[0] + 0.4 * math.sin(index + 2 * chain)
    )
    return replace(run, files=(InputFile("logo", "logo.png", logo()),))


def gateway():
    ble = Emission(
        "BLE", "LE 1M", "0", 2402.0, antennas=Antennas((1.5,)), target_dbm=(8.0,), tolerance_db=1.0
    )
    lte = replace(ble, radio="LTE", antennas=Antennas((2.0,), feed_loss_db=0.5), target_dbm=(23.0,))
    emissions = [
        *(wlan("802.11n HT20", channel, 2407.0 + 5 * channel, 17.0, chains=2) for channel in (1, 6, 11)),
        ble,
        replace(ble, channel="39", frequency_mhz=2480.0),
        replace(lte, mode="Band 13", channel="777-787 MHz", frequency_mhz=777.0, frequency_high_mhz=787.0),
        replace(lte, mode="Band 4", channel="1710-1755 MHz", frequency_mhz=1710.0, frequency_high_mhz=1755.0),
    ]
    conditions = Conditions(("fcc", "ised-6", "eu"), simultaneous=(("WLAN", "LTE"), ("BLE", "LTE")))
    run = declared(emissions, conditions, Product("Example gateway", "GW-300", "XXX-GW300", "00000-GW300"))
    return measured(run, lambda index, chain: 17.2 + 0.1 * index - 0.3 * chain)


def tag():
    emissions = [
        Emission("BLE", "LE 1M", channel, mhz, antennas=Antennas((0.5,)), target_dbm=(0.0,), tolerance_db=1.0)
        for channel, mhz in (("0", 2402.0), ("19", 2440.0), ("39", 2480.0))
    ]
    conditions = Conditions(("fcc", "fcc-kdb-v06", "ised-6"), distance_cm=0.5)
    return declared(emissions, conditions, Product("Example tag", "TAG-1", "XXX-TAG1"))


def troubled():
    """On an overdue analyser: over the limit in one mode, a dead chain in the other, and then killed."""
    emissions = [
        wlan(mode, channel, 2407.0 + 5 * channel, target_dbm)
        for mode, target_dbm in (("802.11b", 24.0), ("802.11g", 17.0))
        for channel in (1, 6, 11)
    ]
    run = declared(emissions, Conditions(("fcc", "ised-6")))
    run = measured(
        run, lambda index, chain: emissions[index].target_dbm[0] + 0.6 * chain, ANALYSER, "AVGSA-2"
    )
    readings = list(with_traces(run).readings[:-3])
    reason = "chain 1 reads at the noise floor: check its cable"
    readings[13] = readings[13]._replace(raw_dbm=-68.0, status="void", reason=reason)
    return replace(run, readings=tuple(readings), finished=None)


def with_traces(run):
    readings = []
    for reading in run.readings:
        centre_mhz = run.device.channels[reading.channel].emission.frequency_mhz
        levels_dbm = tuple(
            reading.raw_dbm - 13 - min(45, (abs(n - 100) / 56) ** 8) + 0.6 * math.sin(n * n + reading.chain)
            for n in range(201)
        )
        trace = LoggedTrace(centre_mhz - 15, centre_mhz + 15, 0.3, levels_dbm)
        readings.append(reading._replace(method="AVGSA-2", trace=trace, duty_db=0.22, test_duty_cycle=0.95))
    return replace(run, readings=tuple(readings))


def traced_access_point():
    return with_traces(access_point())


def incomplete():
    run = gateway()
    return replace(run, readings=run.readings[:-1], finished=None)


def inconclusive():
    """Worn on the body, and too strong for any exemption."""
    return with_device(access_point(), conditions=Conditions(("fcc", "ised-6"), distance_cm=0.5))


def simulated():
    return replace(access_point(), simulated=True)


def large(channels=250):
    emissions = [
        wlan(f"MCS {index // 25}", 1 + 4 * (index % 25), 5955.0 + 20 * (index % 25), 15.0 + index // 25 % 10)
        for index in range(channels)
    ]
    run = declared(emissions, Conditions(("fcc", "ised-6")))
    return measured(run, lambda index, chain: emissions[index].target_dbm[0] + 1.1 * math.sin(index + chain))


def named(text):
    """The text in every place that a user can put it."""
    emissions = [
        wlan(text, text, 2412.0, 10.0, chains=1, radio=text),
        Emission("Other", "CW", "1", 915.0, antennas=Antennas((0.0,)), target_dbm=(10.0,)),
    ]
    details = ReportDetails(*[text] * 10)
    run = declared(emissions, product=Product(*[text] * 9), details=details)
    return measured(run, lambda index, chain: 10.0, replace(METER, name=text, serial=text))


# Markup for typst, HTML, XML, Jinja, Matplotlib and a spreadsheet; all of it must come out as typed.
AWKWARD = '=1+1 #strong[a] *b* $x^2$ <i>c</i> &amp; {{ 7*7 }} "Été" \\n </style> ]]>'


def awkward():
    return named(AWKWARD)
