"""A simulated bench with one radio, of known power, behind a known loss."""

from contextlib import closing, contextmanager
from dataclasses import dataclass
from unittest.mock import patch

from mpe_bench.inputs.instrument_model import listed_model
from mpe_instruments.dialogue import Dialogue
from mpe_instruments.link import Link
from mpe_instruments.operator import RemoteOperator
from mpe_instruments.radios import ManualRadio
from mpe_instruments.roles import Connection, Signal, Transmission
from mpe_sim.bench import SimBench
from mpe_sim.spec import BenchSpec, ChannelSpec, ControlSpec, InstrumentSpec, PathSpec, Scenario

LOSS_DB = 21.3
MANUAL = ControlSpec("dut", "manual", ("DUT",))


@dataclass(frozen=True)
class Emission:
    """`level_dbm` is in the burst, at the instrument. Each input after the first gets 1 dB less."""

    name: str
    frequency_mhz: float
    bandwidth_mhz: float
    duty_cycle: float
    level_dbm: float

    def signal(self, method="average", expected_dbm=None):
        return Signal(self.frequency_mhz, method, self.bandwidth_mhz, expected_dbm)


# Under 1.5 GHz, where every model works.
WIDE = Emission("wide", 915, 20, 1.0, -3.2)
WIDE_BURSTS = Emission("wide-bursts", 1400, 40, 0.25, 2.6)
NARROW = Emission("narrow", 433.92, 0.25, 1.0, -8.4)
NARROW_BURSTS = Emission("narrow-bursts", 868.3, 1, 0.6, -1.7)
EMISSIONS = (WIDE, WIDE_BURSTS, NARROW, NARROW_BURSTS)


@dataclass
class Rig:
    sim: SimBench
    reader: object
    radio: ManualRadio
    chains: tuple
    traffic: list

    @property
    def twin(self):
        return self.sim._twins[0][0]

    def key(self, emission):
        self.radio.stop()
        self.radio.start(Transmission("DUT", emission.name, "1", emission.frequency_mhz, self.chains))

    @contextmanager
    def impatient(self):
        """Ends the wait for a reply at once when a fault has struck it, and never before."""
        twin, talking = self.twin, Link._talking
        draw_fault, faults = twin._link_fault, []

        def note_fault():
            faults.append(draw_fault())
            return faults[-1]

        def talk(link, timeout_s):
            if link.connection.resource == self.sim.resources["reader"]:
                self.sim._catch_up()
                if any(faults):
                    timeout_s = 0.005
            return talking(link, timeout_s)

        def exchange(dialogue, step, wait_s, original=Dialogue._exchange):
            return original(dialogue, step, 0.3 if step.needs_s else wait_s)

        with (
            patch.object(twin, "_link_fault", note_fault),
            patch.object(Link, "_talking", talk),
            patch.object(Dialogue, "_exchange", exchange),
        ):
            yield


@contextmanager
def rig(name, emissions=EMISSIONS, transport="socket", sensor=None, timeout_s=5.0, **scenario):
    model = listed_model(name)
    chains = tuple(range(len(model.inputs)))
    spec = BenchSpec(
        (InstrumentSpec("reader", name, transport, sensor),),
        tuple(PathSpec("DUT", n, "reader", model.inputs[n], lambda mhz: LOSS_DB) for n in chains),
        tuple(
            ChannelSpec(
                "DUT",
                each.name,
                "1",
                each.frequency_mhz,
                chains,
                tuple(each.level_dbm + LOSS_DB - n for n in chains),
                each.bandwidth_mhz,
                each.duty_cycle,
            )
            for each in emissions
        ),
        (MANUAL,),
    )
    with SimBench(spec, Scenario(noise_db=0, **scenario)) as sim:
        traffic = []
        reader = model.build(Connection(sim.resources["reader"], timeout_s, record=traffic.append))
        with closing(reader), closing(RemoteOperator(Connection(sim.operator_resource))) as operator:
            yield Rig(sim, reader, ManualRadio(operator), chains, traffic)
