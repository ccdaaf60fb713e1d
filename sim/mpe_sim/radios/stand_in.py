"""Runs in place of a `command` control's program: stand_in.py PORT WORD...

It passes the words to the simulated bench and runs nothing. It starts once for every command,
so it uses `_socket`: importing `socket` would take as long as starting Python.
"""

import _socket
import sys


def main(port: str, *words: str) -> int:
    link = _socket.socket()
    reply = b""
    try:
        link.connect(("127.0.0.1", int(port)))
        link.sendall(" ".join(words).encode("utf-8", "replace") + b"\0")
        while not reply.endswith(b"\n") and (data := link.recv(4096)):
            reply += data
    except OSError as error:
        reply = f"1 the simulated bench is gone: {error}\n".encode()
    succeeded = reply.startswith(b"0 ") and reply.endswith(b"\n")
    (sys.stdout if succeeded else sys.stderr).buffer.write(reply[2:] or b"the radio hung up\n")
    return 0 if succeeded else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
