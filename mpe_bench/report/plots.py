"""The exhibit's plots, as SVG. Shapes and dashes tell the series apart, so they survive greyscale."""

import io
import math
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import cycle
from typing import Any, NamedTuple

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from mpe_bench.log.records import LoggedTrace
from mpe_bench.report.text import legible

_WIDTH_IN = 6.7
_PANEL_IN = 2.3
_LEGEND_CORNER = (0.97, 1)  # leaves room for a browser that sets the last label in a wider face
_BAND_GAP = 1.3  # frequencies further apart than this ratio get a panel each
_INK, _RED, _AMBER, _GREY = "#1b2f4b", "#a32020", "#9a6200", "#555d68"
_STYLE: dict[str, Any] = {
    # Text stays text, for typst or the browser to set in the exhibit's own face, whatever its script.
    "svg.fonttype": "none",
    "svg.hashsalt": "mpe-bench",
    "text.parse_math": False,
    "font.family": "STIXGeneral",
    "font.size": 8.5,
    "axes.titlesize": 8.5,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.edgecolor": _GREY,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e1e4e9",
    "grid.linewidth": 0.5,
    "legend.edgecolor": "none",
    "legend.fancybox": False,
    "legend.framealpha": 0.85,
    "lines.linewidth": 1.1,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
}
_FACES = "'Libertinus Serif', 'Times New Roman', serif"
_MARKERS = "osD^vP<>X"
_SHADES = (_INK, "#7b8799", "black")
_DASHES = ("-", "--", ":", "-.")


class ShareRow(NamedTuple):
    """One bar of the share plot."""

    label: str
    ratios: Mapping[str, Sequence[float]]  # by rule set


class Falloff(NamedTuple):
    """A density that falls with the square of distance."""

    title: str
    subtitle: str
    unit: str
    limit: float
    distance_unit: str
    safe_distance: float
    safe_label: str
    distance: float
    distance_label: str


class SpectrumPanel(NamedTuple):
    """The traces of one channel's chains."""

    title: str
    subtitle: str
    traces: Mapping[int, LoggedTrace]  # by chain


class LossSeries(NamedTuple):
    """One path, by frequency in MHz."""

    label: str
    losses_db: Mapping[float, float]
    bars_db: Mapping[float, tuple[float, float]]  # the middle and the half-height of a bar behind each


def share_plot(rows: Sequence[ShareRow], rule_sets: Sequence[str], warn_at: float, limit: str) -> str:
    """A bar to each row's greatest share of the limit, and a marker for each of its results."""
    greatest = [
        100 * max((max(ratios, default=0) for ratios in row.ratios.values()), default=0) for row in rows
    ]
    labels = [_shortened(row.label, 52) for row in rows]
    legend_across = 5 if len(rule_sets) <= 3 and _columns("".join(rule_sets)) < 50 else 3
    legend_in = 0.1 + 0.18 * math.ceil((len(rule_sets) + 2) / legend_across)
    left_in = 0.2 + 0.057 * max(map(_columns, labels))
    with _figure(0.42 + legend_in + 0.18 * max(len(rows), 2)) as figure:
        (axes,) = _panels(figure, 1, left_in=left_in, top_in=legend_in)
        axes.barh(range(len(rows)), greatest, height=0.66, color="#d5dbe4")
        for position, (rules, marker) in enumerate(zip(rule_sets, cycle(_MARKERS))):
            # A little apart, so that equal shares don't hide each other.
            shift = 0.4 * (position / (len(rule_sets) - 1) - 0.5) if len(rule_sets) > 1 else 0
            points = [
                (100 * ratio, y + shift) for y, row in enumerate(rows) for ratio in row.ratios.get(rules, ())
            ]
            axes.plot(
                [x for x, _ in points],
                [y for _, y in points],
                marker,
                color=_INK,
                markerfacecolor="white" if position % 2 else _INK,
                markeredgewidth=0.7,
                markersize=3.6,
                clip_on=False,
                label=rules,
            )
        axes.axvline(100 * warn_at, color=_AMBER, linestyle="--", label=f"Warning, {100 * warn_at:.3g} %")
        axes.axvline(100, color=_RED, label=limit.capitalize())
        if max(greatest) > 500:  # a linear axis would squeeze the limit against zero
            axes.set_xscale("symlog", linthresh=100)
            axes.xaxis.set_major_formatter(FuncFormatter(_plain_number))
        axes.set(xlim=(0, 1.06 * max(100, *greatest)), ylim=(len(rows) - 0.4, -0.6))
        axes.set_xlabel(f"Share of the {limit} (%)")
        axes.set_yticks(range(len(rows)), labels)
        axes.tick_params(axis="y", length=0, pad=5)
        axes.grid(axis="x")
        figure.legend(
            loc="upper right",
            bbox_to_anchor=_LEGEND_CORNER,
            ncols=legend_across,
            borderaxespad=0,
            handlelength=1.6,
            columnspacing=1.4,
        )
        return _svg(figure)


