"""A loopback server that answers as a test tells it to."""

import socket
import threading
from contextlib import suppress

from mpe_instruments.roles import Connection

DROP = object()


class Peer:
    """`answer` gets each message and returns bytes, None for silence, or DROP."""

    def __init__(self, answer, greeting=b"", by_line=True):
        self._answer, self._greeting, self._by_line = answer, greeting, by_line
        self._server = socket.create_server(("127.0.0.1", 0))
        self.resource = f"TCPIP::127.0.0.1::{self._server.getsockname()[1]}::SOCKET"
        self.received, self.traffic, self.clients = [], [], []

    def connection(self, timeout_s=0.3):
        return Connection(self.resource, timeout_s, record=self.traffic.append)

    def drop_clients(self):
        for client in self.clients:
            with suppress(OSError):
                client.shutdown(socket.SHUT_RDWR)

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *error):
        with suppress(OSError):
            self._server.shutdown(socket.SHUT_RDWR)
        self._server.close()
        self.drop_clients()

    def _accept(self):
        with suppress(OSError):
            while True:
                self.clients.append(client := self._server.accept()[0])
                threading.Thread(target=self._serve, args=(client,), daemon=True).start()

    def _serve(self, client):
        with suppress(OSError), client, client.makefile("rb") as lines:
            client.sendall(self._greeting)
            for data in lines if self._by_line else iter(lambda: client.recv(4096), b""):
                self.received.append(
                    message := data.decode().rstrip("\n") if self._by_line else data.hex(" ")
                )
                if (reply := self._answer(message)) is DROP:
                    return
                client.sendall(reply or b"")
