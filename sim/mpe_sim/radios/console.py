"""A radio's test console, which knows the bench file's setup, start and stop lines and no others."""

import re

from mpe_sim.radios import replies
from mpe_sim.radios.templates import Request, StartTemplate, loose_pattern
from mpe_sim.rf import RfModel
from mpe_sim.spec import ControlSpec
from mpe_sim.twin import Stage, Twin

_LINE_END = re.compile(rb"\r\n?|\n")
GREEN, RED, PLAIN = "\x1b[1;32m", "\x1b[1;31m", "\x1b[m"


class Console(Twin):
    """The last start line keys the radio, on what all the start lines have said.

    One with a prompt behaves as a shell does: it echoes, and it colours its prompt and its refusals.
    """

    stage = Stage.RADIO

    def __init__(self, spec: ControlSpec, rf: RfModel) -> None:
        super().__init__(spec.name, rf)
        self.spec = spec
        self.accepted = replies.example(spec.expect, "OK") if spec.expect else ""
        self.prompt = f"{GREEN}{replies.example(spec.prompt, 'root@dut:~# ')}{PLAIN}" if spec.prompt else ""
        self._setups = [loose_pattern(template) for template in spec.setup]
        self._set_up: set[re.Pattern[str]] = set()
        self._channels = [channel for channel in rf.spec.channels if channel.radio in spec.radios]
        self._starts = [StartTemplate(template, self._channels) for template in spec.start]
        self._stops = [loose_pattern(template) for template in spec.stop]
        self._requests: dict[int, Request] = {}
        self._next_step = 0
        if self._channels and spec.stop:
            rf.leave_on(self._channels[0])

    def reset(self) -> None:
        """As after a boot."""
        self.rf.unkey(self.spec.radios)
        self._requests.clear()
        self._set_up.clear()
        self._next_step = 0

    def message_length(self, buffer: bytes) -> int | None:
        found = _LINE_END.search(buffer)
        return found.end() if found else None

    def answer(self, message: bytes) -> bytes | None:
        spec = self.spec
        if not (line := message.decode("utf-8", "replace").strip()):
            return f"\r\n{self.prompt}".encode() if self.prompt else None
        reason = self.obey(line)
        text = replies.refusal(spec.expect, spec.refuse, reason) if reason else self.accepted
        if self.prompt:
            said = f"{RED if reason else ''}{text}{PLAIN}\r\n" if text else ""
            return f"{line}\r\n{said}{self.prompt}".encode()
        return f"{text}\r\n".encode() if text and (spec.expect or spec.refuse) else None

    def obey(self, line: str) -> str | None:
        """Returns the reason if the line is refused."""
        # "tx off" also fits "tx {setting}", and a line such as "wl down" may belong to both lists.
        plain_stop = any(line == template.strip() for template in self.spec.stop)
        if plain_stop:
            self.rf.unkey(self.spec.radios)
        setups = {pattern for pattern in self._setups if pattern.fullmatch(line)}
        self._set_up |= setups
        count = len(self._starts)
        for step in (*range(self._next_step, count), *range(self._next_step)):
            template = self._starts[step]
            if (template.literal or not plain_stop) and (request := template.read(line)):
                self._requests[step] = request
                self._next_step = (step + 1) % count
                return self._key() if step == count - 1 and not plain_stop else None
        if not any(pattern.fullmatch(line) for pattern in self._stops):
            return None if setups else "unknown command"
        self.rf.unkey(self.spec.radios)
        self._next_step = 0
        return None

    def _key(self) -> str | None:
        if len(self._requests) < len(self._starts) or not self._set_up.issuperset(self._setups):
            return "not configured"
        requests = self._requests.values()
        named = [request.channels for request in requests if request.channels is not None]
        indexes = sorted(frozenset.intersection(*named)) if named else range(len(self._channels))
        chains = next((request.chains for request in requests if request.chains is not None), None)
        setting = next((request.setting for request in requests if request.setting is not None), None)
        fitting = [self._channels[i] for i in indexes if set(chains or ()) <= set(self._channels[i].chains)]
        if not fitting:
            return "no such channel or chain"
        channel = next((channel for channel in fitting if channel.setting == setting), fitting[0])
        self.rf.unkey(self.spec.radios)
        self.rf.key(channel, channel.chains if chains is None else chains, setting)
        return None


class Program(Console):
    """The far end of the stand-in for a `command` control: words in, exit status and output back."""

    def message_length(self, buffer: bytes) -> int | None:
        # No argument can hold a NUL, while any may hold a line break.
        return buffer.find(b"\0") + 1 or None

    def answer(self, message: bytes) -> bytes:
        reason = self.obey(message[:-1].decode("utf-8", "replace").strip())
        return (f"1 {reason}\n" if reason else f"0 {self.accepted}\n").encode()
