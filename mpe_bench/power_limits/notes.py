"""All that the power limits have to say. No text holds a result's figures, so reports can group them."""

from collections.abc import Sequence
from functools import cache

from mpe_bench.core.note import Note

# Power and gain

NO_POWER = Note("no-power", "There is no valid reading or declared power to evaluate.")
LOWER_BOUND = Note(
    "lower-bound",
    "A chain has no valid reading. The figures are a lower bound, so they can show a failure but not a pass.",
    True,
)
NO_GAIN = Note(
    "power-needs-gain", "This power limit cannot be judged without the antenna gain: state 'antennas'.", True
)
LOW_DIRECTIONAL_GAIN = Note(
    "low-directional-gain",
    "The stated directional gain is used, but it is below what the antennas and their combining imply.",
    True,
)
CDD_DENSITY_GAIN = Note(
    "cdd-density-gain",
    "With 'cdd', the stated directional gain is used for the power only. The spectral density uses the "
    "higher gain calculated from the antennas. If the stated gain applies to both, write 'combining: "
    "correlated'.",
)
UNEQUAL_CHAINS = Note(
    "unequal-chains",
    "The stronger chain feeds the better antenna. The radiated power is added chain by chain, "
    "as the directional gain would give too little.",
)
TUNE_UP_OVER = Note(
    "tune-up-over-limit",
    "The measured power meets the power limit, but a unit at the tune-up maximum would not.",
    True,
)
WITHIN_UNCERTAINTY = Note("within-uncertainty", "The margin is no greater than the measurement uncertainty.")

# Detectors

NEEDS_PEAK = Note(
    "needs-peak",
    "The limit for a hopping system is on peak power, and this reading is not known to be a peak one. "
    "Measure with 'method: peak' in the bench file, or put 'peak' in the heading of the power column.",
    True,
)
DECLARED_AS_PEAK = Note(
    "declared-as-peak", "The limit is on peak power. The declared power is taken as the peak power."
)
PEAK_OVERSTATES = Note(
    "peak-overstates",
    "This peak reading is over the limit. The rule allows an average reading, which may be within it.",
    True,
)

# Density, and channels across a band's edge

PSD_NOT_MEASURED = Note(
    "psd-not-measured",
    "The power spectral density was not measured. The figure assumes a flat spectrum and the real one can "
    "only be higher. So it can show a failure but not a pass.",
)
PSD_LIKELY_OVER = Note(
    "psd-near",
    "Even a perfectly flat spectrum would be near the limit on spectral density, and a real one is higher. "
    "Measure the density.",
    True,
)
PSD_FROM_TRACE = Note(
    "psd-from-trace",
    "The spectral density comes from the trace of the power reading, not from the standard's own procedure.",
)
IN_ANY_WINDOW = Note(
    "power-in-window",
    "This limit is for the power in a stated width, such as any 5 MHz. The total power is over it, but an "
    "evenly filled channel would not be. Only the total is judged here: lower it, or show the power in that "
    "width by a separate measurement.",
    True,
)
STRADDLES = Note(
    "straddles-bands",
    "The channel lies in two bands, and each part has its own limit. The total is over one of them. "
    "Only the total is judged here: lower it until it meets both, "
    "or show each part by a separate measurement.",
    True,
)
SKYWARD = Note(
    "elevation-not-judged",
    "Outdoors, the EIRP more than 30° above the horizon must not exceed 21 dBm. The highest EIRP is above "
    "21 dBm, so you must show compliance with the antenna pattern. That is not judged here.",
    True,
)

# How well a rule is known


@cache
def _unconfirmed(what: str) -> Note:
    text = f"This rests on {what}, not confirmed against a source: check the official text."
    return Note("unconfirmed-table", text, True)


CDD_ARRAY = _unconfirmed("the array gain of KDB 662911 for cyclic delay on more than four antennas")
ETSI_ARRAY = _unconfirmed("the way in which the ETSI standards add chains and beamforming gain")


def unconfirmed(region: str) -> Note:
    return _unconfirmed(f"one of the {region} power limits")


@cache
def second_hand(region: str) -> Note:
    return Note(
        "second-hand-table",
        f"One of the {region} power limits was taken from a quotation, not from the official text.",
    )


@cache
def not_judged(citation: str, what: str) -> Note:
    return Note("not-judged", f"Not judged here under {citation}: {what}.")


# Keys that are not stated, and channels without a rule


def quoted(keys: Sequence[str], word: str = "and") -> str:
    *others, last = (f"'{key}'" for key in keys)
    return f"{', '.join(others)} {word} {last}" if others else last


@cache
def undecided(keys: tuple[str, ...]) -> Note:
    text = f"The verdict on power depends on what is not stated. State {quoted(keys)}."
    return Note("unstated-key", f"{text} The strictest case is shown.", True)


@cache
def holds_for_any(keys: tuple[str, ...]) -> Note:
    text = f"The power limits hold for any value of {quoted(keys)}. The strictest case is shown."
    return Note("any-value", text)


@cache
def fails_for_any(keys: tuple[str, ...]) -> Note:
    text = f"The power limits are exceeded for any value of {quoted(keys)}. The most lenient case is shown."
    return Note("any-value", text)


@cache
def no_rule(region: str, other_services: tuple[str, ...]) -> Note:
    text = f"No built-in {region} power limit covers the whole of this channel."
    if other_services:
        text += f" There is one for the 'service' {quoted(other_services, 'or')}."
    return Note("no-power-rule", f"{text} For another rule, state its limit in 'power_limit'.", True)


@cache
def no_rule_for_part(region: str, gaps_mhz: tuple[tuple[float, float], ...]) -> Note:
    gaps = " and ".join(f"{low_mhz:g}-{high_mhz:g}" for low_mhz, high_mhz in gaps_mhz)
    text = (
        f"No built-in {region} power limit covers {gaps} MHz. If the device does not transmit there, list "
        "only the ranges that it uses. For another rule, state its limit in 'power_limit'."
    )
    return Note("no-power-rule", text, True)


@cache
def not_covered(region: str, keys: tuple[str, ...], other_services: tuple[str, ...]) -> Note:
    text = f"The {region} rules for this band do not provide for a device with this {quoted(keys)}."
    if other_services:
        text += f" They do with the 'service' {quoted(other_services, 'or')}."
    return Note("device-not-covered", f"{text} Correct the device's keys, or leave the channel out.", True)


@cache
def own_limit_stands_in(region: str) -> Note:
    text = (
        f"No built-in {region} power limit covers the whole of this channel: 'power_limit' is used instead."
    )
    return Note("own-limit-stands-in", text)
