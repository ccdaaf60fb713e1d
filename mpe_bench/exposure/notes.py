"""Everything that the engine has to say. No text holds a result's own figures, so reports can group them."""

from functools import cache

from mpe_bench.core.note import Note

# Power and gain

NO_POWER = Note("no-power", "There is no valid reading or declared power to evaluate.")
LOWER_BOUND = Note(
    "lower-bound",
    "A chain has no valid reading. The figures are a lower bound, so they can show a failure but not a pass.",
    True,
)
NO_TOLERANCE = Note("no-tolerance", "No tune-up tolerance is declared, so none is added.")
NO_GAIN = Note("no-gain", "No antenna gain is stated, so there is no EIRP and no power density.", True)
NO_CONDUCTED = Note(
    "no-conducted-power",
    "Only the radiated power is known. Exemptions that compare conducted power need the antenna gain.",
)
DERIVED_CONDUCTED = Note(
    "derived-conducted-power", "The conducted power is derived from the radiated power and the stated gain."
)
LOW_DIRECTIONAL_GAIN = Note(
    "low-directional-gain",
    "The stated directional gain is used, but it is below what the antennas and their combining imply.",
    True,
)
GAIN_RAISED = Note(
    "gain-raised",
    "The gain used is above the KDB 662911 figure, which assumes equal power on every chain.",
)
EIRP_DECIDES = Note(
    "declared-eirp",
    "The declared radiated power is used, because the conducted power and the gain do not give a higher one.",
)


@cache
def above_tune_up(chain: int) -> Note:
    text = f"Chain {chain} measures above the declared tune-up maximum, and is evaluated as measured."
    return Note("above-tune-up", text, True)


@cache
def below_tune_up(chain: int) -> Note:
    text = f"Chain {chain} measures more than 2 dB under the declared tune-up maximum"
    return Note("below-tune-up", f"{text}: check its setting and cable.", True)


@cache
def invalid(what: str) -> Note:
    return Note("invalid-input", f"The {what} is not usable, so nothing is evaluated.", True)


# Rules

OUTSIDE_TABLE = Note(
    "outside-table", "The frequency, or part of its range, is outside the limit table.", True
)
GENERAL_ONLY = Note(
    "unii-occupational",
    "U-NII devices must meet the general population limits (47 CFR 15.407(f)), "
    "but the occupational tier is used.",
    True,
)
PEAK_NOT_COVERED = Note(
    "peak-not-covered",
    "The peak is over 1000 times the limit or threshold for the average. These rules also limit pulses, "
    "which can't be evaluated here: check the official text.",
    True,
)
PULSE_LIMIT = Note(
    "peak-limit",
    "The limit on pulses decides: 1000 times the limit on the average, or less below 10 MHz. "
    "It is shown multiplied by the duty cycle.",
)
PEAK_LIMIT = Note(
    "peak-limit",
    "The limit for nerve stimulation allows no time averaging, so it is shown multiplied by the duty cycle.",
)
LIMB_FACTOR = Note(
    "unconfirmed-table",
    "The factor of 2.5 for limbs is not in the CFR and is not confirmed: check the text of KDB 447498 D04.",
    True,
)
EXTRAPOLATED = Note(
    "extrapolated-threshold",
    "The exemption table ends at 5800 MHz. It is extrapolated above that, which lowers the threshold.",
    True,
)


@cache
def superseded(title: str, successor: str) -> Note:
    return Note("superseded-rules", f"{title} is superseded. A new filing needs {successor}.")


@cache
def unconfirmed(what: str) -> Note:
    text = f"This rests on {what}, not confirmed against a source: check the official text."
    return Note("unconfirmed-table", text, True)


# Reported SAR

REPORTED_SAR = Note(
    "reported-sar",
    "The verdict is based on a SAR that the applicant reports and that was not checked here. It must have "
    "been measured at this distance or closer, over 1 g (limbs: 10 g), and scaled to the tune-up maximum.",
    True,
)
SAR_NOT_USED = Note(
    "sar-not-used",
    "The reported SAR is not used here. It counts only under the FCC rule sets, closer than 20 cm, "
    "and from 0.1 MHz to 6 GHz.",
)
SAR_OVER_LIMIT = Note(
    "sar-over-limit",
    "The reported SAR is over the FCC's limit, so no pass is given. Check it against the limit that applies.",
    True,
)

