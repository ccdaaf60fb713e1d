"""The reply to one step, judged line by line as it comes in."""

import re

from mpe_instruments.dialogue.script import Dialect, Step

NARROWEST_TERMINAL = 60  # a shell breaks its echo at the terminal's edge
SHORTEST_FIRST_ROW = 16


class Reply:
    """`prompt` is the device's prompt as it was last seen, if it is known."""

    def __init__(self, step: Step, dialect: Dialect, prompt: str) -> None:
        self.lines: list[str] = []
        self.missing = list(step.expect)
        self.refusal: str | None = None
        self.echoed = False
        self.prompted = False
        self._step, self._dialect, self._prompt = step, dialect, prompt
        self._echo = "" if dialect.one_line else step.line.strip()
        self._excused = False

    @property
    def accepted(self) -> bool:
        return self.refusal is None and not self.missing

    @property
    def decided(self) -> bool:
        """Whether nothing that is expected is still to come."""
        return self.refusal is not None or not self.missing or (self._dialect.one_line and bool(self.lines))

    def add(self, line: str) -> str:
        """Returns what the line says, less prompt and echo."""
        if text := self._without_echo(self._without_prompts(line)):
            self.lines.append(text)
            self._judge(text)
        return text

    def is_settled_by(self, unfinished: str) -> bool:
        """Whether a line without an ending would decide the reply. `expect` may name a prompt."""
        text = unfinished.strip().removesuffix(self._echo)
        patterns = [*self.missing, *filter(None, [self._dialect.refuse])]
        return bool(text) and any(re.search(pattern, text) for pattern in patterns)

    def _judge(self, text: str) -> None:
        harmless, refuse = self._step.harmless, self._dialect.refuse
        if harmless and re.search(harmless, text):
            self._excused, self.missing, self.refusal = True, [], None
        elif refuse and re.search(refuse, text):
            if self.refusal is None and not self._excused:
                self.refusal = text
        else:
            self.missing = [pattern for pattern in self.missing if not re.search(pattern, text)]

    def _without_prompts(self, line: str) -> str:
        text = line.strip()
        while self._prompt and text.startswith(self._prompt):
            text, self.prompted = text.removeprefix(self._prompt).strip(), True
        # Where no prompt is given, `expect` may name it.
        return text if text or self._dialect.prompt else line.strip()

    def _without_echo(self, text: str) -> str:
        start = self._echo_start(text)
        if start is None:
            return text
        self._echo = self._echo[len(text) - start :].strip()
        before = text[:start]
        if before and not (self._dialect.prompt and re.search(self._dialect.prompt, before)):
            return before.strip() if self._dialect.prompt is None else text
        # A prompt or a success ahead of the echo is the last command's.
        self.echoed, self.prompted, self.missing = True, False, list(self._step.expect)
        return ""

    def _echo_start(self, text: str) -> int | None:
        if not self._echo:
            return None
        if text.endswith(self._echo):
            return len(text) - len(self._echo)
        if len(self._prompt) + len(text) < NARROWEST_TERMINAL:
            return None
        starts = range(max(0, len(text) - len(self._echo)), len(text) - SHORTEST_FIRST_ROW)
        return next((start for start in starts if self._echo.startswith(text[start:])), None)
