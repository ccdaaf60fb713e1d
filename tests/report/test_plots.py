from xml.etree import ElementTree

import pytest

from mpe_bench.log.records import LoggedTrace
from mpe_bench.report import plots
from tests.report import runs


def labels(svg):
    return [text.text for text in ElementTree.fromstring(svg).iterfind(".//{*}text")]


@pytest.mark.parametrize("ratio", [1e-12, 0.5, 1e6])
def test_the_share_plot_always_reaches_the_limit_and_names_its_lines(ratio):
    svg = plots.share_plot([plots.ShareRow("$a^2$ <b> 测试", {"FCC": [ratio]})], ["FCC"], 0.8, "limit")
    assert {"$a^2$ <b> 测试", "FCC", "Warning, 80 %", "Limit", "100"} <= set(labels(svg))


@pytest.mark.parametrize("safe_cm", [0.001, 2000.0])
def test_the_falloff_plot_marks_both_distances(safe_cm):
    svg = plots.falloff_plot([plots.Falloff("FCC", "WLAN", "mW/cm²", 1.0, "cm", safe_cm, "x", 20.0, "20")])
    assert {"Safe distance, x cm", "Evaluated, 20 cm", "Power density (mW/cm²)"} <= set(labels(svg))


def test_chains_are_told_apart_by_dashes_and_a_long_title_keeps_both_ends():
    traces = dict.fromkeys(range(3), LoggedTrace(2400, 2424, 0.3, (-60.0, -10.0, -60.0)))
    svg = plots.spectrum_plot([plots.SpectrumPanel(f"Start {runs.AWKWARD * 3} end", "RBW", traces)])
    lines = [path.get("style") for path in ElementTree.fromstring(svg).iterfind(".//{*}path[@clip-path]")]
    assert len({style.partition("; stroke: ")[0] for style in lines if "stroke-width: 0.7" in style}) == 3
    assert any(label.startswith("Start") and "…" in label and label.endswith("end") for label in labels(svg))


def test_the_legend_leaves_room_for_a_wider_face():
    svg = plots.share_plot([plots.ShareRow("b", {"FCC": [0.5]})], ["FCC"], 0.8, "power limit")
    root = ElementTree.fromstring(svg)
    (label,) = [each for each in root.iterfind(".//{*}text") if each.text == "Power limit"]
    room_pt = float(root.get("viewBox").split()[2]) - float(label.get("x"))
    assert room_pt > 0.6 * 8.5 * len(label.text)  # 0.6 em a letter, as in a typewriter face
