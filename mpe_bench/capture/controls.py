"""The driver for each kind of radio control."""

from mpe_bench.capture.connection import Traffic
from mpe_bench.inputs.bench import Bench, Control
from mpe_instruments import radios
from mpe_instruments.radios.firmware import FIRMWARES
from mpe_instruments.roles import Connection, Operator, RadioControl


def build_control(spec: Control, bench: Bench, operator: Operator, traffic: Traffic) -> RadioControl:
    """Touches nothing."""
    record = traffic.recorder(spec.name)
    connection = Connection(spec.resource or "", bench.timeout_s, bench.visa_library, spec.baud_rate, record)
    match spec.kind:
        case "manual":
            return radios.ManualRadio(operator)
        case "console":
            return radios.ConsoleRadio(
                connection,
                start=_lines(spec.start),
                stop=_lines(spec.stop),
                setup=_lines(spec.setup),
                expect=spec.expect,
                refuse=spec.refuse,
                prompt=spec.prompt,
                login=spec.login,
                line_ending=spec.line_ending,
            )
        case "command":
            folder = bench.files[0].folder
            return radios.CommandRadio(
                start=spec.start,
                stop=spec.stop,
                setup=spec.setup,
                expect=spec.expect,
                refuse=spec.refuse,
                timeout_s=bench.timeout_s,
                record=record,
                cwd=folder if folder.is_dir() else None,  # it may have moved
            )
        case "ble-hci":
            return radios.BleHciRadio(connection, spec.packet_bytes)
        case "ble-2wire":
            return radios.BleTwoWireRadio(connection, spec.packet_bytes)
        case name:
            return radios.FirmwareRadio(connection, FIRMWARES[name], _lines(spec.setup))


def _lines(commands: tuple[tuple[str, ...], ...]) -> list[str]:
    return [line for (line,) in commands]
