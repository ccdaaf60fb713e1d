"""A remark that goes with a result."""

from typing import NamedTuple


class Note(NamedTuple):
    """Something that a reviewer should know. Programs match on `code`."""

    code: str
    text: str
    prominent: bool = False
