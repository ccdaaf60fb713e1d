"""Notes of one kind are printed as one, and nothing that they say is lost."""

from mpe_bench.power_limits import notes
from mpe_bench.power_limits.merged_notes import shown_as
from tests.lab import device_keys


def texts(*said):
    return [note.text for note in dict.fromkeys(shown_as(said).values())]


def test_a_pass_and_a_failure_for_any_value_are_merged_apart():
    assert texts(
        notes.holds_for_any(("tpc",)),
        notes.fails_for_any(("bandwidth",)),
        notes.holds_for_any(("tpc", "bandwidth_99")),
        notes.fails_for_any(("device_class",)),
    ) == [
        "Where 'tpc' or 'bandwidth_99' is not stated, the power limits hold for any value of it. "
        "The strictest case is shown.",
        "Where 'bandwidth' or 'device_class' is not stated, the power limits are exceeded for any value "
        "of it. The most lenient case is shown.",
    ]


def test_what_is_not_judged_keeps_its_citations():
    assert texts(
        notes.not_judged("47 CFR 15.407(a)(2)", "radar detection"),
        notes.not_judged("RSS-248, low power", "indoor use only"),
        notes.not_judged("EN 301 893", "indoor use only, and radar detection"),
    ) == [
        "These parts of the rules are not judged here: radar detection [47 CFR 15.407(a)(2); EN 301 893]; "
        "indoor use only [RSS-248, low power; EN 301 893]."
    ]


def test_quoted_limits_name_each_region():
    (text,) = texts(notes.second_hand("ISED"), notes.second_hand("EU"))
    assert text.startswith("Some of the ISED and EU power limits")


def test_single_and_prominent_notes_stay_as_they_are():
    said = (notes.holds_for_any(("tpc",)), notes.undecided(("tpc",)), notes.undecided(("bandwidth",)))
    assert texts(*said) == [note.text for note in said]


def test_the_terminal_and_the_exhibit_merge_and_the_json_does_not(lab):
    keys = device_keys(chains=1, band="wifi-5", modes=[{"name": "a", "channels": [100]}])
    device = lab.write("device.yaml", keys | {"power_limits": ["fcc", "ised"]})
    printed = lab.cli("evaluate", device, "--out", "exhibit.html", "--out", "result.json").out
    for text in (printed, (lab.folder / "exhibit.html").read_text("utf-8")):
        assert " ".join(text.split()).lower().count("not judged here") == 1
    assert "Not judged here under RSS-247" in (lab.folder / "result.json").read_text("utf-8")
