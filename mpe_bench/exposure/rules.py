"""The rule sets. Table columns: from MHz, to MHz, E (V/m), H (A/m), S, averaging time (min); f is in MHz."""

from typing import Literal, NamedTuple

from mpe_bench.exposure import routes
from mpe_bench.exposure.emission import Population
from mpe_bench.exposure.limits import (
    W_M2_PER_MW_CM2,
    Law,
    LimitCurve,
    LimitRow,
    Piece,
    curve,
    peak_curve,
    table,
)
from mpe_bench.exposure.routes import ExemptionRoute

GROUND_REFLECTION = 2.56  # a field 1.6 times as strong
PULSE_FACTOR = 1000.0  # how far the density during a pulse may be above the limit on its average


class RuleSet(NamedTuple):
    """One regulator's limits and exemptions, in one edition."""

    id: str
    title: str
    citation: str
    checked: str  # how well the tables were checked
    density_unit: Literal["mW/cm²", "W/m²"]
    tables: dict[Population, tuple[LimitRow, ...]]
    routes: tuple[ExemptionRoute, ...] = ()
    shows_e_field: bool = False
    unconfirmed: tuple[Population, ...] = ()  # tables for which no source was seen
    superseded_by: str | None = None
    general_only_mhz: tuple[tuple[float, float], ...] = ()  # bands where no device may use the other tier
    full_reflection_below_mhz: float = 0.0  # where the ground counts 4 times
    stimulation_below_mhz: float = 0.0  # where nerve stimulation is limited as well as heating
    pulses: str = ""  # what the rules say of pulses; empty if they limit only the average
    pulse_factors: tuple[Piece, ...] = ()  # on the density limit; empty if that limit can't be evaluated
    sums_exemptions: bool = False  # the rule itself says how exempt sources add up
    takes_reported_sar: bool = False  # against the limits of 47 CFR 1.1310
    penalises_uncertainty: bool = False  # above 30 %, the limit is lowered

    def limit_mw_cm2(self, frequency_mhz: float, population: Population) -> float | None:
        """None outside the table."""
        return self.curve(population).at(frequency_mhz)

    def curve(self, population: Population) -> LimitCurve:
        return curve(self.tables[population], self.mw_cm2_per_unit)

    def peak_curve(self, population: Population) -> LimitCurve:
        """The limits that allow no averaging over time."""
        return peak_curve(self.tables[population], self.mw_cm2_per_unit, self.pulse_factors)

    def route(self, route_id: str) -> ExemptionRoute:
        return next(route for route in self.routes if route.id == route_id)

    def ground_reflection(self, frequency_mhz: float) -> float:
        return 4.0 if frequency_mhz < self.full_reflection_below_mhz else GROUND_REFLECTION

    @property
    def mw_cm2_per_unit(self) -> float:
        return 1.0 if self.density_unit == "mW/cm²" else 1 / W_M2_PER_MW_CM2


_PULSES_NOT_EVALUATED = (
    "These rules also limit pulses or brief exposures, which is not evaluated. "
    "A peak over 1000 times the limit is inconclusive."
)

_FCC = RuleSet(
    id="fcc",
    title="FCC",
    citation="47 CFR 1.1310(e)(1), Table 1; exemptions of 1.1307(b)(3)",
    checked="Every cell was compared with the CFR text of 2020.",
    density_unit="mW/cm²",
    tables={
        "general": table("""
            0.3    1.34    614     1.63    100      30
            1.34   30      824/f   2.19/f  180/f²   30
            30     300     27.5    0.073   0.2      30
            300    1500    -       -       f/1500   30
            1500   100000  -       -       1.0      30
        """),
        "occupational": table("""
            0.3    3       614     1.63    100      6
            3      30      1842/f  4.89/f  900/f²   6
            30     300     61.4    0.163   1.0      6
            300    1500    -       -       f/300    6
            1500   100000  -       -       5        6
        """),
    },
    routes=(routes.FCC_1MW, routes.FCC_SAR, routes.FCC_MPE),
    general_only_mhz=((5150, 5350), (5470, 5895), (5925, 7125)),  # U-NII, 47 CFR 15.407(f)
    sums_exemptions=True,
    takes_reported_sar=True,
)

_FCC_KDB_V06 = _FCC._replace(
    id="fcc-kdb-v06",
    title="FCC (KDB 447498 D01 v06)",
    citation="47 CFR 1.1310(e)(1), Table 1; SAR test exclusion of KDB 447498 D01 v06",
    routes=(routes.KDB_V06,),
    sums_exemptions=False,
)

