"""What one heading means."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from mpe_bench.exposure.emission import Population

POWER_UNITS = ("dBm", "dBW", "mW", "W", "kW", "uW", "MW")
DENSITY_UNITS = ("mW/cm2", "W/m2", "uW/cm2", "mW/m2")
FREQUENCY_UNITS = ("MHz", "GHz", "kHz", "Hz")
DISTANCE_UNITS = ("cm", "mm", "m", "in", "ft")
FIELD_UNITS = ("dBuV/m", "V/m", "mV/m", "uV/m")
GAIN_UNITS = ("dBi", "dBd", "numeric")
SHARE_UNITS = ("%", "fraction")

# Every role, with the units that it takes.
ROLES: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("radio", "mode", "channel", "origin", "assumed", "simulated", "ignore"), ()),
    **dict.fromkeys(("setting", "conditions"), ()),
    **dict.fromkeys(("rules", "population", "verdict", "count", "exemption"), ()),
    "chain": ("0", "1"),  # what the first chain is called
    **dict.fromkeys(("frequency", "frequency-high", "band"), FREQUENCY_UNITS),
    **dict.fromkeys(("power", "total", "target", "tune-up", "eirp", "erp"), POWER_UNITS),
    **dict.fromkeys(("uncertainty", "loss", "margin"), ("dB",)),
    "tolerance": ("dB", "%"),
    **dict.fromkeys(("gain", "max-gain"), GAIN_UNITS),
    "duty": (*SHARE_UNITS, "dB"),
    "ratio": SHARE_UNITS,
    "field": FIELD_UNITS,
    **dict.fromkeys(("distance", "safe-distance", "field-distance"), DISTANCE_UNITS),
    "density": DENSITY_UNITS,
    "limit": (*DENSITY_UNITS, "V/m"),
}


class HeadingMeaning(NamedTuple):
    """What a heading says that its column holds."""

    role: str | None = None
    units: tuple[str, ...] = ()  # two where each cell holds two values
    chain: str | None = None  # as the heading names it: "1", "b", "aux"
    weak: bool = False  # takes the role only if no other column does
    stem: str = ""  # the heading without its unit
    rules: str | None = None
    population: Population | None = None
    distance: str | None = None  # of "S at 20 cm"

    @property
    def unit(self) -> str | None:
        return self.units[0] if self.units else None

    @property
    def usual_unit(self) -> str | None:
        return next(iter(ROLES[self.role or "ignore"]), None)


_PER = r"(?:\s*/\s*|\s+per\s+|\s)"
_SQUARED = r"\s*\^?\s*2"
_UNITS = {
    "mW/cm2": rf"mw{_PER}cm{_SQUARED}",
    "uW/cm2": rf"uw{_PER}cm{_SQUARED}",
    "mW/m2": rf"mw{_PER}m{_SQUARED}",
    "W/m2": rf"w{_PER}m{_SQUARED}",
    "dBuV/m": rf"db\s?uv{_PER}m",
    "mV/m": rf"mv{_PER}m",
    "uV/m": rf"uv{_PER}m",
    "V/m": rf"v{_PER}m",
    "A/m": rf"a{_PER}m",
    "dBm/Hz": r"dbm\s*/\s*\d*\s*[km]?hz",  # a spectral density is not a power
    **{unit: unit.lower() for unit in ("dBm", "dBW", "dBi", "dBd", "dB", "kW", "uW", *FREQUENCY_UNITS)},
    "mW": "mw|milliwatts?",
    "cm": "cm",
    "mm": "mm",
    "ft": "ft|feet",
    "W": r"watts?|w(?=\s*(?:[)\]]|$))",
    "m": r"met(?:er|re)s?|m(?=\s*(?:[)\]]|$))",
    "in": r"inch(?:es)?|in(?=\.?\s*(?:[)\]]|$))",
    "%": "percent|pct",
    "numeric": r"numeric(?:al)?|linear",
}
_UNIT = re.compile("(?<![a-z])(?:" + "|".join(f"({spelling})" for spelling in _UNITS.values()) + ")(?![a-z])")
_AT = re.compile(r"(?:@|\bat\b|\b[rd]\s*=)\s*(\d+(?:[.,]\d+)?\s*(?:cm|mm|m|in|ft))\b")
CHAIN_WORD = r"(?:chain|ant|antenna|port|path|core|tx|rf)"
_CHAIN = re.compile(rf"\b{CHAIN_WORD} (?:no )?(\d{{1,2}}|[a-h])\b|\b(main|aux)\b")
_SUM = rf"\b(total|sum|summed|combined|composite|aggregate)\b|\b{CHAIN_WORD} (\d+|[a-h]) \+"
_TUNE_UP_LIMIT = re.compile(r"\btune ?up (\w+ )?limit|\blimit of (the )?tune ?up")

# A role, words that name it, and whether that is only a fallback. The first that fits the unit wins.
_WORDS = [
    (role, re.compile(words), weak)
    for role, words, weak in (
        ("ignore", r"^evaluated frequency$", False),  # of our own export
        ("tune-up", r"^evaluated$", False),
        ("uncertainty", r"uncertaint", False),
        ("margin", r"\bmargin\b", False),
        ("ratio", r"\bratio\b|\b(of|to) (the )?(\w+ )?limit\b|^(s|pd|mpe) limit %", False),
        ("exemption", r"\b(thresholds?|exclusion|exemption|sar|pth)\b", False),
        (
            "safe-distance",
            r"\b(safe|safety|compliance|required) (\w+ )?(distance|separation)|boundary",
            False,
        ),
        ("safe-distance", r"\bcalculated (\w+ )?distance|\bdistance (to|for|at)\b.*\blimit", False),
        ("limit", r"\blimits?\b|\breference level", False),
        ("ignore", r"^(?!.*\b(incl|with|plus)).*\b(error|drift|stability)$", False),
        ("ignore", r"\b(consumption|rssi|sensitivity|phase noise)\b|^dc (input )?power", False),
        ("ignore", r"^freq\w* (tol\w*|offset|accuracy)\b|\b(ppm|ppb|[rv]bw)\b", False),
        ("ignore", r"^power (supply|source|adapter)\b", False),
        ("setting", r"^((test|software|sw|tx|rf|level) )*setting$", False),
        ("setting", r"\b(power|pwr) (level )?(settings?|set|index)\b|\bsetting (of )?(\w+ )?power$", False),
        ("conditions", r"^conditions$", False),
        ("ignore", r"\b(limits?|setting|set|index|bandwidth|bw|obw|psd|backoff|back off|deviation)\b", False),
        ("max-gain", r"\b(allow\w*|permi\w*)\b.*\bgain\b|\bgain\b.*\b(allow\w*|permi\w*)", False),
        ("duty", r"\bduty\b|^(source based )?time averaging$", False),
        ("tolerance", r"\btol(erance)?\b|\btune ?up\b|\baccuracy\b", False),
        ("eirp", r"\be ?i ?r ?p\b|\bp ?i ?r ?e\b", False),
        ("erp", r"\be ?r ?p\b|\beffective radiated\b", False),
        ("eirp", r"\bradiated\b", True),
        ("tune-up", r"\bmax\w*\b.*\b(tune ?up|tolerance)|\btune ?up\b.*\b(max|upper|limit)", False),
        ("tune-up", r"\b(incl\w*|with|plus) (\w+ )?(tune ?up|tolerance)", False),
        ("target", r"\b(tune ?up|target|nominal|rated|declared|tolerance)\b", False),
        ("gain", r"\bgains?\b|^g$|\bantenna minus\b", False),
        ("loss", r"\b(loss|losses|attenuation)\b", False),
        ("field-distance", r"\b(measur\w+|test|field) distance\b", False),
        ("safe-distance", r"\b(mpe|min\w*) (\w+ )?(distance|separation)\b", True),
        ("distance", r"\b(distance|separation|dist)\b|^[dr]$", False),
        ("density", r"\bdensity\b|^(s|pd|mpe)$", False),
        ("ignore", r"\bdensity\b", False),  # in a unit of power, it is a spectral one
        ("frequency-high", r"^freq\w* (high|upper|to|stop|end)$|^(high|upper|stop|end) freq\w*$", False),
        ("band", r"\bbands?\b|\bfreq\w* range\b", False),
        ("frequency", r"\b(freq\w*|frecuencia)\b|^fc?$", False),
        ("count", rf"\b(number|no|num|qty) (of )?{CHAIN_WORD}s\b|^n ?(tx|ant)$", False),
        ("count", rf"^((tx|transmit|active) )?(chains|antennas|{CHAIN_WORD} count)$", False),
        ("total", _SUM, False),
        ("total", r"\b(results?|mimo)\b(?!.*\b(chain|ant|antenna|port)\b)", True),
        ("power", r"\b(power|pwr|pout|output|conducted|leistung|puissance|potencia)\b|^p\b", False),
        ("channel", r"\b(channels?|chan|ch|kanal|canal)\b", False),
        ("chain", rf"^((tx|rf|test) )?{CHAIN_WORD}( (port|chain))?( (no|nr|number|id))?$", False),
        ("mode", r"\b(modes?|modus)\b", False),
        ("radio", r"^(radio|transmitter|module)( name)?$", False),
        ("mode", r"\b(modulation|standard|protocol|technology|config\w*)\b", True),
        ("population", r"\b(population|tier|environment)\b|^exposure (category|condition)$", False),
        ("rules", r"^(rules?|rule set|regulation)$", False),
        ("verdict", r"\b(verdict|results?|pass|conclusion|complies|compliant|compliance)\b", False),
        ("origin", r"^origin$", False),
        ("assumed", r"^assumed$", False),
        ("simulated", r"^simulated$", False),
    )
]
# What a column is when only its unit speaks.
_BY_UNIT = {unit: role for role in ("frequency", "power", "gain", "density", "field") for unit in ROLES[role]}
_RULES = (
    ("fcc", r"\b(fcc|usa?)\b"),
    ("ised-4", r"\bissue [234]\b"),
    ("ised-5", r"\bissue 5\b"),
    ("ised-6", r"\b(ised|ic|rss|canad\w+)\b"),
    ("eu", r"\b(eu|ce|etsi|europe\w*)\b"),
)


@lru_cache(maxsize=4096)
def meaning_of(heading: str) -> HeadingMeaning:
    text = unicodedata.normalize("NFKC", heading[:300]).replace("μ", "u").replace("_", " ")
    text = re.sub(r"(?<=[a-z]{2})(?=dB|mW|[AC-Z])", " ", text).lower()  # PowerdBm, FrequencyMHz
    text = re.sub(r"</?su[bp]>|[*†‡]+$", "", text)
    text = re.sub(r"/\s*(?=(mpe |fcc )?limit)", " to ", text)  # a ratio, not a limit
    at = _AT.search(text)
    text = _AT.sub(" ", text)
    text = re.sub(r"(?<![a-z\d])\d[\d.]*\s*[gm]hz\b", " ", text)  # a band or a bandwidth, not a unit
    names = list(_UNITS)
    units = [names[(found.lastindex or 1) - 1] for found in _UNIT.finditer(text)]
    if "%" in text:
        units.append("%")
    if re.search(r"\bMW\b(?! ?/)", heading):  # megawatts, unless capitals hide the difference
        units = [unit for unit in units if unit != "mW"] + ([] if heading.isupper() else ["MW"])
    stem = words_of(_UNIT.sub(" ", text)).removesuffix(" in")
    role, weak = _role(stem, units)
    chain = chain_named(stem) if role in (None, "power", "gain", "target", "tune-up") else None
    if chain and role is None and (not units or units == ["dB"]):
        role = "power"
    if role == "gain" and units == ["dB"]:
        units = ["dBi"]
    return HeadingMeaning(
        role=role,
        units=tuple(dict.fromkeys(units)),
        chain=chain,
        weak=weak,
        stem=stem,
        rules=rules_named(stem),
        population=population_named(stem),
        distance=at and at[1],
    )


def words_of(text: str) -> str:
    """Lower case, without accents and punctuation, and with numbers set apart."""
    plain = "".join(
        char for char in unicodedata.normalize("NFKD", text.lower()) if not unicodedata.combining(char)
    )
    return " ".join(re.findall(r"[^\W\d_]+|\d+|\+", plain))


@lru_cache(maxsize=4096)
def chain_named(words: str) -> str | None:
    found = _CHAIN.search(words)
    return found[1] or found[2] if found else None


def is_power_step(words: str) -> bool:
    """Without a unit, "Power level" and "Power class" count steps."""
    return re.search(r"\b(level|class|code|step|mode)\b", words) is not None


def rules_named(words: str) -> str | None:
    """The rule set that some words name, if they name only one country's."""
    named = [rules for rules, pattern in _RULES if re.search(pattern, words)]
    return named[0] if len({rules.partition("-")[0] for rules in named}) == 1 else None


