"""Users' text on its way into a file."""

import re

# What XML, and so Word, can't hold; and the overrides that would make the text after them run backwards.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\ud800-\udfff\ufffe\uffff]")


def code_point(character: str) -> str:
    return f"[U+{ord(character):04X}]"


def legible(text: str) -> str:
    """The text with each control character spelled out."""
    return _UNPRINTABLE.sub(lambda match: code_point(match[0]), text.replace("\r\n", "\n"))
