"""The operator as a driver: at a terminal, or played by the simulator."""

import json
from collections.abc import Callable

from mpe_instruments.errors import InstrumentError, OperatorStopped, SetupError
from mpe_instruments.link import Link
from mpe_instruments.radios.manual import describe_transmission
from mpe_instruments.roles import Choice, Connection, Operator, Tone, Transmission

STOP_WORDS = ("q", "quit", "stop")


class CableMover:
    """Selects a chain by having its cable moved to one input. A port is "<radio>:<chain>"."""

    def __init__(self, operator: Operator, instrument: str, input: str) -> None:
        self._operator, self._instrument, self._input = operator, instrument, input
        self._port: str | None = None

    def connect(self) -> None:
        """Forgets where the cable is, so that the operator is asked again."""
        self._port = None

    def select(self, port: str) -> None:
        radio, _, chain = port.rpartition(":")
        if not (radio and chain.isdecimal()):
            raise SetupError(f"'{port}' names no radio and chain, as WLAN:0 does")
        if port != self._port:
            self._port = None
            self._operator.move_cable(radio, int(chain), self._instrument, self._input)
            self._port = port

    def close(self) -> None:
        """There is nothing to close."""


class TerminalOperator:
    """`ask` shows a prompt and returns the line typed, as `input` does."""

    def __init__(self, ask: Callable[[str], str]) -> None:
        self._ask = ask
        self._step = ""
        self._opened_input = ""  # whose own cable was taken off for the generator's

    def number_steps(self, step: tuple[int, int] | None) -> None:
        """Instructions begin with "n of N" until this is called with None."""
        self._step = f"{step[0]} of {step[1]}: " if step else ""

    def move_cable(self, radio: str, chain: int, instrument: str, input: str) -> None:
        self._instruct(f"Connect {radio} chain {chain} to {instrument} input {input}")

    def start_radio(self, transmission: Transmission) -> None:
        self._instruct(f"Start transmitting: {describe_transmission(transmission)}")

    def stop_radio(self) -> None:
        self._instruct("Switch the transmitter off")

    def disconnect_radio(self) -> None:
        self._instruct(
            "Switch the radio's transmitter off, and unscrew the cables from its antenna ports: its power "
            "could damage the generator. Leave the other ends of those cables as they are"
        )

    def connect_generator_to_input(self, instrument: str, input: str) -> None:
        where = f"'{instrument}' input {input}"
        self._move_generator(
            f"Take the path's cable and attenuators off {where}. Connect the generator's cable in their place"
        )
        self._opened_input = where

    def connect_generator_to_path(self, radio: str, chain: int, instrument: str, input: str) -> None:
        self._move_generator(
            f"Connect the generator's cable to the cable of {radio} chain {chain}, in place of the radio. "
            f"That path must lead to '{instrument}' input {input}"
        )

    def disconnect_generator(self) -> None:
        self._move_generator("Take the generator's cable away, and connect the radio's cables again")

    def start_generator(self, tone: Tone) -> None:
        self._instruct(
            f"Set the generator to {tone.frequency_mhz:.10g} MHz and {tone.level_dbm:g} dBm, with no "
            "modulation and no offset, and switch its output on"
        )

    def stop_generator(self) -> None:
        self._instruct("Switch the generator's output off")

    def _move_generator(self, instruction: str) -> None:
        if opened := self._opened_input:
            instruction = f"Reconnect the path's cable and attenuators to {opened}.\n{instruction}"
        self._opened_input = ""
        self._instruct(instruction)

    def choose(self, problem: str) -> Choice:
        prompt = f"{problem}\n"
        while True:
            answer = self._answer(f"{prompt}Retry (r, or Enter), skip (s) or stop (q)? ")
            if answer in ("", "r", "retry"):
                return "retry"
            if answer in ("s", "skip"):
                return "skip"
            if answer in STOP_WORDS:
                return "stop"
            prompt = ""

    def _instruct(self, instruction: str) -> None:
        if self._answer(f"{self._step}{instruction}. Then press Enter (q to stop): ") in STOP_WORDS:
            raise OperatorStopped("the operator stopped the run")

    def _answer(self, prompt: str) -> str:
        try:
            return self._ask(prompt).strip().lower()
        except EOFError:
            raise OperatorStopped("the operator's input closed") from None


class RemoteOperator:
    """One JSON object a line, answered "OK" or "ERROR text". Connects when it is first needed."""

    def __init__(self, connection: Connection) -> None:
        self._link = Link(connection)

    def move_cable(self, radio: str, chain: int, instrument: str, input: str) -> None:
        self._request(do="move_cable", radio=radio, chain=chain, instrument=instrument, input=input)

    def start_radio(self, transmission: Transmission) -> None:
        fields = ("radio", "mode", "channel", "frequency_mhz", "chains", "setting")
        self._request(do="start_radio", **{field: getattr(transmission, field) for field in fields})

    def stop_radio(self) -> None:
        self._request(do="stop_radio")

    def disconnect_radio(self) -> None:
        self.stop_radio()

    def connect_generator_to_input(self, instrument: str, input: str) -> None:
        self._request(do="connect_generator", instrument=instrument, input=input)

    def connect_generator_to_path(self, radio: str, chain: int, instrument: str, input: str) -> None:
        self._request(do="connect_generator", radio=radio, chain=chain)

    def disconnect_generator(self) -> None:
        self._request(do="disconnect_generator")

    def start_generator(self, tone: Tone) -> None:
        self._request(do="start_generator", frequency_mhz=tone.frequency_mhz, level_dbm=tone.level_dbm)

    def stop_generator(self) -> None:
        self._request(do="stop_generator")

    def choose(self, problem: str) -> Choice:
        return "skip"

    def close(self) -> None:
        self._link.close()

    def _request(self, **request: object) -> None:
        if not self._link.is_open:
            self._link.open()
        if (reply := self._link.query(json.dumps(request))) != "OK":
            raise InstrumentError(f"the operator could not {request['do']}: {reply.removeprefix('ERROR ')}")
