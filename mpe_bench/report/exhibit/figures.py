"""Which results go into which plot."""

import math
from collections.abc import Callable, Iterator

from mpe_bench.exposure.results import Result, is_lower_bound
from mpe_bench.exposure.thresholds import MOBILE_CM, is_portable
from mpe_bench.log.records import LoggedTrace
from mpe_bench.report import plots
from mpe_bench.report.document import Block, Figure, Heading, Paragraph
from mpe_bench.report.exhibit import wording
from mpe_bench.report.exhibit.case import ExhibitCase
from mpe_bench.report.findings import grouped

_MOST_BARS = 36  # what stays legible on a page
_MOST_SPECTRA = 24
_BARS: dict[str, Callable[[Result], str]] = {
    "channel": wording.channel_name,
    "mode": lambda result: f"{result.radio}, {result.mode}",
    "radio": lambda result: result.radio,
}


def shares(case: ExhibitCase) -> Iterator[Block]:
    known = [finding.result for finding in case.findings if finding.result.ratio is not None]
    if not known:
        return
    bar = next((bar for bar, name in _BARS.items() if len(set(map(name, known))) <= _MOST_BARS), "radio")
    by_label = grouped(known, _BARS[bar])
    highest = sorted(by_label, key=lambda label: -max(result.ratio or 0.0 for result in by_label[label]))
    rows = [
        plots.ShareRow(
            label,
            {
                title: [result.ratio or 0.0 for result in under]
                for title, under in grouped(
                    results, lambda each: case.title(each.rules, each.population)
                ).items()
            },
        )
        for label, results in by_label.items()
        if label in highest[:_MOST_BARS]
    ]
    limit = case.yardstick
    caption = f"Each channel’s share of the {limit}" + ("" if bar == "channel" else f", by {bar}")
    if len(rows) < len(by_label):
        caption += f"; the highest {len(rows)} radios"
    if any(map(is_lower_bound, known)):
        caption += ". Where a reading is missing, the share is a lower bound"
    titles = [tier.title for tier in case.tiers]
    yield Figure(caption, plots.share_plot(rows, titles, case.conditions.warn_at, limit))


def falloff(case: ExhibitCase) -> Iterator[Block]:
    panels = []
    nearest_cm = math.inf
    for tier in () if case.portable else case.tiers:
        rule_set = tier.rule_set
        results = [result for result in case.results_under(tier) if not is_portable(result)]
        top = max(results, key=lambda result: result.ratio or 0.0)
        if top.safe_distance_cm and top.limit_mw_cm2 and top.verdict != "inconclusive":
            scale = case.scale_for((top.distance_cm, top.safe_distance_cm))
            nearest_cm = min(nearest_cm, top.safe_distance_cm)
            panels.append(
                plots.Falloff(
                    title=tier.title,
                    subtitle=wording.channel_name(top),
                    unit=rule_set.density_unit,
                    limit=top.limit_mw_cm2 / rule_set.mw_cm2_per_unit,
                    distance_unit=scale.unit,
                    safe_distance=scale.value(top.safe_distance_cm),
                    safe_label=scale.computed(top.safe_distance_cm),
                    distance=scale.value(top.distance_cm),
                    distance_label=scale.stated(top.distance_cm),
                )
            )
    caption = "Far-field power density against distance, for the channel with the highest share"
    if nearest_cm < MOBILE_CM:
        caption += ". A safe distance under 20\u00a0cm does not permit use closer than 20\u00a0cm"
    across = 2 if len(panels) == 4 else 3
    for start in range(0, len(panels), across):
        yield Figure(caption, plots.falloff_plot(panels[start : start + across]))


def traces(case: ExhibitCase) -> Iterator[Block]:
    by_channel: dict[int, dict[int, LoggedTrace]] = {}
    for reading in sorted(case.readings, key=lambda reading: (reading.channel, reading.chain)):
        if reading.trace:
            by_channel.setdefault(reading.channel, {})[reading.chain] = reading.trace
    if not by_channel:
        return
    text = (
        "The last valid trace of each chain. Levels are at the analyser’s input, in its resolution "
        "bandwidth, before path loss and duty cycle are added."
    )
    shown = list(by_channel)
    if len(shown) > _MOST_SPECTRA:
        shown = _strongest(case, shown)
        text += (
            f"Of {len(by_channel)} channels, {len(shown)} are shown, each the strongest of its mode; the "
            "log holds all."
        )
    panels = []
    for channel in shown:
        rbw = wording.extent((1000 * trace.rbw_mhz for trace in by_channel[channel].values()), wording.number)
        panels.append(
            plots.SpectrumPanel(
                wording.channel_name(case.emissions[channel]), f"RBW {rbw} kHz", by_channel[channel]
            )
        )
    yield Heading("Analyser traces", number="Appendix A", new_page=True)
    yield Paragraph(text)
    for start in range(0, len(panels), 2):
        modes = wording.listed(case.emissions[channel].mode for channel in shown[start : start + 2])
        yield Figure(f"Spectra of {modes}", plots.spectrum_plot(panels[start : start + 2]))


def _strongest(case: ExhibitCase, channels: list[int]) -> list[int]:
    def total_mw(channel: int) -> float:
        return case.channels[channel].result.total_mw or 0.0

    by_mode = grouped(channels, lambda channel: (case.emissions[channel].radio, case.emissions[channel].mode))
    strongest = [max(of_mode, key=total_mw) for of_mode in by_mode.values()]
    return sorted(sorted(strongest, key=total_mw)[-_MOST_SPECTRA:])
