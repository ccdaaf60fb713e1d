"""What a radio really sends on a channel, given the scenario and its power setting."""

import math
from dataclasses import dataclass

from mpe_sim.levels import compress_dbm
from mpe_sim.spec import Amplifier, ChannelSpec, Fault, Scenario, Transmit

DEFAULT_RANGE_DB = 24.0
DEFAULT_HEADROOM_DB = 6.0


@dataclass(frozen=True)
class PowerScale:
    """What a firmware's power setting means. `default_code` is a number that stands for `default`."""

    db_per_unit: float
    default: float
    default_code: float | None = None

    def resolve(self, setting: float | None) -> float:
        return self.default if setting is None or setting == self.default_code else setting


def same_frequency(one_mhz: float, other_mhz: float) -> bool:
    return math.isclose(one_mhz, other_mhz, abs_tol=1e-6)


def applies(rule: Transmit | Fault, channel: ChannelSpec) -> bool:
    return (
        rule.radio in (None, channel.radio)
        and rule.mode in (None, channel.mode)
        and rule.channel in (None, channel.channel)
        and (rule.frequency_mhz is None or same_frequency(rule.frequency_mhz, channel.frequency_mhz))
    )


def of_chain(values: tuple[float, ...], chain: int, what: str) -> float:
    """One value serves all chains; several are indexed by chain number."""
    if len(values) == 1:
        return values[0]
    if chain >= len(values):
        raise ValueError(f"the scenario's {what} has {len(values)} values, so none for chain {chain}")
    return values[chain]


def setting_number(setting: str | float | None) -> float | None:
    """None for a setting that is absent or a word, such as "max"."""
    if not isinstance(setting, str):
        return setting
    try:
        number = float(int(setting, 16)) if setting.lower().startswith("0x") else float(setting)
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def rule_for(scenario: Scenario, channel: ChannelSpec) -> Transmit | None:
    return next((rule for rule in reversed(scenario.transmit) if applies(rule, channel)), None)


def duty_cycle(rule: Transmit | None, channel: ChannelSpec) -> float:
    return channel.duty_cycle if rule is None or rule.duty_cycle is None else rule.duty_cycle


def power_dbm(
    rule: Transmit | None,
    channel: ChannelSpec,
    chain: int,
    setting: str | float | None,
    scale: PowerScale | None = None,
) -> float:
    """The power during a burst, at the antenna port."""
    if rule:
        stated_dbm = of_chain(rule.power_dbm, chain, "power")
    else:
        stated_dbm = channel.power_dbm[channel.chains.index(chain)]
    asked = setting_number(channel.setting if setting is None else setting)
    if scale:
        asked = scale.resolve(asked)
    if rule and rule.amplifier:
        return _amplify(rule.amplifier, stated_dbm, asked)
    if amplifier := _default_amplifier(channel, scale, stated_dbm):
        compression_db = stated_dbm - _amplify(amplifier, stated_dbm, None)
        return _amplify(amplifier, stated_dbm, asked) + compression_db
    return stated_dbm


def _default_amplifier(channel: ChannelSpec, scale: PowerScale | None, stated_dbm: float) -> Amplifier | None:
    own = setting_number(channel.setting)
    saturation_dbm = stated_dbm + DEFAULT_HEADROOM_DB
    if channel.setting_range and own is None:
        least, most = channel.setting_range
        own = least + 0.75 * (most - least)
    if scale:
        return Amplifier(scale.resolve(own), scale.db_per_unit, saturation_dbm)
    if channel.setting_range is None or own is None:
        return None
    least, most = channel.setting_range
    step_db = DEFAULT_RANGE_DB / max(abs(most - least), DEFAULT_RANGE_DB)
    return Amplifier(own, math.copysign(step_db, most - least), saturation_dbm)


def _amplify(amplifier: Amplifier, stated_dbm: float, setting: float | None) -> float:
    change_db = 0.0 if setting is None else (setting - amplifier.setting) * amplifier.db_per_unit
    # No radio follows a wild setting, and the arithmetic would overflow.
    linear_dbm = stated_dbm + max(-200.0, min(change_db, 200.0))
    if amplifier.saturation_dbm is None:
        return linear_dbm
    return compress_dbm(linear_dbm, amplifier.saturation_dbm)
