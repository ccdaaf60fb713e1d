"""The exemption routes: what each compares with which threshold, and where that is written."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from mpe_bench.core.note import Note
from mpe_bench.exposure import notes, thresholds
from mpe_bench.exposure.emission import Conditions


class ExemptionRoute(NamedTuple):
    """One way to be exempt from evaluation."""

    id: str
    title: str
    citation: str
    description: str
    checked: str  # how well the thresholds were checked
    compares: tuple[str, ...]  # the greatest of these time-averaged powers: "conducted", "ERP", "EIRP"
    threshold_mw: Callable[[float, Conditions], float | None]  # at a frequency in MHz
    turns_mhz: Callable[[Conditions], Sequence[float]] = lambda _: ()  # it is monotonic between these
    # The route's own figure and limit, for a power in mW and a frequency. Where there is one, it decides.
    figure: Callable[[float, float, Conditions], thresholds.ExclusionValue | None] | None = None
    caveats: Callable[[float, Conditions], tuple[Note, ...]] = lambda *_: ()  # for the top frequency
    confirmed: bool = True  # False: no source was seen for the thresholds
    stands_alone: bool = False  # never enters a sum of ratios
    estimates_sar: bool = False  # enters a sum as an estimated SAR, not as a share of its threshold

    def strictest(
        self, low_mhz: float, high_mhz: float, conditions: Conditions
    ) -> tuple[float, float] | None:
        """The lowest threshold in a range and its frequency; None unless the route covers all of it."""
        turns_mhz = self.turns_mhz(conditions) if low_mhz < high_mhz else ()
        inside = [f for f in turns_mhz if low_mhz < f < high_mhz]
        found = []
        for frequency_mhz in {low_mhz, *inside, high_mhz}:
            if (threshold_mw := self.threshold_mw(frequency_mhz, conditions)) is None:
                return None
            found.append((threshold_mw, float(frequency_mhz)))
        return min(found)


FCC_1MW = ExemptionRoute(
    id="fcc-1mw",
    title="1 mW exemption",
    citation="47 CFR 1.1307(b)(3)(i)(A)",
    description="Conducted power of at most 1 mW, at any distance. The only route for implants.",
    checked="Agrees with two quotations of the CFR.",
    compares=("conducted",),
    threshold_mw=thresholds.fcc_1mw,
    stands_alone=True,
)
FCC_SAR = ExemptionRoute(
    id="fcc-sar",
    title="SAR-based exemption",
    citation="47 CFR 1.1307(b)(3)(i)(B)",
    description="The greater of conducted power and ERP against Pth; 0.3 to 6 GHz, 0.5 to 40 cm.",
    checked="Reproduces the table of FCC 19-126.",
    compares=("conducted", "ERP"),
    threshold_mw=thresholds.fcc_sar,
    turns_mhz=lambda _: (1500,),
    caveats=lambda _, conditions: (notes.LIMB_FACTOR,) if conditions.body == "limb" else (),
)
FCC_MPE = ExemptionRoute(
    id="fcc-mpe",
    title="MPE-based exemption",
    citation="47 CFR 1.1307(b)(3)(i)(C)",
    description="ERP against a threshold that grows with the square of the distance; from λ/2π outward.",
    checked="Agrees with quotations of the CFR and an independent implementation.",
    compares=("ERP",),
    threshold_mw=thresholds.fcc_mpe,
    turns_mhz=lambda _: (1.34, 30, 300, 1500),
)
KDB_V06 = ExemptionRoute(
    id="kdb-447498-v06",
    title="SAR test exclusion",
    citation="KDB 447498 D01 v06, 4.3.1",
    description="Conducted power: (P/d)·√f at most 3.0, or 7.5 for limbs, up to 50 mm; a power "
    "threshold beyond that and below 100 MHz. Up to 6 GHz, closer than 20 cm.",
    checked="Compared with filings that reprint the clause and its Appendix A.",
    compares=("conducted",),
    threshold_mw=thresholds.kdb_v06,
    turns_mhz=thresholds.kdb_v06_turns_mhz,
    figure=thresholds.kdb_v06_figure,
    estimates_sar=True,
)
ISED_5_EIRP = ExemptionRoute(
    id="ised-eirp",
    title="Exemption from field evaluation",
    citation="RSS-102 Issue 5, 2.5.2",
    description="EIRP against a threshold by frequency, 0.0131·f^0.6834 W from 300 MHz to 6 GHz; from 20 cm.",
    checked="Compared with a reprint of the clause.",
    compares=("EIRP",),
    threshold_mw=thresholds.ised_eirp,
    turns_mhz=lambda _: (20, 48, 300, 6000),
)
ISED_6_EIRP = ISED_5_EIRP._replace(
    citation="RSS-102 Issue 6, 6.6",
    checked="The values are those of Issue 5; that Issue 6 keeps them is from memory.",
    confirmed=False,
)
ISED_4_EIRP = ISED_5_EIRP._replace(
    citation="RSS-102 Issue 4, 2.5.2",
    description="EIRP of at most 2.5 W below 1.5 GHz, and 5 W from there up; from 20 cm.",
    checked="From memory.",
    threshold_mw=thresholds.ised_4_eirp,
    turns_mhz=lambda _: (1500,),
    confirmed=False,
)
ISED_5_SAR = ExemptionRoute(
    id="ised-sar",
    title="SAR exemption",
    citation="RSS-102 Issue 5, 2.5.1, Table 1",
    description="The greater of conducted power and EIRP against a table by frequency and distance; "
    "1 mW for implants and from 6 to 30 GHz. Closer than 20 cm.",
    checked="From memory, but for the cell at 2450 MHz and 5 mm.",
    compares=("conducted", "EIRP"),
    threshold_mw=thresholds.ised_5_sar,
    turns_mhz=lambda _: (*thresholds.SAR_TABLE_MHZ, 6000),
    caveats=lambda frequency_mhz, _: (notes.EXTRAPOLATED,) if 5800 < frequency_mhz <= 6000 else (),
    confirmed=False,
)
ISED_6_SAR = ISED_5_SAR._replace(
    citation="RSS-102 Issue 6, 6.3, Table 11", threshold_mw=thresholds.ised_6_sar
)
EN_62479 = ExemptionRoute(
    id="en-62479",
    title="Low-power exclusion",
    citation="EN 62479:2010",
    description="The greater of conducted power and EIRP against 20 mW (limbs 40 mW up to 10 GHz; "
    "workers five times as much); 10 MHz to 300 GHz, at any distance.",
    checked="From memory.",
    compares=("conducted", "EIRP"),
    threshold_mw=thresholds.en_62479,
    confirmed=False,
)
