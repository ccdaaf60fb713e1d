"""What the bench can't measure, refused before anything is keyed."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from mpe_bench.capture.keying import Radios
from mpe_bench.capture.plan import RoutedPoint
from mpe_bench.core.note import Note
from mpe_bench.errors import InputError
from mpe_bench.inputs.bench import Bench
from mpe_instruments.errors import SetupError
from mpe_instruments.model import Limit, exceeded_limit
from mpe_instruments.roles import Limits, RadioControl

MOST_SHOWN = 8
_BEYOND: dict[Limit, str] = {
    "cw_only": "is for CW only, and would misread bursts or a signal over 5 MHz wide: "
    "use an RMS or thermal sensor",
    "methods": "has no method '{signal.method}', only {methods}",
    "min_mhz": "starts at {limits.min_mhz:g} MHz, above the frequency of {signal.frequency_mhz:g} MHz",
    "max_mhz": "ends at {limits.max_mhz:g} MHz, below the frequency of {signal.frequency_mhz:g} MHz",
    "max_peak_bandwidth_mhz": "can follow a peak up to {limits.max_peak_bandwidth_mhz:g} MHz wide, "
    "not {signal.bandwidth_mhz:g} MHz",
}


def check_limits(
    points: Iterable[RoutedPoint],
    limits_of: Callable[[RoutedPoint], Limits] = lambda point: point.model.limits,
) -> None:
    """Against a model's limits before connecting, and against its sensor's after."""
    problems = []
    for point in points:
        limits = limits_of(point)
        if problem := _beyond(point, limits):
            what = f"{point.model.name} with {limits.sensor}" if limits.sensor else point.model.name
            problems.append(f"{point}: '{point.path.instrument}' ({what}) {problem}")
    _refuse(problems)


def _beyond(point: RoutedPoint, limits: Limits) -> str | None:
    signal = point.signal
    if limit := exceeded_limit(limits, signal):
        methods = " and ".join(sorted(limits.methods))
        return _BEYOND[limit].format(limits=limits, signal=signal, methods=methods)
    if point.model.role == "analyser" and signal.bandwidth_mhz is None:
        return "needs the mode's 'bandwidth' to set its span"
    if signal.expected_dbm is not None and limits.max_dbm is not None:
        highest_dbm = signal.expected_dbm + (point.channel.emission.tolerance_db or 0.0)
        if highest_dbm > limits.max_dbm:
            return (
                f"would get {highest_dbm:.1f} dBm, above its maximum input of {limits.max_dbm:g} dBm: "
                "add an attenuator"
            )
    return None


def check_keying(
    points: Iterable[RoutedPoint], bench: Bench, radios: Radios, *, trimming: bool = False
) -> None:
    """Each channel must get commands of its own, or one channel would be measured in another's name."""
    problems = []
    sent: dict[tuple[object, ...], RoutedPoint] = {}
    for point in points:
        emission = point.channel.emission
        control, kind = radios.control(point), bench.control(emission.radio).kind
        searched = trimming and point.channel.setting_range is not None
        transmission = point.transmission(control.per_chain, "0" if searched else None)
        try:
            commands = control.describe(transmission)
            if searched and not _sends_setting(control, point):
                problems.append(f"{emission.radio}: its {kind} control doesn't send the radio's {{setting}}")
        except SetupError as error:
            problems.append(f"{emission}: {error}")
            continue
        as_keyed = replace(point.signal, duty_cycle=control.duty_cycle(transmission))
        if exceeded_limit(point.model.limits, as_keyed) == "cw_only":
            problems.append(f"{point}: '{point.path.instrument}' ({point.model.name}) {_BEYOND['cw_only']}")
        other = sent.setdefault((control, emission.radio, emission.mode, commands), point)
        if other.channel_index != point.channel_index:
            problems.append(
                f"{emission}: 'start' sends the same commands as for channel "
                f"{other.channel.emission.channel}. "
                "Put {frequency_mhz} or {channel} in it"
            )
        if (
            emission.duty_cycle < 1
            and bench.method == "average"
            and point.model.role == "meter"
            and (point.channel.test_duty_cycle or control.duty_cycle(transmission)) is None
        ):
            problems.append(
                f"{emission.radio} {emission.mode} has a 'duty_cycle' under 100 %, so an average meter needs "
                "its 'test_duty_cycle' (100 % for a continuous test signal). "
                "Otherwise the duty cycle could be credited twice"
            )
    _refuse(problems)


