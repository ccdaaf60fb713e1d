"""Switching a radio off is tried in full, whatever fails on the way."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from mpe_instruments.errors import InstrumentError
from mpe_instruments.link import Link

T = TypeVar("T")


def try_all(send: Callable[[T], None], commands: Iterable[T]) -> None:
    """Raises the first failure, after the last command."""
    failures = []
    for command in commands:
        try:
            send(command)
        except InstrumentError as error:
            failures.append(error)
    if failures:
        raise failures[0]


def insist(link: Link, connect: Callable[[], None], send: Callable[[], None]) -> None:
    """Send on the link as it is, and failing that on a new one."""
    if link.is_open:
        try:
            return send()
        except InstrumentError:
            if link.is_open:  # the radio answered, and refused
                raise
    connect()
    send()
