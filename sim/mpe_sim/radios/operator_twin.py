"""The person at the bench, who moves cables, and keys radios and a generator by hand."""

import json
from typing import Any

from mpe_sim.generators.source import GeneratedTone
from mpe_sim.rf import RfModel
from mpe_sim.twin import Stage, Twin
from mpe_sim.wiring import Input


class OperatorTwin(Twin):
    """Takes one JSON object a line, and answers "OK" or "ERROR" and a reason."""

    stage = Stage.RADIO

    def __init__(self, rf: RfModel) -> None:
        super().__init__("operator", rf)
        self._started: set[str] = set()

    def answer(self, message: bytes) -> bytes | None:
        if not message.strip():
            return None
        self.rf.counts.prompts += 1
        try:
            self._obey(json.loads(message))
        except KeyError as error:
            return f"ERROR the request lacks {error}\n".encode()
        except (ValueError, TypeError) as error:
            return f"ERROR {' '.join(str(error).split())}\n".encode("ascii", "backslashreplace")
        return b"OK\n"

    def _obey(self, request: Any) -> None:
        match request:
            case {"do": "move_cable"}:
                self._move_cable(request["radio"], request["chain"], request["instrument"], request["input"])
            case {"do": "start_radio"}:
                self._start_radio(request)
            case {"do": "stop_radio"}:
                self._stop_radio()
            case {"do": "connect_generator"}:
                self._connect_generator(request)
            case {"do": "disconnect_generator"}:
                self.rf.move_generator(None)
            case {"do": "start_generator"}:
                self.rf.generate(GeneratedTone(float(request["frequency_mhz"]), float(request["level_dbm"])))
            case {"do": "stop_generator"}:
                self.rf.generate(None)
            case _:
                raise ValueError(
                    "'do' must be move_cable, start_radio, stop_radio, connect_generator, "
                    "disconnect_generator, start_generator or stop_generator"
                )

    def _connect_generator(self, request: dict[str, Any]) -> None:
        if request.get("chain") is not None:
            self.rf.move_generator(self.rf.wiring.find_path(request["radio"], request["chain"]))
        elif any(each.name == request["instrument"] for each in self.rf.spec.instruments):
            self.rf.move_generator(Input(request["instrument"], request.get("input") or None))
        else:
            raise ValueError(f"the bench has no instrument '{request['instrument']}'")

    def _move_cable(self, radio: str, chain: int, instrument: str, input_name: str | None) -> None:
        for path in self.rf.spec.paths:
            right_input = not input_name or input_name == path.input
            if right_input and (path.radio, path.chain, path.instrument) == (radio, chain, instrument):
                self.rf.move_cable(path)
                return
        raise ValueError(f"no cable leads from {radio} chain {chain} to {instrument} input {input_name}")

    def _start_radio(self, request: dict[str, Any]) -> None:
        channel = self.rf.find_channel(
            request["radio"], request["mode"], request["frequency_mhz"], request.get("channel")
        )
        chains = request.get("chains") or channel.chains
        if not set(chains) <= set(channel.chains):
            raise ValueError(f"{channel.radio} {channel.mode} has only chains {list(channel.chains)}")
        self._stop_radio()
        self.rf.key(channel, chains, request.get("setting"))
        self._started.add(channel.radio)

    def _stop_radio(self) -> None:
        self.rf.unkey(self._started)
        self._started.clear()
