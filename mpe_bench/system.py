"""What Windows does differently from Linux and macOS."""

import ctypes
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TextIO

_CLOSING_EVENTS = (2, 5, 6)  # CTRL_CLOSE_EVENT, CTRL_LOGOFF_EVENT and CTRL_SHUTDOWN_EVENT
_STANDARD_HANDLES = (-10, -11, -12)  # by file descriptor
_DRIVE_REMOTE = 4
_NETWORK_FILE_SYSTEMS = re.compile(r"nfs4?|cifs|smb3|smbfs|9p|fuse\.sshfs")
_MOUNTS = Path("/proc/self/mounts")


def kernel32() -> Any:
    """The Windows API, or None on any other system."""
    if sys.platform == "win32":
        return ctypes.WinDLL("kernel32")
    return None


def is_windows() -> bool:
    return kernel32() is not None


@contextmanager
def on_console_close(clean_up: Callable[[], None]) -> Iterator[None]:
    """Windows calls `clean_up` on a thread of its own, and ends the process as soon as it returns."""
    if (windows := kernel32()) is None:
        yield
        return

    def handle(event: int) -> bool:
        if event in _CLOSING_EVENTS:
            clean_up()
        return event in _CLOSING_EVENTS

    callback_type = getattr(ctypes, "WINFUNCTYPE", ctypes.CFUNCTYPE)(ctypes.c_int, ctypes.c_uint)
    handler = callback_type(handle)
    _handlers.append(handler)
    windows.SetConsoleCtrlHandler(handler, True)
    try:
        yield
    finally:
        windows.SetConsoleCtrlHandler(handler, False)


_handlers: list[object] = []  # never freed: Windows may still be inside one when its block ends


def is_console(stream: TextIO | None) -> bool:
    """Whether a person is at the other end. On Windows, `isatty` is true of NUL as well."""
    if stream is None or not stream.isatty():
        return False
    if (windows := kernel32()) is None:
        return True
    return bool(windows.GetConsoleMode(_handle(windows, stream), ctypes.byref(ctypes.c_ulong())))


def discard_typed_ahead(console: TextIO) -> None:
    """Drop the keys that were pressed and not yet read."""
    if windows := kernel32():
        windows.FlushConsoleInputBuffer(_handle(windows, console))
    elif sys.platform != "win32":
        import termios

        with suppress(termios.error):  # the terminal has closed, which the next read shows
            termios.tcflush(console, termios.TCIFLUSH)


def _handle(windows: Any, stream: TextIO) -> ctypes.c_void_p:
    windows.GetStdHandle.restype = ctypes.c_void_p
    return ctypes.c_void_p(windows.GetStdHandle(_STANDARD_HANDLES[stream.fileno()]))


def folder_for_all_users() -> Path:
    """Windows and macOS give each user a temporary folder of their own."""
    import tempfile

    folder = os.environ.get("PUBLIC") if is_windows() else "/tmp"
    return Path(folder if folder and os.access(folder, os.W_OK) else tempfile.gettempdir())


def is_on_network(path: Path) -> bool:
    """Whether the file lies on a network share. On macOS this is not known, and the answer is no."""
    path = path.resolve()
    if windows := kernel32():
        return bool(windows.GetDriveTypeW(path.anchor) == _DRIVE_REMOTE)
    file_system, longest = "", 0
    with suppress(OSError):
        for line in _MOUNTS.read_text(encoding="utf-8", errors="replace").splitlines():
            _, folder, kind = line.split()[:3]
            if path.is_relative_to(folder.replace("\\040", " ")) and len(folder) >= longest:
                file_system, longest = kind, len(folder)
    return bool(_NETWORK_FILE_SYSTEMS.fullmatch(file_system))