def falloff_plot(panels: Sequence[Falloff]) -> str:
    """Up to three, side by side."""
    with _figure(_PANEL_IN) as figure:
        for axes, panel in zip(_panels(figure, len(panels)), panels, strict=True):
            axes.set_title(_titles(panel, len(panels)))
            _falloff(axes, panel)
        return _svg(figure)


def spectrum_plot(panels: Sequence[SpectrumPanel]) -> str:
    """One or two, side by side."""
    with _figure(_PANEL_IN) as figure:
        for axes, panel in zip(_panels(figure, len(panels)), panels, strict=True):
            for chain, trace in panel.traces.items():
                dashes, colour, label = _DASHES[chain % 4], _SHADES[chain % 3], f"Chain {chain}"
                step_mhz = (trace.stop_mhz - trace.start_mhz) / max(len(trace.levels_dbm) - 1, 1)
                frequencies_mhz = [trace.start_mhz + step_mhz * n for n in range(len(trace.levels_dbm))]
                axes.plot(frequencies_mhz, trace.levels_dbm, dashes, color=colour, linewidth=0.7, label=label)
            axes.set(title=_titles(panel, len(panels)), xlabel="Frequency (MHz)", ylabel="Level (dBm)")
            axes.margins(x=0)
            axes.locator_params(nbins=5)
            axes.grid()
            axes.legend(
                loc="lower center", fontsize=7.5, labelspacing=0.2, ncols=math.ceil(len(panel.traces) / 4)
            )
        return _svg(figure)


def loss_plot(paths: Sequence[LossSeries]) -> str:
    """A panel for each band, or for all of them if there are more than three."""
    bands: list[list[float]] = []
    for mhz in sorted({mhz for path in paths for mhz in (*path.losses_db, *path.bars_db)}):
        if not bands or mhz > _BAND_GAP * bands[-1][-1]:
            bands.append([])
        bands[-1].append(mhz)
    if len(bands) > 3:
        bands = [[mhz for band in bands for mhz in band]]
    legend_in = 0.15 + 0.18 * math.ceil(len(paths) / 4)
    with _figure(_PANEL_IN + legend_in) as figure:
        for axes, band in zip(_panels(figure, len(bands), top_in=legend_in), bands, strict=True):
            _losses(axes, paths, band)
        figure.legend(
            *figure.axes[0].get_legend_handles_labels(),
            loc="upper right",
            bbox_to_anchor=_LEGEND_CORNER,
            ncols=4,
            borderaxespad=0,
        )
        return _svg(figure)


