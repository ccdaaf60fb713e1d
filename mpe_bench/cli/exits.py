"""The exit codes, which scripts rely on."""

from enum import IntEnum

from mpe_bench.core.verdict import is_pass


class Exit(IntEnum):
    """A command's exit code."""

    OK = 0
    OVER_LIMIT = 1
    BAD_INPUT = 2
    NO_VERDICT = 3
    BUG = 4
    INTERRUPTED = 130


def exit_for(verdict: str, fail_on: str = "fail") -> Exit:
    if verdict in ("fail", fail_on):
        return Exit.OVER_LIMIT
    return Exit.OK if is_pass(verdict) else Exit.NO_VERDICT