# Verdicts

NEEDS_SAR = Note(
    "needs-sar",
    "Closer than 20 cm, the power density cannot show compliance. No exemption applies, so SAR must be "
    "evaluated.",
    True,
)
NEEDS_NEAR_FIELD = Note(
    "needs-near-field",
    "Closer than 20 cm, the far-field formula cannot show compliance. No exemption applies, so above 6 GHz "
    "a near-field power density evaluation is needed.",
    True,
)
UNDER_5MM = Note(
    "under-5-mm",
    "The SAR-based exemption starts at 5 mm. Filings commonly state 5 mm for a device that is closer.",
)
NERVE_STIMULATION = Note(
    "nerve-stimulation",
    "Below 10 MHz an exemption is not enough: nerve stimulation is assessed separately.",
    True,
)
REACTIVE_ZONE = Note(
    "reactive-near-field",
    "The distance is inside λ/2π, where the far-field formula is not dependable. "
    "Measure the fields, state a greater distance, or give a reason in accept_far_field.",
    True,
)
EXEMPT_IN_REACTIVE_ZONE = Note(
    "exempt-in-near-field",
    "The distance is inside λ/2π, so the verdict is based on the exemption and not on the power density.",
)
WITHIN_UNCERTAINTY = Note("within-uncertainty", "The margin is no greater than the measurement uncertainty.")
UNCERTAINTY_PENALTY = Note(
    "uncertainty-penalty",
    "With an uncertainty u above 30 %, EN 62311 divides the limit by 0.7 + u, and that limit is not met. "
    "Reduce the uncertainty, or check the official text.",
    True,
)
PRESCRIBED_ROUNDING = Note(
    "prescribed-rounding",
    "The rule prescribes rounding. Without that rounding, the verdict would be different.",
)


@cache
def far_field_accepted(reason: str) -> Note:
    text = f"The distance is inside λ/2π. The far-field figure is accepted for this reason: {reason}"
    return Note("far-field-accepted", text, True)


# Radios that transmit together

MEMBER_UNDECIDED = Note(
    "member-undecided", "A radio of this group is incomplete or inconclusive, so the group is too."
)
ONE_MW_SUM = Note("one-mw-sum", "The radios' powers add up to less than 1 mW (47 CFR 1.1307(b)(3)(ii)(A)).")
CONSERVATIVE_SUM = Note(
    "conservative-sum",
    "Outside the FCC rules, the exemptions define no sum for several radios. "
    "To be safe, the radios' shares of their thresholds are added.",
)
ESTIMATED_SAR_SUM = Note(
    "unconfirmed-table",
    "This sum adds each SAR over its limit and each power density over its limit. A SAR that is not reported "
    "is estimated as in KDB 447498 D01 v06, 4.3.2. The method is from memory: check the official text.",
    True,
)
REPORTED_SAR_SUM = Note(
    "unconfirmed-table",
    "A reported SAR enters the sum of 47 CFR 1.1307(b)(3)(ii)(B) as its share of the SAR limit. "
    "That term is from memory: check the official text.",
    True,
)
SUM_NOT_EXEMPT = Note(
    "sum-not-exempt",
    "Together the radios are not exempt: their simultaneous SAR or near field must be evaluated.",
    True,
)
NO_TERM = Note(
    "no-term-in-sum",
    "A radio is exempt only by the 1 mW route, which cannot be used in a sum. To be added in another way, "
    "it needs its antenna gain. It also needs a distance of at least 5 mm (0.3 to 6 GHz), a distance "
    "outside λ/2π, or (from 20 cm) a reason in accept_far_field. Closer than 20 cm, a reported 'sar' can be "
    "added instead. Radios of at most 1 mW each are also exempt if 2 cm apart, which is not checked.",
    True,
)
STIMULATION_SUM = Note(
    "stimulation-sum",
    "Below 10 MHz, the radios' peak field strengths add linearly. Their sum may be over the limit, so "
    "assess nerve stimulation separately.",
    True,
)
