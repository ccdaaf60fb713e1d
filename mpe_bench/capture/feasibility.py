"""What the bench can't measure, refused before anything is keyed."""

from collections.abc import Callable, Iterable, Sequence

from mpe_bench.capture.keying import Radios
from mpe_bench.capture.plan import Leg
from mpe_bench.errors import InputError
from mpe_bench.exposure.emission import Note
from mpe_bench.inputs.bench import Bench
from mpe_instruments.errors import SetupError
from mpe_instruments.roles import Limits, RadioControl

MOST_SHOWN = 8


def check_limits(
    legs: Iterable[Leg], limits_of: Callable[[Leg], Limits] = lambda leg: leg.model.limits
) -> None:
    """Against a model's limits before connecting, and against its sensor's after."""
    problems = []
    for leg in legs:
        limits = limits_of(leg)
        if problem := _beyond(leg, limits):
            what = f"{leg.model.name} with {limits.sensor}" if limits.sensor else leg.model.name
            problems.append(f"{leg}: '{leg.path.instrument}' ({what}) {problem}")
    _refuse(problems)


def _beyond(leg: Leg, limits: Limits) -> str | None:
    signal = leg.signal
    if signal.method not in limits.methods:
        return f"has no method '{signal.method}', only {' and '.join(sorted(limits.methods))}"
    if limits.min_mhz is not None and signal.frequency_mhz < limits.min_mhz:
        return f"starts at {limits.min_mhz:g} MHz, above the frequency of {signal.frequency_mhz:g} MHz"
    if limits.max_mhz is not None and signal.frequency_mhz > limits.max_mhz:
        return f"ends at {limits.max_mhz:g} MHz, below the frequency of {signal.frequency_mhz:g} MHz"
    if leg.model.role == "analyser" and signal.bandwidth_mhz is None:
        return "needs the mode's 'bandwidth' to set its span"
    widest_mhz = limits.max_peak_bandwidth_mhz
    if signal.method == "peak" and widest_mhz and (signal.bandwidth_mhz or 0) > widest_mhz:
        return f"can follow a peak up to {widest_mhz:g} MHz wide, not {signal.bandwidth_mhz:g} MHz"
    if signal.expected_dbm is not None and limits.max_dbm is not None:
        highest_dbm = signal.expected_dbm + (leg.channel.emission.tolerance_db or 0.0)
        if highest_dbm > limits.max_dbm:
            return (
                f"would get {highest_dbm:.1f} dBm, above its maximum input of {limits.max_dbm:g} dBm: "
                "add an attenuator"
            )
    return None


def check_keying(legs: Iterable[Leg], bench: Bench, radios: Radios, *, trimming: bool = False) -> None:
    """Each channel must get commands of its own, or one channel would be measured in another's name."""
    problems = []
    sent: dict[tuple[object, ...], Leg] = {}
    for leg in legs:
        emission = leg.channel.emission
        control, kind = radios.control(leg), bench.control(emission.radio).kind
        transmission = leg.transmission(control.per_chain, "0" if trimming else None)
        try:
            commands = control.describe(transmission)
            if trimming and not _sends_setting(control, leg):
                problems.append(f"{emission.radio}: its {kind} control doesn't send the radio's {{setting}}")
        except SetupError as error:
            problems.append(f"{emission}: {error}")
            continue
        other = sent.setdefault((control, emission.radio, emission.mode, commands), leg)
        if other.point.channel != leg.point.channel:
            problems.append(
                f"{emission}: 'start' sends the same as for channel {other.channel.emission.channel}. "
                "Put {frequency_mhz} or {channel} in it"
            )
        if (
            emission.duty_cycle < 1
            and bench.method == "average"
            and leg.model.role == "meter"
            and (leg.channel.test_duty_cycle or control.duty_cycle(transmission)) is None
        ):
            problems.append(
                f"{emission.radio} {emission.mode} has a 'duty_cycle' under 100 %, so an average meter needs "
                "its 'test_duty_cycle' (100 % for a continuous test signal), lest it be credited twice"
            )
    _refuse(problems)


def require_no_operator(legs: Iterable[Leg], bench: Bench) -> None:
    for leg in legs:
        if leg.path.by_hand:
            need = f"to move {leg.selector}", "give each chain a switch port or an input of its own"
        elif bench.control(leg.channel.emission.radio).kind == "manual":
            need = f"to key {leg.channel.emission.radio}", "give the bench file a 'dut' control"
        else:
            continue
        raise InputError(
            f"this bench needs an operator {need[0]}, and there is none. "
            f"Run at a terminal without --no-input, or {need[1]}"
        )


def blind_spots(legs: Sequence[Leg], bench: Bench, radios: Radios) -> list[Note]:
    """What could go wrong with this plan that no guard would see."""
    notes = []
    guarded = {leg.channel.emission.radio for leg in legs if leg.target_dbm is not None}
    emissions = (leg.channel.emission for leg in legs if leg.target_dbm is None)
    unguarded = dict.fromkeys(e.radio + f" {e.mode}" * (e.radio in guarded) for e in emissions)
    if unguarded:
        text = (
            f"No target is declared for {', '.join(unguarded)}, so a reading a few dB low can't be detected."
        )
        notes.append(Note("no-target", text))
    sent: dict[tuple[object, ...], Leg] = {}
    for leg in legs:
        control, emission = radios.control(leg), leg.channel.emission
        commands = control.describe(leg.transmission(control.per_chain, leg.channel.setting or "0"))
        other = sent.setdefault((control, commands), leg).channel.emission
        if leg.channel.setting and not _sends_setting(control, leg):
            text = f"{emission.radio} has a setting, but its control doesn't send {{setting}}."
            notes.append(Note("setting-not-sent", text, True))
        if (other.radio, other.mode) != (emission.radio, emission.mode):
            text = (
                f"{other.radio} {other.mode} and {emission.radio} {emission.mode} are keyed by the same "
                "commands, so the radio can't tell them apart."
            )
            notes.append(Note("same-commands", text, True))
    for radio, paths in bench.paths.items():
        used = {leg.point.chain for leg in legs if radio in (None, leg.channel.emission.radio)}
        if used and len(paths) > max(used) + 1:
            text = (
                f"The bench has {len(paths)} chains, but {radio or 'the device'} uses none above {max(used)}."
            )
            notes.append(Note("unused-chains", text))
    return list(dict.fromkeys(notes))


def _sends_setting(control: RadioControl, leg: Leg) -> bool:
    one, other = (control.describe(leg.transmission(control.per_chain, value)) for value in ("0", "1"))
    return one != other


def _refuse(problems: Sequence[str]) -> None:
    if distinct := list(dict.fromkeys(problems)):
        more = [f"and {len(distinct) - MOST_SHOWN} more"] if len(distinct) > MOST_SHOWN else []
        raise InputError("\n  ".join(["the bench can't measure this plan:", *distinct[:MOST_SHOWN], *more]))
