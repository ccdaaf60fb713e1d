"""Switches that take ROUTe:CLOSe: Keysight 11713 and 34980A, R&S OSP."""

import re
from abc import abstractmethod

from mpe_sim.rf import RfModel
from mpe_sim.scpi.errors import ScpiError
from mpe_sim.scpi.instrument import Call, ScpiInstrument, command
from mpe_sim.scpi.parser import split_outside
from mpe_sim.scpi.values import ON_OFF, Choice, Setting, whole
from mpe_sim.spec import InstrumentSpec
from mpe_sim.switches.switch import Positions, Relays
from mpe_sim.twin import Stage

Contact = tuple[str, int]
"""A relay and one of its positions."""


def _entries(channel_list: str) -> list[str]:
    if not (found := re.fullmatch(r"\(\s*@(.+)\)", channel_list)):
        raise ScpiError(-104)
    return split_outside(found[1].replace(" ", "").upper(), ",")


class RouteSwitch(ScpiInstrument):
    """A switch whose relays are named in channel lists."""

    stage = Stage.SWITCH

    def __init__(self, spec: InstrumentSpec, rf: RfModel) -> None:
        super().__init__(spec, rf)
        self.ports = [path.port or "" for path in rf.spec.paths if path.switch == spec.name]
        # The last user left the bench's last port selected.
        left_at = dict(contact for port in self.ports[-1:] for contact in self._port_contacts(port))
        self.relays = Relays(self, self._connects, left_at)

    @abstractmethod
    def contacts(self, entry: str) -> list[Contact]:
        """What closing one entry of a channel list does."""

    def port_contacts(self, port: str) -> list[Contact]:
        return self.contacts(port)

    def listed(self, channel_list: str) -> list[Contact]:
        return [contact for entry in _entries(channel_list) for contact in self.contacts(entry)]

    def move(self, changes: Positions) -> None:
        self.relays.move(changes)

    def reported_position(self, relay: str) -> int:
        return self.relays.positions.get(relay, 0)

    def reset(self) -> None:
        super().reset()
        self.move(dict.fromkeys(self.relays.positions, 0))

    def _port_contacts(self, port: str) -> list[Contact]:
        try:
            return self.port_contacts(port.upper())
        except ScpiError:
            raise ValueError(f"the {self.model} '{self.name}' has no port '{port}'") from None

    def _connects(self, positions: Positions, port: str) -> bool:
        return all(positions.get(relay, 0) == position for relay, position in self._port_contacts(port))

    @command("ROUTe:CLOSe", 1)
    def close(self, call: Call) -> None:
        self.move(dict(self.listed(call.argument)))

    @command("ROUTe:CLOSe?", 1)
    def closed(self, call: Call) -> str:
        return ",".join(str(int(self.reported_position(r) == at)) for r, at in self.listed(call.argument))


class KeysightSwitch(RouteSwitch):
    """A switch whose channels are numbers, and can be opened as well as closed."""

    WHOLE_FORMAT = "+d"

    @abstractmethod
    def contact(self, channel: int) -> Contact: ...

    def contacts(self, entry: str) -> list[Contact]:
        if not (found := re.fullmatch(r"([0-9]{1,4})(?::([0-9]{1,4}))?", entry)):
            raise ScpiError(-224)
        return [self.contact(channel) for channel in range(int(found[1]), int(found[2] or found[1]) + 1)]

    @command("ROUTe:OPEN", 1)
    def open(self, call: Call) -> None:
        self.move({r: 0 for r, at in self.listed(call.argument) if self.reported_position(r) == at})

    @command("ROUTe:OPEN?", 1)
    def opened(self, call: Call) -> str:
        return self.closed(call).translate(str.maketrans("01", "10"))

    @command("ROUTe:OPEN:ALL", 1)
    def open_all(self, call: Call) -> None:
        self.move(dict.fromkeys(self.relays.positions, 0))


