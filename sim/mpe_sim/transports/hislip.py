"""HiSLIP (IVI-6.1): a synchronous and an asynchronous connection to one port. It has no locks here."""

import math
import struct

from mpe_sim.transports.exchange import MessageExchange
from mpe_sim.transports.loop import HOST, Loop
from mpe_sim.twin import TimedReply, Twin

HEADER = struct.Struct("!2sBBIQ")
INITIALIZE, INITIALIZE_RESPONSE, ERROR = 0, 1, 3
DATA, DATA_END, CLEAR_COMPLETE, CLEAR_ACKNOWLEDGE = 6, 7, 8, 9
MAXIMUM_SIZE, MAXIMUM_SIZE_RESPONSE, ASYNC_INITIALIZE, ASYNC_INITIALIZE_RESPONSE = 15, 16, 17, 18
ASYNC_CLEAR, STATUS_QUERY, STATUS_RESPONSE, ASYNC_CLEAR_ACKNOWLEDGE = 19, 21, 22, 23
UNRECOGNISED_TYPE = 1
OVERLAPPED = 1
VERSION = 0x0100
FIRST_MESSAGE_ID = 0xFFFFFF00
MAX_MESSAGE_BYTES = 1 << 20
HANG_UP = TimedReply(None, 0.0)


def _message(
    kind: int, control: int = 0, parameter: int = 0, payload: bytes = b"", due: float = 0.0
) -> TimedReply:
    return TimedReply(HEADER.pack(b"HS", kind, control, parameter, len(payload)) + payload, due)


class HislipChannel:
    """Either of a client's two connections.

    The server prefers overlapped mode, in which it numbers its replies itself. In synchronised
    mode, which a client can ask for in a device clear, a reply carries its query's number.
    """

    def __init__(self, twin: Twin) -> None:
        self._exchange = MessageExchange(twin)
        self._buffer = b""
        self._overlapped = True
        self._next_id = FIRST_MESSAGE_ID

    def receive(self, data: bytes) -> list[TimedReply]:
        self._buffer += data
        replies = []
        while len(self._buffer) >= HEADER.size:
            prologue, kind, control, parameter, length = HEADER.unpack_from(self._buffer)
            if prologue != b"HS" or length > MAX_MESSAGE_BYTES:
                return [HANG_UP]
            end = HEADER.size + length
            if len(self._buffer) < end:
                break
            payload, self._buffer = self._buffer[HEADER.size : end], self._buffer[end:]
            if kind in (DATA, DATA_END):
                self._exchange.write(payload, end=kind == DATA_END)
                replies += self._output(parameter)
            else:
                replies.append(self._transact(kind, control))
        return replies

    def end(self) -> None:
        """The device keeps its state for the next client."""

    def _transact(self, kind: int, control: int) -> TimedReply:
        if kind == INITIALIZE:
            return _message(INITIALIZE_RESPONSE, OVERLAPPED, VERSION << 16 | 1)
        if kind == ASYNC_INITIALIZE:
            return _message(ASYNC_INITIALIZE_RESPONSE)
        if kind == MAXIMUM_SIZE:
            return _message(MAXIMUM_SIZE_RESPONSE, payload=MAX_MESSAGE_BYTES.to_bytes(8))
        if kind == STATUS_QUERY:
            return _message(STATUS_RESPONSE, self._exchange.status_byte())
        if kind == ASYNC_CLEAR:
            return _message(ASYNC_CLEAR_ACKNOWLEDGE, OVERLAPPED)
        if kind == CLEAR_COMPLETE:
            self._exchange.clear()
            self._overlapped, self._next_id = bool(control & OVERLAPPED), FIRST_MESSAGE_ID
            return _message(CLEAR_ACKNOWLEDGE, control & OVERLAPPED)
        return _message(ERROR, UNRECOGNISED_TYPE)

    def _output(self, message_id: int) -> list[TimedReply]:
        if not (reply := self._exchange.take(math.inf)):
            return []
        if reply.data is None:
            return [reply]
        if self._overlapped:
            message_id, self._next_id = self._next_id, (self._next_id + 2) % 2**32
        # A reply that a fault cut short has no end.
        kind = DATA_END if reply.data.endswith(b"\n") else DATA
        return [_message(kind, parameter=message_id, payload=reply.data, due=reply.due)]


def serve(loop: Loop, twin: Twin) -> str:
    return f"TCPIP::{HOST}::hislip0,{loop.listen(twin.stage, lambda: HislipChannel(twin))}::INSTR"
