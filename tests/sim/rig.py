"""A small bench, and plain clients that share no code with the drivers."""

import json
import socket
from contextlib import ExitStack, contextmanager
from dataclasses import replace

import pyvisa

from mpe_sim.bench import SimBench
from mpe_sim.spec import BenchSpec, ChannelSpec, InstrumentSpec, PathSpec, Scenario

LOW = ChannelSpec("WLAN", "11g", "1", 2412.0, (0, 1), (20.0, 17.0), bandwidth_mhz=20.0)
HIGH = ChannelSpec("WLAN", "11g", "11", 2462.0, (0, 1), (14.0, 11.0), bandwidth_mhz=20.0)


def path(chain=0, input_name="A", **more):
    """Through 20 dB, so that chain 0 on LOW arrives at 0 dBm."""
    return PathSpec("WLAN", chain, "meter", input_name, lambda frequency_mhz: 20.0, **more)


class Client:
    def __init__(self, resource):
        _, host, port, _ = resource.split("::")
        self.socket = socket.create_connection((host, int(port)), timeout=5)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.file = self.socket.makefile("rb")

    def close(self):
        self.file.close()
        self.socket.close()

    def send(self, *lines):
        self.socket.sendall("".join(f"{line}\n" for line in lines).encode())

    def ask(self, line):
        self.send(line)
        return self.file.readline().decode("latin-1").strip()

    def number(self, line):
        return float(self.ask(line))

    def exchange(self, hex_bytes, reply_length):
        self.socket.sendall(bytes.fromhex(hex_bytes))
        return self.file.read(reply_length).hex(" ").upper()

    def error(self):
        """Also shows that nothing before it has left a reply behind."""
        code, text = self.ask("SYST:ERR?").split(",", 1)
        assert text.startswith('"')
        return int(code)

    def silent(self, line):
        """Whether a line goes unanswered: the next reply is the next query's."""
        self.send(line)
        return "SIM" in self.ask("*IDN?")

    def block(self, line):
        self.send(line)
        assert self.file.read(1) == b"#"
        data = self.file.read(int(self.file.read(int(self.file.read(1)))))
        assert self.file.read(1) == b"\n"
        return data


class Rig:
    def __init__(self, bench, stack):
        self.bench = bench
        self.stack = stack
        self.operator = self.connect(bench.operator_resource)

    def connect(self, name="meter"):
        client = Client(self.bench.resources.get(name, name))
        self.stack.callback(client.close)
        return client

    def visa(self, name="meter", timeout_ms=5000):
        resource = pyvisa.ResourceManager("@py").open_resource(
            self.bench.resources[name],
            open_timeout=5000,
            timeout=timeout_ms,
            read_termination="\n",
            write_termination="\n",
        )
        self.stack.callback(resource.close)
        return resource

    def tell(self, do, **request):
        return self.operator.ask(json.dumps({"do": do, **request}))

    def key(self, channel=LOW, **more):
        where = {key: getattr(channel, key) for key in ("radio", "mode", "channel", "frequency_mhz")}
        assert self.tell("start_radio", **where, **more) == "OK"

    def unkey(self):
        assert self.tell("stop_radio") == "OK"

    def meter(self, input_number=1):
        """A Keysight meter, set up to read true at 2412 MHz."""
        meter = self.connect()
        sense = f":SENS{input_number}"
        meter.send(f"*RST;*CLS;{sense}:CORR:CSET2:STAT OFF;{sense}:FREQ 2412MHZ")
        return meter


@contextmanager
def rig(
    model="N1914A",
    *,
    transport="socket",
    sensor=None,
    switch=None,
    generator_model=None,
    paths=None,
    channels=(LOW, HIGH),
    controls=(),
    duty_cycle=1.0,
    **scenario,
):
    instruments = [InstrumentSpec("meter", model, transport, sensor)]
    if switch:
        instruments.append(InstrumentSpec("switch", switch))
    if generator_model:
        instruments.append(InstrumentSpec("generator", generator_model))
    channels = tuple(replace(channel, duty_cycle=duty_cycle) for channel in channels)
    spec = BenchSpec(tuple(instruments), tuple(paths or [path()]), channels, tuple(controls))
    with SimBench(spec, Scenario(**{"noise_db": 0.0} | scenario)) as bench, ExitStack() as stack:
        yield Rig(bench, stack)
