"""A dialogue of lines: what the plain console, the named firmwares and a described meter have in common."""

from mpe_instruments.dialogue.dialogue import Dialogue
from mpe_instruments.dialogue.script import Dialect, Login, Refused, Step

__all__ = ["Dialect", "Dialogue", "Login", "Refused", "Step"]
