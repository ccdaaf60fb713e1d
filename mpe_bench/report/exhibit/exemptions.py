"""The exemption routes that apply, and how each radio stands against them."""

import re
from collections.abc import Iterator, Sequence

from mpe_bench.exposure.results import Exemption, Result
from mpe_bench.exposure.routes import ExemptionRoute
from mpe_bench.exposure.thresholds import is_portable
from mpe_bench.report.document import (
    Block,
    Column,
    Facts,
    Heading,
    Paragraph,
    RichText,
    Row,
    RowGroup,
    Table,
    TextSpan,
    formula,
)
from mpe_bench.report.exhibit import wording
from mpe_bench.report.exhibit.case import PEOPLE, ExhibitCase
from mpe_bench.report.findings import grouped

_COLUMNS = (
    *(Column("Radio"), *wording.CHANNEL_COLUMNS, Column("Compared"), Column("Power", "mW", True)),
    *(Column("Threshold", "mW", True), Column("Channels exempt", numeric=True)),
)


def exemptions(case: ExhibitCase) -> Iterator[Block]:
    row_groups: dict[tuple[str, tuple[Row, ...]], list[str]] = {}  # with the people that each is for
    routes, unmet = [], []
    for tier in case.tiers:
        outcomes = [result for result in case.results_under(tier) if not result.sar_w_kg]
        by_radio = grouped(outcomes, lambda result: result.radio)
        # An exemption that a mobile radio misses is not worth a table: its verdict rests on the density.
        shown = {
            each.route
            for result in outcomes
            for each in result.exemptions
            if each.exempt or is_portable(result)
        }
        for route in tier.rule_set.routes:
            rows = [row for results in by_radio.values() if (row := _row(route, results))]
            title = f"{route.title}, {route.citation}"
            if rows and route.id not in shown:
                unmet.append(title)
            elif rows:
                row_groups.setdefault((title, tuple(rows)), []).append(PEOPLE[tier.population])
                routes.append(route)
    if not row_groups:
        return
    yield Heading("Exemptions")
    yield Paragraph(_introduction(case))
    routes = list(dict.fromkeys(routes))
    yield Facts([(route.title, _described(route)) for route in routes])
    note = "Powers are time-averaged, after tune-up."
    if unmet:
        note += f" No channel meets: {'; '.join(dict.fromkeys(unmet))}."
    if unconfirmed := [route.citation for route in routes if not route.confirmed]:
        note += f" Check these thresholds against the official text: {'; '.join(unconfirmed)}."
    titled = [
        RowGroup(title if len(people) == len(case.populations) else f"{title}: {people[0]}", list(rows))
        for (title, rows), people in row_groups.items()
    ]
    yield Table("Each radio’s least favourable channel, by exemption", _COLUMNS, titled, note)


def _introduction(case: ExhibitCase) -> str:
    if case.portable:
        return (
            "One exemption is enough for a channel. "
            "These apply at the frequencies and the distance evaluated:"
        )
    verdicts = (
        "The verdicts"
        if case.mobile
        else "Closer than 20 cm, a pass needs an exemption. From 20 cm, the verdicts"
    )
    return (
        f"A channel that meets one of these exemptions needs no routine evaluation. {verdicts} rest "
        "on the power density unless a note says otherwise, so missing an exemption is not a failure."
    )


def _described(route: ExemptionRoute) -> RichText:
    description = re.sub(r"\bPth\b", "P_{th}", route.description)
    return (TextSpan(f"{route.citation}. "), *formula(description))


def _row(route: ExemptionRoute, results: Sequence[Result]) -> Row | None:
    tried: list[tuple[Result, Exemption]] = [
        (result, exemption)
        for result in results
        for exemption in result.exemptions
        if exemption.route == route.id
    ]
    if not tried:
        return None
    result, exemption = max(
        tried, key=lambda pair: (not pair[1].exempt, pair[1].compared_mw / pair[1].threshold_mw)
    )
    return Row(
        (
            *(result.radio, *wording.channel_cells(result), exemption.compared),
            *(wording.milliwatts(exemption.compared_mw), wording.milliwatts(exemption.threshold_mw)),
            f"{sum(each.exempt for _, each in tried)} of {len(results)}",
        )
    )