class Driver11713(KeysightSwitch):
    """Its lines are independent: closing one opens no other."""

    IDENTITY = "Agilent Technologies,{model},{serial},1.00"
    SETTINGS = (Setting("CONFigure:BANK#", "supply", Choice("OFF P5v P15v P24v USER"), "P24", kept=True),)

    def __init__(self, spec: InstrumentSpec, rf: RfModel) -> None:
        self._banks = 2 if spec.model == "11713C" else 1
        super().__init__(spec, rf)
        self.suffix_limits = {"BANK": self._banks}

    def contact(self, channel: int) -> Contact:
        bank, line = divmod(channel, 100)
        if not (1 <= bank <= self._banks and 1 <= line <= 10):
            raise ScpiError(-222)
        return str(channel), 1

    def port_contacts(self, port: str) -> list[Contact]:
        return [(line, int(not port.startswith("!"))) for line, _ in self.contacts(port.removeprefix("!"))]


class Mainframe34980(KeysightSwitch):
    """Channels that differ only in their last digit form one multiplexer.

    A slot whose channels in use are numbered from 100 up holds a 34945A. That module repeats
    the last command when asked for a position, unless verification is on for the channel.
    """

    IDENTITY = "Agilent Technologies,{model},{serial},2.51-2.43-2.07-1.05"

    def __init__(self, spec: InstrumentSpec, rf: RfModel) -> None:
        super().__init__(spec, rf)
        self._driver_slots = {port[0] for port in self.ports if port[1] != "0"}
        self._commanded = dict(self.relays.positions)
        self._verified: set[Contact] = set()

    def contact(self, channel: int) -> Contact:
        if not 1001 <= channel <= 8999:
            raise ScpiError(-222)
        return str(channel // 10), channel % 10 + 1

    def move(self, changes: Positions) -> None:
        self._commanded |= changes
        super().move(changes)

    def reported_position(self, relay: str) -> int:
        if relay[0] in self._driver_slots and all(relay != verified for verified, _ in self._verified):
            return self._commanded.get(relay, 0)
        return super().reported_position(relay)

    @command("ROUTe:CLOSe:EXCLusive", 1)
    def close_exclusively(self, call: Call) -> None:
        wanted = dict(self.listed(call.argument))
        slots = {relay[0] for relay in wanted}
        self.move({relay: 0 for relay in self.relays.positions if relay[0] in slots} | wanted)

    @command("ROUTe:CHANnel:VERify[:ENABle]", 2)
    def set_verification(self, call: Call) -> None:
        on, contacts = ON_OFF.parse(call.argument), set(self.listed(call.arguments[-1]))
        if any(relay[0] not in self._driver_slots for relay, _ in contacts):
            raise ScpiError(-241)
        self._verified = self._verified | contacts if on else self._verified - contacts

    @command("ROUTe:CHANnel:VERify[:ENABle]?", 1)
    def verification(self, call: Call) -> str:
        return ",".join(str(int(contact in self._verified)) for contact in self.listed(call.argument))

    @command("ROUTe:MODule:WAIT", 1)
    def wait_for_module(self, call: Call) -> None:
        self.wait()

    @command("SYSTem:CTYPe?", 1)
    def module(self, call: Call) -> str:
        slot = str(whole(1, 8).parse(call.argument))
        if all(port[0] != slot for port in self.ports):
            return "Agilent Technologies,0,0,0"
        model = "34945A" if slot in self._driver_slots else "34925A"
        return f"Agilent Technologies,{model},{self.serial_number},1.00"


class Osp(RouteSwitch):
    """F01M01(0201) is frame 1, module 1, state 2 of relay 1. Older units write F01A11 for F01M01."""

    IDENTITY = "Rohde&Schwarz,{model},{serial},2.10"
    SETTINGS = (Setting("CONFigure:VIRTual[:MODE]", "virtual", ON_OFF, False, kept=True),)

    def contacts(self, entry: str) -> list[Contact]:
        found = re.fullmatch(r"F([0-9]{2})(?:M([0-9]{2})|A1([0-9]))\(([0-9]{4}(?:,[0-9]{4})*)\)", entry)
        if not found:
            raise ScpiError(-224)
        module = f"{found[1]}/{int(found[2] or found[3])}"
        contacts = [(f"{module}/{item[2:]}", int(item[:2])) for item in found[4].split(",")]
        if any(state > 8 for _, state in contacts):
            raise ScpiError(-222)
        return contacts

    def move(self, changes: Positions) -> None:
        if not self.get("virtual"):
            super().move(changes)
