"""The run that an evaluation is logged as."""

from mpe_bench.inputs.device import Device
from mpe_bench.inputs.device_file import DeviceFile
from mpe_bench.log.records import Run
from mpe_bench.log.store import now
from mpe_bench.version import VERSION


def new_run(file: DeviceFile, device: Device, simulated: bool) -> Run:
    time = now()
    return Run(0, "evaluate", time, time, VERSION, simulated, device, files=file.files)