_ISED_6 = RuleSet(
    id="ised-6",
    title="ISED RSS-102 Issue 6",
    citation="RSS-102 Issue 6 (December 2023); Health Canada Safety Code 6 (2015)",
    checked="S agrees with two transcriptions of Safety Code 6 and with published results; "
    "the standard itself was not seen. Most E and H cells are from memory.",
    density_unit="W/m²",
    tables={
        "general": table("""
            0.003   10      83              90                 -                 -
            0.1     10      -               0.73/f             -                 6
            1.1     10      87/√f           -                  -                 6
            10      20      27.46           0.0728             2                 6
            20      48      58.07/f^0.25    0.1540/f^0.25      8.944/√f          6
            48      300     22.06           0.05852            1.291             6
            300     6000    3.142·f^0.3417  0.008335·f^0.3417  0.02619·f^0.6834  6
            6000    15000   61.4            0.163              10                6
            15000   150000  61.4            0.163              10                616000/f^1.2
            150000  300000  0.158·√f        4.21e-4·√f         6.67e-5·f         616000/f^1.2
        """),
        "occupational": table("""
            0.003   10      170             180                -                 -
            0.1     10      -               1.6/f              -                 6
            1.29    10      193/√f          -                  -                 6
            10      20      61.4            0.163              10                6
            20      48      129.8/f^0.25    0.3444/f^0.25      44.72/√f          6
            48      100     49.33           0.1309             6.455             6
            100     6000    15.60·f^0.25    0.04138·f^0.25     0.6455·√f         6
            6000    15000   137             0.364              50                6
            15000   150000  137             0.364              50                616000/f^1.2
            150000  300000  0.354·√f        9.40e-4·√f         3.33e-4·f         616000/f^1.2
        """),
    },
    routes=(routes.ISED_6_EIRP, routes.ISED_6_SAR),
    stimulation_below_mhz=10,
    pulses=_PULSES_NOT_EVALUATED,
)

_ISED_5 = _ISED_6._replace(
    id="ised-5",
    title="ISED RSS-102 Issue 5",
    citation="RSS-102 Issue 5 (March 2015); Health Canada Safety Code 6 (2015)",
    routes=(routes.ISED_5_EIRP, routes.ISED_5_SAR),
    superseded_by=_ISED_6.title,
)

_ISED_4 = RuleSet(
    id="ised-4",
    title="ISED RSS-102 Issue 4",
    citation="RSS-102 Issues 2 to 4 (2005 to 2010); Health Canada Safety Code 6 (1999, 2009)",
    checked="Compared with the tables reprinted in three filings; the controlled tier with one.",
    density_unit="W/m²",
    tables={
        "general": table("""
            0.003   1       280       2.19        -          6
            1       10      280/f     2.19/f      -          6
            10      30      28        2.19/f      -          6
            30      100     28        0.073       -          6
            100     300     28        0.073       2          6
            300     1500    1.585·√f  0.0042·√f   f/150      6
            1500    15000   61.4      0.163       10         6
            15000   150000  61.4      0.163       10         616000/f^1.2
            150000  300000  0.158·√f  4.21e-4·√f  6.67e-5·f  616000/f^1.2
        """),
        "occupational": table("""
            0.003   1       600       4.9         -          6
            1       10      600/f     4.9/f       -          6
            10      30      60        4.9/f       -          6
            30      100     60        0.163       -          6
            100     300     60        0.163       10         6
            300     1500    3.54·√f   0.0094·√f   f/30       6
            1500    15000   137       0.364       50         6
            15000   150000  137       0.364       50         616000/f^1.2
            150000  300000  0.354·√f  9.4e-4·√f   3.33e-4·f  616000/f^1.2
        """),
    },
    routes=(routes.ISED_4_EIRP,),
    stimulation_below_mhz=10,
    pulses=_PULSES_NOT_EVALUATED,
    superseded_by=_ISED_6.title,
)

