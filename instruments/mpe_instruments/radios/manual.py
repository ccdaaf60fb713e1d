"""A radio that the operator keys."""

from mpe_instruments.roles import Operator, Transmission


class ManualRadio:
    """A radio that the operator keys by hand."""

    def __init__(self, operator: Operator) -> None:
        self._operator = operator
        self._known_off = False

    @property
    def per_chain(self) -> bool:
        return False

    def describe(self, transmission: Transmission) -> tuple[str, ...]:
        return (describe_transmission(transmission),)

    def duty_cycle(self, transmission: Transmission) -> float | None:
        return None

    def connect(self) -> None:
        """There is nothing to connect to."""

    def start(self, transmission: Transmission) -> None:
        self._known_off = False
        self._operator.start_radio(transmission)

    def stop(self) -> None:
        if not self._known_off:  # nobody is asked twice
            self._operator.stop_radio()
            self._known_off = True

    def close(self) -> None:
        """There is nothing to close."""


def describe_transmission(transmission: Transmission) -> str:
    each = transmission
    parts = [f"{each.radio} {each.mode}", f"channel {each.channel} ({each.frequency_mhz:.10g} MHz)"]
    if each.bandwidth_mhz is not None:
        parts.append(f"{each.bandwidth_mhz:g} MHz wide")
    if each.phy is not None:
        parts.append(f"PHY {each.phy}")
    parts += [f"{name} {value}" for name, value in each.values]
    if each.setting is not None:
        parts.append(f"power setting {each.setting}")
    parts.append(f"chain{'s' if len(each.chains) > 1 else ''} {' and '.join(map(str, each.chains))}")
    return ", ".join(parts)
