"""Silicon Labs' RAILtest (gecko_sdk, platform/radio/rail_lib/apps/railtest)."""

from mpe_sim.radios.firmware.shell import CommandFailed, FirmwareTwin, KeyedSignal, integer
from mpe_sim.radios.firmware.wifi import frames
from mpe_sim.transmitter import PowerScale

IDLE, STREAM, PACKETS = "None", "Stream", "ContinuousTx"
STREAM_MODES = ("Tone", "PN9", "10Stream")
LEAST_POWER, MOST_POWER = -260, 200
PACKET_US = 380
OVERRIDE_REACH = 0.1
"""How far from the channel plan the synthesiser locks, as a share of the frequency. A guess."""


class RailTest(FirmwareTwin):
    """Power is in 0.1 dBm and is clipped without an error. A stop while idle is an error."""

    PROMPT = "> "
    SCALE = PowerScale(db_per_unit=0.1, default=100)

    def power_up(self) -> None:
        self._plan_mhz = self._compiled_plan()
        self._reset()
        self._mode = STREAM

    def obey(self, words: list[str]) -> list[str]:
        self._command = words[0]
        numbers = [number for word in words[1:] if (number := integer(word)) is not None]
        if len(numbers) < len(words) - 1:
            raise CommandFailed("Incorrect argument format")
        return [self._record(self._fields(words[0].lower(), numbers))]

    def _compiled_plan(self) -> dict[int, float]:
        """The firmware was built for the device: its channel numbers are those of the device file."""
        plan = {}
        for channel in self.channels:
            if (number := integer(dict(channel.values).get("plan_channel", channel.channel))) is not None:
                plan[number] = channel.frequency_mhz
        return plan or {0: min((channel.frequency_mhz for channel in self.channels), default=2450.0)}

    def _reset(self) -> None:
        self._mode = IDLE
        self._receiving = True
        self._channel = min(self._plan_mhz)
        self._power = round(self.SCALE.default)
        self._gap_ms = 250
        self._debugging = False
        self._override_mhz: float | None = None

    def _fields(self, name: str, numbers: list[int]) -> list[str]:
        match name, numbers:
            case "rx", [enable]:
                if self._mode != IDLE:
                    raise self._error(22, f"Need to be in None mode, not {self._mode}, for this command")
                self._receiving = bool(enable)
                return [f"Rx:{_state(self._receiving)}", f"Idle:{_state(not self._receiving)}", self._time()]
            case ("setchannel", [_]) | ("getchannel", []):
                return self._tune(numbers[0] if numbers else self._channel)
            case ("setpower", [_]) | ("getpower", []):
                if numbers:
                    self._require_idle()
                    self._power = max(LEAST_POWER, min(numbers[0], MOST_POWER))
                return [f"powerLevel:{round(25 * 10 ** (self._power / 200))}", f"power:{self._power}"]
            case "settxdelay", [gap_ms] if gap_ms >= 0:
                self._gap_ms = gap_ms
                return [f"txDelay:{gap_ms}"]
            case "setdebugmode", [enable]:
                self._debugging, self._override_mhz = bool(enable), None
                return [f"DebugMode:{'Frequency Override' if enable else 'Disabled'}"]
            case "freqoverride", [frequency_hz]:
                return self._override(frequency_hz)
            case "settxtone", [enable, *antenna]:
                return self._stream(enable, 0, *antenna[:1])
            case "settxstream", [enable, *options]:
                return self._stream(enable, *options[:2])
            case "tx", [0]:
                return self._toggle_packets()
            case "reset", []:
                self.silence()
                self._reset()
                return ["App:RAILtest", "Built:Jan  1 2025 00:00:00"]
        raise CommandFailed("Command not found")

    def _tune(self, channel: int) -> list[str]:
        if channel not in self._plan_mhz:
            raise self._error(17, f"Invalid channel '{channel}'")
        self._channel = channel
        if self._debugging:
            raise self._error(18, "Channels are not valid in Debug Mode")
        return [f"channel:{channel}"]

    def _override(self, frequency_hz: int) -> list[str]:
        self._require_idle()
        if not self._debugging:
            raise self._error(19, "Not currently in FREQ_OVERRIDE debug mode.")
        if all(abs(frequency_hz / 1e6 / mhz - 1) > OVERRIDE_REACH for mhz in self._plan_mhz.values()):
            raise self._error(20, f"{frequency_hz} Hz is out of range and cannot be set as the frequency")
        self._override_mhz = frequency_hz / 1e6
        return [f"NewFrequency:{frequency_hz}"]

    def _stream(self, enable: int, kind: int = 1, antenna: int = 0) -> list[str]:
        if kind not in range(len(STREAM_MODES)):
            raise self._error(1, "Invalid stream mode")
        fields = self._change_mode(STREAM, enable=bool(enable))
        if enable:
            self.transmit(
                KeyedSignal(
                    frequency_mhz=self._frequency_mhz(),
                    setting=self._power,
                    modulated=STREAM_MODES[kind] != "Tone",
                    antenna=int(antenna == 1),
                )
            )
            fields.append(f"StreamMode:{STREAM_MODES[kind]}")
        return [*fields, self._time()]

    def _toggle_packets(self) -> list[str]:
        fields = self._change_mode(PACKETS, enable=self._mode != PACKETS)
        if self._mode == PACKETS:
            bursts = frames(PACKET_US, 1000 * self._gap_ms)
            self.transmit(
                KeyedSignal(frequency_mhz=self._frequency_mhz(), setting=self._power, bursts=bursts)
            )
        return [*fields, self._time()]

    def _change_mode(self, mode: str, *, enable: bool) -> list[str]:
        before, after = (IDLE, mode) if enable else (mode, IDLE)
        if self._mode != before:
            raise self._error(1, f"Can't {'enable' if enable else 'disable'} {mode} during {self._mode}")
        self._mode = after
        self.silence()
        return [f"{after}:Enabled", f"{before}:Disabled"]

    def _frequency_mhz(self) -> float:
        return self._override_mhz or self._plan_mhz[self._channel]

    def _require_idle(self) -> None:
        if self._receiving or self._mode != IDLE:
            raise self._error(23, "Need to be in Idle radio state for this command")

    def _time(self) -> str:
        return f"Time:{round(self.uptime_s * 1e6) % 2**32}"

    def _error(self, code: int, text: str) -> CommandFailed:
        return CommandFailed(self._record([f"error:{text}", f"errorCode:{code}"]))

    def _record(self, fields: list[str]) -> str:
        return "{{" + "}{".join([f"({self._command})", *fields]) + "}}"


def _state(enabled: bool) -> str:
    return "Enabled" if enabled else "Disabled"