_EU = RuleSet(
    id="eu",
    title="EU",
    citation="Council Recommendation 1999/519/EC (public); ICNIRP 1998 (workers); method of EN IEC 62311",
    checked="The public table was compared with a national decree that carries it, the workers' S with "
    "a maker's manual. The workers' E and H are second-hand below 10 MHz and from memory above.",
    density_unit="W/m²",
    tables={
        "general": table("""
            0.1    0.15    87        5          -      6
            0.15   1       87        0.73/f     -      6
            1      10      87/√f     0.73/f     -      6
            10     400     28        0.073      2      6
            400    2000    1.375·√f  0.0037·√f  f/200  6
            2000   10000   61        0.16       10     6
            10000  300000  61        0.16       10     68/fGHz^1.05
        """),
        "occupational": table("""
            0.1    1       610       1.6/f      -      6
            1      10      610/f     1.6/f      -      6
            10     400     61        0.16       10     6
            400    2000    3·√f      0.008·√f   f/40   6
            2000   10000   137       0.36       50     6
            10000  300000  137       0.36       50     68/fGHz^1.05
        """),
    },
    routes=(routes.EN_62479,),
    shows_e_field=True,
    stimulation_below_mhz=10,
    pulses="During a pulse the density may be 1000 times the limit. Below 10 MHz the factor on the fields "
    "falls from 32 to 1.5 at 0.1 MHz. This is second-hand.",
    pulse_factors=(
        Piece(0.1, 10, Law(1.5**2 * 10**1.33, 1.33)),  # the square of 1.5·(f/0.1)^0.665
        Piece(0.1, 300_000, Law(PULSE_FACTOR, 0)),
    ),
    penalises_uncertainty=True,
)

_ICNIRP_2020 = RuleSet(
    id="icnirp-2020",
    title="ICNIRP 2020",
    citation="ICNIRP guidelines, 100 kHz to 300 GHz (2020): whole-body and peak reference levels",
    checked="The public S, the public row below 30 MHz and the peak levels agree with transcriptions; "
    "the rest is from memory.",
    density_unit="W/m²",
    tables={
        "general": table("""
            0.1   10      83         21         -      -
            0.1   30      300/f^0.7  2.2/f      -      30
            30    400     27.7       0.073      2      30
            400   2000    1.375·√f   0.0037·√f  f/200  30
            2000  300000  -          -          10     30
        """),
        "occupational": table("""
            0.1   10      170        80         -      -
            0.1   30      660/f^0.7  4.9/f      -      30
            30    400     61         0.16       10     30
            400   2000    3·√f       0.008·√f   f/40   30
            2000  300000  -          -          50     30
        """),
    },
    shows_e_field=True,
    unconfirmed=("occupational",),
    stimulation_below_mhz=10,
    pulses=_PULSES_NOT_EVALUATED,
)

_ARPANSA = _ICNIRP_2020._replace(
    id="arpansa",
    title="ARPANSA RPS S-1",
    citation="ARPANSA RPS S-1 (Rev. 1, 2021), which takes its reference levels from ICNIRP 2020",
)

_JAPAN = RuleSet(
    id="japan",
    title="Japan",
    citation="Radio Act Enforcement Regulations (general); "
    "Radio Radiation Protection Guidelines (controlled)",
    checked="The general table was compared with the ministry's text; its instantaneous row and the "
    "averaging time are second-hand. The controlled table is from memory.",
    density_unit="mW/cm²",
    tables={
        "general": table("""
            0.01  10      83        21        -       -
            0.1   3       275       2.18/f    -       6
            3     30      824/f     2.18/f    -       6
            30    300     27.5      0.0728    0.2     6
            300   1500    1.585·√f  √f/237.8  f/1500  6
            1500  300000  61.4      0.163     1       6
        """),
        "occupational": table("""
            0.01  10      170       80        -       -
            0.1   3       614       4.9/f     -       6
            3     30      1842/f    4.9/f     -       6
            30    300     61.4      0.163     1       6
            300   1500    3.54·√f   √f/106    f/300   6
            1500  300000  137       0.365     5       6
        """),
    },
    unconfirmed=("occupational",),
    full_reflection_below_mhz=76,
    stimulation_below_mhz=10,
)

RULE_SETS: dict[str, RuleSet] = {
    rule_set.id: rule_set
    for rule_set in (_FCC, _FCC_KDB_V06, _ISED_6, _ISED_5, _ISED_4, _EU, _ICNIRP_2020, _ARPANSA, _JAPAN)
}
ALIASES: dict[str, str] = {
    "ised": "ised-6",
    "sc6-2015": "ised-6",
    "ised-2": "ised-4",
    "ised-3": "ised-4",
    "sc6-1999": "ised-4",
    "sc6-2009": "ised-4",
}