def require_no_operator(points: Iterable[RoutedPoint], bench: Bench) -> None:
    for point in points:
        if point.path.by_hand:
            need = f"to move {point.selector}", "give each chain a switch port or an input of its own"
        elif bench.control(point.channel.emission.radio).kind == "manual":
            need = f"to key {point.channel.emission.radio}", "give the bench file a 'dut' control"
        else:
            continue
        raise InputError(
            f"this bench needs an operator {need[0]}, and there is none. "
            f"Run at a terminal without --no-input, or {need[1]}"
        )


def blind_spots(points: Sequence[RoutedPoint], bench: Bench, radios: Radios) -> list[Note]:
    """What could go wrong with this plan that no guard would see."""
    notes = []
    guarded = {point.channel.emission.radio for point in points if point.target_dbm is not None}
    emissions = (point.channel.emission for point in points if point.target_dbm is None)
    unguarded = dict.fromkeys(f"{e.radio} {e.mode}" if e.radio in guarded else e.radio for e in emissions)
    if unguarded:
        text = (
            f"No target is declared for {', '.join(unguarded)}, so a reading a few dB low can't be detected."
        )
        notes.append(Note("no-target", text))
    sent: dict[tuple[object, ...], RoutedPoint] = {}
    for point in points:
        control, emission = radios.control(point), point.channel.emission
        commands = control.describe(point.transmission(control.per_chain, point.channel.setting or "0"))
        other = sent.setdefault((control, commands), point).channel.emission
        if point.channel.setting and not _sends_setting(control, point):
            text = f"{emission.radio} has a setting, but its control doesn't send {{setting}}."
            notes.append(Note("setting-not-sent", text, True))
        for name, _ in point.channel.values:
            if not _sends_value(control, point, name):
                text = f"{emission.radio} has the value '{name}', but its control doesn't send {{{name}}}."
                notes.append(Note("value-not-sent", text, True))
        if (other.radio, other.mode) != (emission.radio, emission.mode):
            text = (
                f"{other.radio} {other.mode} and {emission.radio} {emission.mode} are keyed by the same "
                "commands, so the radio can't tell them apart."
            )
            notes.append(Note("same-commands", text, True))
    for radio, paths in bench.paths.items():
        used = {point.chain for point in points if radio in (None, point.channel.emission.radio)}
        if used and len(paths) > max(used) + 1:
            text = (
                f"The bench has {len(paths)} chains, but {radio or 'the device'} uses none above {max(used)}."
            )
            notes.append(Note("unused-chains", text))
    return list(dict.fromkeys(notes))


def _sends_setting(control: RadioControl, point: RoutedPoint) -> bool:
    one, other = (control.describe(point.transmission(control.per_chain, value)) for value in ("0", "1"))
    return one != other


def _sends_value(control: RadioControl, point: RoutedPoint, name: str) -> bool:
    sent = point.transmission(control.per_chain, point.channel.setting or "0")
    changed = tuple((each, f"{value}1" if each == name else value) for each, value in sent.values)
    try:
        return control.describe(replace(sent, values=changed)) != control.describe(sent)
    except SetupError:
        return True  # it has read the value


def _refuse(problems: Sequence[str]) -> None:
    if distinct := list(dict.fromkeys(problems)):
        more = [f"and {len(distinct) - MOST_SHOWN} more"] if len(distinct) > MOST_SHOWN else []
        raise InputError("\n  ".join(["the bench can't measure this plan:", *distinct[:MOST_SHOWN], *more]))
