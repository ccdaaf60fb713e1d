"""Sends a line, and waits until its reply has said yes or no."""

import re
import time
from contextlib import suppress
from dataclasses import replace

from mpe_instruments.dialogue.greeting import QUIET_S, SHELL_PROMPT, Greeting, password_of
from mpe_instruments.dialogue.reply import Reply
from mpe_instruments.dialogue.screen import Screen
from mpe_instruments.dialogue.script import Dialect, Refused, Step
from mpe_instruments.errors import InstrumentError, LinkError
from mpe_instruments.link import Link
from mpe_instruments.roles import Connection

BOOT_S = 2.0  # boards that reset when their port is opened were seen to be deaf for 1.2 to 1.9 s
RESEND_S = 0.5
SHELL_START_S = 1.0
PAUSE_S = 0.25  # ends a reply that has no other end
RECORDED_LINES = 100
QUOTED_CHARACTERS = 200


class Dialogue:
    """One device that talks in lines.

    After a failure a socket is opened anew. A serial port stays open, since opening it may reset the board.
    """

    def __init__(self, connection: Connection, dialect: Dialect) -> None:
        self._connection = replace(connection, record=lambda line: connection.record(self._masked(line)))
        self._dialect = dialect
        self.link = Link(self._connection, dialect.line_ending)
        self._screen = Screen(self.link)
        # On GPIB, USB and VXI-11 nothing comes unasked, and a read with no question is an error.
        self._by_message = dialect.one_line and not (self.link.is_serial or self.link.is_socket)
        self.prompt = ""  # as the device last wrote it
        self._echoes = True  # until a reply shows otherwise
        self._may_be_booting = False

    def connect(self) -> None:
        if self.link.is_open and self.link.is_serial:
            with suppress(LinkError):  # the adapter was unplugged, and the link has closed
                self.discard_input(PAUSE_S)
        if not (self.link.is_open and self.link.is_serial):
            self.link.open()
            self._screen = Screen(self.link)
            self._may_be_booting = self.link.is_serial
        self._echoes = True
        if self._dialect.prompt or self._dialect.login:
            self.prompt = Greeting(self.link, self._screen, self._dialect).reach_prompt()
            self._may_be_booting = False
        elif not self._by_message:
            self._skip_banner()

    def ask(self, step: Step) -> list[str]:
        """The lines of the reply. Raises Refused for a wrong one, and LinkError for none."""
        wait_s = self._connection.timeout_s + step.needs_s
        reply = self._ask_through_boot(step, wait_s) if self._may_be_booting else self._exchange(step, wait_s)
        if reply.refusal is not None:
            raise self._refused(step, reply.refusal)
        if reply.missing and reply.lines:
            raise self._refused(step, _nearest(reply), f", not '{reply.missing[0]}'")
        if reply.missing or (self._dialect.prompt and not reply.prompted):
            raise self._silence(step, reply, wait_s)
        for line in reply.lines:
            if objection := step.objection and step.objection(line):
                raise self._refused(step, line, f": {objection}")
        return reply.lines

    def discard_input(self, quiet_s: float = 0.0) -> None:
        """Drop what has arrived unasked: a banner, a prompt, a reply that came late."""
        if self._by_message:
            return
        self._screen.listen_until_quiet(quiet_s, self._connection.timeout_s)
        lines = [*self._screen.take_lines(), self._screen.take_last_line()]
        if text := " | ".join(line.strip() for line in lines if line.strip() not in ("", self.prompt)):
            self.link.record_reply(f"(unasked) {self._masked(text)}")

    def close(self, quiet_s: float = 0.0) -> None:
        # Closing a socket with unread input resets it, which can lose the last command.
        with suppress(InstrumentError):
            self.discard_input(quiet_s)
        self.link.close()

    def _skip_banner(self) -> None:
        self._screen.listen_until_quiet(QUIET_S, self._connection.timeout_s)
        # A telnet server starts its shell only once its options are settled.
        deadline = time.monotonic() + min(SHELL_START_S, self._connection.timeout_s)
        while self._screen.is_telnet and not self._screen.last_line and time.monotonic() < deadline:
            self._screen.listen(QUIET_S)
        if re.search(SHELL_PROMPT, self._screen.last_line):
            self.prompt = self._screen.last_line.strip()  # a late one may stand in front of a reply
        self.discard_input()

    def _ask_through_boot(self, step: Step, wait_s: float) -> Reply:
        """The first line on a serial port is repeated until it is heard. It is never one that keys."""
        began = time.monotonic()
        self._may_be_booting = False
        if not step.expect:  # nothing will show whether it was heard
            time.sleep(min(BOOT_S, wait_s))
            return self._exchange(step, wait_s)
        reply = self._exchange(step, min(RESEND_S, wait_s))
        if reply.accepted:
            return reply
        while not reply.accepted and time.monotonic() < began + wait_s:
            if reply.decided:  # a boot message can look like a refusal
                time.sleep(QUIET_S)
            again = self._exchange(step, RESEND_S)
            reply = again if again.lines else reply
        if reply.accepted:
            # A board that was only slow answers every copy, and those answers must not pass for later ones.
            self.discard_input(time.monotonic() - began + QUIET_S)
        return reply

    def _exchange(self, step: Step, wait_s: float) -> Reply:
        self.discard_input()
        self.link.write(step.line)
        reply = Reply(step, self._dialect, self.prompt)
        if not (step.expect or self._dialect.prompt or self._dialect.refuse):
            return reply
        if self._by_message:
            reply.add(self.link.read(step.needs_s))
            return reply
        heard_at = time.monotonic()
        deadline = heard_at + wait_s
        while time.monotonic() < deadline:
            if self._screen.listen(QUIET_S):
                heard_at = time.monotonic()
            self._take_in(reply, silent_s := time.monotonic() - heard_at)
            if self._is_over(reply, step, silent_s):
                break
        if not (reply.decided or self._dialect.one_line):
            self._add(reply, self._screen.take_last_line())
        self._echoes = reply.echoed
        return reply

    def _take_in(self, reply: Reply, silent_s: float) -> None:
        for line in self._screen.take_lines():
            self._add(reply, line)
        last, prompt = self._screen.last_line, self._dialect.prompt
        if prompt and re.search(prompt, last):
            if last.strip() == self.prompt:
                reply.prompted = True
            elif silent_s >= QUIET_S:
                # Another prompt, or a reply that runs into the prompt with no line ending.
                if not last.strip().endswith(self.prompt):
                    self.prompt = last.strip()
                self._add(reply, self._screen.take_last_line().strip().removesuffix(self.prompt))
                reply.prompted = True
        elif silent_s >= QUIET_S and not self._dialect.one_line and reply.is_settled_by(last):
            self._add(reply, self._screen.take_last_line())

    def _is_over(self, reply: Reply, step: Step, silent_s: float) -> bool:
        if not reply.decided:
            return False
        if self._dialect.prompt:
            # Without the usual echo, the prompt may be a late one from the last command.
            in_step = (reply.echoed or not self._echoes) and self._screen.last_line.strip() == self.prompt
            return reply.prompted and (in_step or silent_s >= PAUSE_S)
        if self._dialect.refuse and not self._dialect.one_line:
            return silent_s >= (QUIET_S if step.expect else PAUSE_S)  # a refusal may still follow
        return True

    def _add(self, reply: Reply, line: str) -> None:
        if (text := reply.add(line)) and len(reply.lines) <= RECORDED_LINES:
            self.link.record_reply(self._masked(text))

    def _refused(self, step: Step, line: str, more: str = "") -> Refused:
        said = self._masked(line)[:QUOTED_CHARACTERS]
        return Refused(f"'{step.line}' was answered with {said!r}{more}", said)

    def _silence(self, step: Step, reply: Reply, wait_s: float) -> LinkError:
        if self.link.is_serial:
            self._may_be_booting = True
        else:
            self.link.close()
        lacking = "no prompt after" if reply.lines else "no reply to"
        return LinkError(f"{self._connection.resource}: {lacking} '{step.line}' within {wait_s:.3g} s")

    def _masked(self, text: str) -> str:
        password = password_of(self._dialect.login)
        return text.replace(password, "***") if password else text


def _nearest(reply: Reply) -> str:
    """The line most like the one that is missing: of a long read-back, the value that is wrong."""
    from difflib import get_close_matches

    return (get_close_matches(reply.missing[0], reply.lines[-RECORDED_LINES:], 1, 0.5) or reply.lines)[-1]
