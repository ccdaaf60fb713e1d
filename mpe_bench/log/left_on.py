"""A radio that could not be switched off. The log keeps every case; a result tells of one that stands."""

from collections.abc import Sequence

from mpe_bench.core.note import Note

LEFT_ON, SWITCHED_OFF = "radio-left-on", "radio-switched-off"


def left_on_note(time: str, error: Exception) -> Note:
    return Note(LEFT_ON, f"At {time[:19]}Z the radio was left on: {error}.")


def switched_off_note(time: str) -> Note:
    return Note(SWITCHED_OFF, f"At {time[:19]}Z the radio was switched off, before the run went on.")


def is_left_on(notes: Sequence[Note]) -> bool:
    return any(note.code == LEFT_ON for note in without_cleared(notes))


def without_cleared(notes: Sequence[Note]) -> list[Note]:
    """`notes` are in the order that they were logged."""
    standing: list[Note] = []
    for note in notes:
        if note.code == SWITCHED_OFF:
            standing = [each for each in standing if each.code != LEFT_ON]
        else:
            standing.append(note)
    return standing