def population_named(words: str) -> Population | None:
    general = re.search(r"\b(general|public|uncontrolled)\b", words)
    occupational = re.search(r"\b(occupational|controlled|workers?)\b", words)
    if bool(general) == bool(occupational):
        return None
    return "general" if general else "occupational"


def _role(stem: str, units: list[str]) -> tuple[str | None, bool]:
    if (not units or set(units) & set(POWER_UNITS)) and _TUNE_UP_LIMIT.search(stem):
        return "tune-up", False
    for role, words, weak in _WORDS:
        if words.search(stem) and _fits(role, stem, units):
            return role, weak or (role == "power" and not units and is_power_step(stem))
    # In kHz, with no word for frequency, it is more often a width or a deviation than the channel.
    return (_BY_UNIT.get(units[0]), units[0] in ("kHz", "Hz")) if units else (None, False)


def _fits(role: str, stem: str, units: list[str]) -> bool:
    if role in ("ignore", "exemption", "margin"):
        return True
    if role == "setting":  # some firmware is set in dBm
        return units in ([], ["dBm"])
    if not units:
        if role == "tolerance":
            return "tol" in stem and not re.search("power|max", stem)
        return role != "total" or bool(re.search(_SUM, stem))
    if units[0] == "dB" and role in ("gain", "power", "total", "target", "tune-up", "eirp", "erp"):
        return role == "gain" or not re.search(r"\b(factor|offset|correction|loss)\b", stem)
    return units[0] in ROLES[role]
