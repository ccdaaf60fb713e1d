"""A serial line, on a pseudo-terminal."""

import os
import sys

from mpe_sim.transports.loop import ClientConnection, ClientSession, Loop
from mpe_sim.transports.stream import StreamSession
from mpe_sim.twin import Stage, Twin


class Terminal:
    """The device's end of the line. It holds the client's end open too, so clients can come and go."""

    def __init__(self, device_end: int, client_end: int) -> None:
        self._device_end = device_end
        self._client_end = client_end

    def fileno(self) -> int:
        return self._device_end

    def recv(self, size: int) -> bytes:
        return os.read(self._device_end, size)

    def send(self, data: bytes) -> int:
        return os.write(self._device_end, data)

    def close(self) -> None:
        os.close(self._device_end)
        os.close(self._client_end)


def serve(loop: Loop, twin: Twin) -> str:
    return f"ASRL{open_line(loop, twin.name, twin.stage, StreamSession(twin))}::INSTR"


def open_line(loop: Loop, name: str, stage: Stage, session: ClientSession) -> str:
    """Returns the path of the client's end."""
    if sys.platform == "win32":
        raise ValueError(
            f"'{name}' can't be simulated on a serial line: Windows has no pseudo-terminals. "
            "Simulate it on a socket."
        )
    else:
        import tty

        device_end, client_end = os.openpty()
        tty.setraw(client_end)
        os.set_blocking(device_end, False)
        ClientConnection(loop, stage, Terminal(device_end, client_end), session, can_hang_up=False)
        return os.ttyname(client_end)
