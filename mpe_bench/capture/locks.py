"""Two runs may share a log, but not an instrument. The system frees a lock when its process dies."""

import hashlib
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from filelock import FileLock, Timeout

from mpe_bench import system
from mpe_bench.errors import BenchError


@contextmanager
def locked(key: str, what: str) -> Iterator[None]:
    folder = system.folder_for_all_users() / "mpe-bench-locks"
    lock = FileLock(folder / f"{hashlib.sha256(key.encode()).hexdigest()[:24]}.lock", timeout=0, mode=0o666)
    try:
        folder.mkdir(exist_ok=True)
        with suppress(PermissionError):
            folder.chmod(0o777)  # a bench PC has several users
        lock.acquire()
    except Timeout:
        raise BenchError(f"{what} is in use by another mpe-bench run on this computer") from None
    except OSError as error:
        raise BenchError(f"{what} could not be locked: {error}") from error
    try:
        yield
    finally:
        lock.release()


def address_of(resource: str) -> str:
    """One spelling for the ways in which a VISA resource can name the same instrument."""
    address = resource.strip().lower().removesuffix("::instr").replace("::localhost", "::127.0.0.1")
    address = re.sub(r"^(tcpip|gpib|usb)0::", r"\1::", address)
    address = re.sub(r"^(asrl)?com(\d+)$", r"asrl\2", address)
    return re.sub(r"::(inst0|hislip0|5025::socket)$", "", address)