def _losses(axes: Axes, paths: Sequence[LossSeries], band_mhz: Sequence[float]) -> None:
    for path, marker, dashes, colour in zip(paths, cycle(_MARKERS), cycle(_DASHES), cycle(_SHADES)):
        bars = {mhz: path.bars_db[mhz] for mhz in band_mhz if mhz in path.bars_db}
        lows_db, highs_db = ([middle + side * half for middle, half in bars.values()] for side in (-1, 1))
        axes.vlines(list(bars), lows_db, highs_db, color="#9aa5b5", alpha=0.35, linewidth=5)
        losses = {mhz: path.losses_db[mhz] for mhz in band_mhz if mhz in path.losses_db}
        style: dict[str, Any] = {"marker": marker, "markersize": 3.6, "linestyle": dashes, "color": colour}
        axes.plot(list(losses), list(losses.values()), label=_shortened(path.label, 28), **style)
    axes.set(xlabel="Frequency (MHz)", ylabel="Loss (dB)")
    axes.locator_params(nbins=5)
    axes.grid()


def _falloff(axes: Axes, panel: Falloff) -> None:
    def density(distance: float) -> float:
        return panel.limit * (panel.safe_distance / distance) ** 2

    marked = (panel.safe_distance, panel.distance)
    ends = (min(marked) / 2, max(marked) * 3)
    axes.loglog(ends, [density(end) for end in ends], color=_INK)
    axes.axhline(panel.limit, color=_RED, linestyle="--", label="Limit")
    for distance, marker, fill, label in (
        (panel.safe_distance, "o", "white", f"Safe distance, {panel.safe_label} {panel.distance_unit}"),
        (panel.distance, "s", _INK, f"Evaluated, {panel.distance_label} {panel.distance_unit}"),
    ):
        axes.plot(distance, density(distance), marker, color=_INK, mfc=fill, markersize=4.5, label=label)
    axes.set_xlim(ends)
    axes.set(xlabel=f"Distance ({panel.distance_unit})", ylabel=f"Power density ({panel.unit})")
    # Room for the legend in the corner under both the curve and the limit.
    axes.set_ylim(min(density(ends[1]) / 5, panel.limit / 150), density(ends[0]))
    for axis, steps in (
        (axes.xaxis, (1, 2, 5) if ends[1] / ends[0] < 300 else (1,)),
        (axes.yaxis, (1,)),
    ):
        axis.set_major_locator(LogLocator(subs=steps))
        axis.set_major_formatter(FuncFormatter(_plain_number))
        axis.set_minor_locator(NullLocator())
    axes.grid()
    axes.legend(loc="lower left", fontsize=7.5, labelspacing=0.25, handlelength=1.6, borderaxespad=0.2)


@contextmanager
def _figure(height_in: float) -> Iterator[Figure]:
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # this font only measures the text
        yield Figure(figsize=(_WIDTH_IN, height_in))


def _panels(figure: Figure, count: int, left_in: float = 0.56, top_in: float = 0.4) -> list[Axes]:
    """Fixed margins: a layout engine would draw everything twice."""
    height_in = figure.get_figheight()
    width = 1 / count - (left_in + 0.14) / _WIDTH_IN
    bottom, height = 0.42 / height_in, 1 - (top_in + 0.42) / height_in
    return [figure.add_axes((n / count + left_in / _WIDTH_IN, bottom, width, height)) for n in range(count)]


def _svg(figure: Figure) -> str:
    text = io.StringIO()
    figure.savefig(text, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    svg = text.getvalue()
    return re.sub(r"""(<text style="[^"]*)'STIXGeneral'""", rf"\1{_FACES}", svg[svg.index("<svg") :])


def _titles(panel: Falloff | SpectrumPanel, across: int) -> str:
    return "\n".join(_shortened(line, 120 // across - 6) for line in (panel.title, panel.subtitle))


def _plain_number(value: float, _position: int) -> str:
    return f"{value:g}"


def _columns(text: str) -> float:
    """About how wide the text is, in small letters."""
    return sum(
        2 if each >= "\u2e80" or each in "MW" else 1.4 if each.isupper() or each in "mw" else 1
        for each in text
    )


def _shortened(text: str, columns: int) -> str:
    """On one line, and cut in the middle: the end of a label tells channels apart."""
    text = " ".join(legible(text).split())
    keep = min(len(text), columns) // 2
    shortened = text
    while _columns(shortened) > columns:
        shortened = f"{text[:keep]}…{text[-keep:]}"
        keep -= 1
    return shortened
