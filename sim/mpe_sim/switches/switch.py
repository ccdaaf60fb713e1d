"""What every switch shares: relays that move, or stick."""

from collections.abc import Callable

from mpe_sim.rf import ChainOnChannel
from mpe_sim.twin import Twin

SETTLE_TIME_S = 0.025
Positions = dict[str, int]


class Relays:
    """Where each relay stands. One that was never set stands at 0.

    `connects` says whether a port, as a bench file names it, is through. It raises
    ValueError for a port that the switch lacks.
    """

    def __init__(self, switch: Twin, connects: Callable[[Positions, str], bool], left_at: Positions) -> None:
        self.positions = left_at
        self._switch = switch
        self._connects = connects
        self._paths = [path for path in switch.rf.spec.paths if path.switch == switch.name]
        for path in self._paths:
            connects(left_at, path.port or "")
        switch.rf.wiring.switches[switch.name] = lambda port: connects(self.positions, port)

    def move(self, changes: Positions) -> None:
        if all(self.positions.get(relay, 0) == position for relay, position in changes.items()):
            return
        switch, wanted = self._switch, self.positions | changes
        switch.hold(switch.now() + switch.chore_time_s(SETTLE_TIME_S))
        faults = switch.rf.scenario.faults
        if faults and switch.rf.draw("stuck-switch", switch.name, self._reached(wanted), switch.fault_rng):
            return
        self.positions = wanted
        switch.rf.switch_moved()

    def _reached(self, wanted: Positions) -> list[ChainOnChannel]:
        """The chains that a move would connect. The radio is off as a rule, so its last channel counts."""
        rf = self._switch.rf
        points = []
        for path in self._paths:
            port = path.port or ""
            if self._connects(wanted, port) and not self._connects(self.positions, port):
                channels = (rf.last_channel, *rf.spec.channels)
                if channel := next((c for c in channels if c and c.radio == path.radio), None):
                    points.append(ChainOnChannel(channel, path.chain))
        return points
