"""Nordic's radio_test sample, as on an nRF52840 (sdk-nrf, samples/peripheral/radio_test)."""

from mpe_sim.radios.firmware.shell import CONTINUOUS, CommandFailed, KeyedSignal, ZephyrShell, atoi
from mpe_sim.rf import Bursts
from mpe_sim.transmitter import PowerScale

IEEE = "ieee802154_250Kbit"
# Each data rate's Bluetooth PHY, and about how long one of its longest packets lasts in µs.
RATES = {
    "ble_1Mbit": ("1M", 2120),
    "ble_2Mbit": ("2M", 1064),
    "ble_lr125Kbit": ("S8", 17040),
    "ble_lr500Kbit": ("S2", 4542),
    "nrf_1Mbit": (None, 2120),
    "nrf_2Mbit": (None, 1064),
    IEEE: (None, 4256),
}
POWERS_DBM = {
    **{f"pos{dbm}dBm": dbm for dbm in (0, 2, 3, 4, 5, 6, 7, 8)},
    **{f"neg{dbm}dBm": -dbm for dbm in (4, 8, 12, 16, 20, 30, 40)},
}
PATTERNS = ("pattern_random", "pattern_11110000", "pattern_11001100")
CHOICES = ("data_rate", "output_power", "transmit_pattern")


class RadioTest(ZephyrShell):
    """Settings take effect at the next start, and a refused one leaves the old one in force."""

    SCALE = PowerScale(db_per_unit=1.0, default=0)

    def power_up(self) -> None:
        self._rate = IEEE
        self._power_dbm = 0
        self._pattern = "pattern_11110000"
        self._channel = 26
        self._duty_percent = 50
        self._antenna = 0

    def obey(self, words: list[str]) -> list[str]:
        match words:
            case ["data_rate", rate] if rate in RATES:
                self._rate = rate
                return [self._rate_line()]
            case ["output_power", word] if word in POWERS_DBM:
                self._power_dbm = POWERS_DBM[word]
                return [self._power_line()]
            case ["transmit_pattern", pattern] if pattern in PATTERNS:
                self._pattern = pattern
                return [self._pattern_line()]
            case [name, word] if name in CHOICES:
                raise CommandFailed(f"Unknown argument: {word}")
            case ["start_channel", text]:
                if not 0 <= atoi(text) <= 80:
                    raise CommandFailed("Channel must be between 0 and 80")
                self._channel = atoi(text)
                return [f"Start channel set to: {self._channel}"]
            case ["fem", "antenna", "ant_1" | "ant_2" as antenna]:
                self._antenna = int(antenna[-1]) - 1
                return []
            case ["start_tx_carrier"]:
                return [*self._start(modulated=False), "Start the TX carrier"]
            case ["start_tx_modulated_carrier", *count] if len(count) <= 1:
                lines = [*self._start(), "Start the modulated TX carrier"]
                if count and atoi(count[0]):
                    self.silence()
                    self.after_prompt = ["The modulated TX has finished"]
                return lines
            case ["start_duty_cycle_modulated_tx", text]:
                return self._start_duty_cycle(atoi(text))
            case ["cancel"]:
                self.silence()
                return []
            case ["parameters_print"]:
                return self._parameters()
            case [name, *_] if name in (*CHOICES, "start_channel", "start_duty_cycle_modulated_tx"):
                raise CommandFailed(f"{name}: bad parameters count")
        raise CommandFailed(f"{words[0]}: command not found")

    def _start_duty_cycle(self, percent: int) -> list[str]:
        if not 1 <= percent <= 90:
            raise CommandFailed("Duty cycle must be between 1 and 90.")
        self._duty_percent = percent
        _, packet_us = RATES[self._rate]
        return self._start(Bursts(duty_cycle=percent / 100, period_s=packet_us * 1e-4 / percent))

    def _start(self, bursts: Bursts = CONTINUOUS, *, modulated: bool = True) -> list[str]:
        lines = []
        frequency_mhz = 2400.0 + self._channel
        if self._rate == IEEE and 11 <= self._channel <= 26:
            frequency_mhz = 2405.0 + 5 * (self._channel - 11)
        elif self._rate == IEEE:
            frequency_mhz = 2405.0
            lines = [
                "For NRF_RADIO_MODE_IEEE802154_250KBIT config.mode channel must be between 11 and 26",
                "Channel set to 11",
            ]
        self.transmit(
            KeyedSignal(
                frequency_mhz=frequency_mhz,
                setting=self._power_dbm,
                bursts=bursts,
                modulated=modulated,
                antenna=self._antenna,
                phy=RATES[self._rate][0],
            )
        )
        return lines

    def _rate_line(self) -> str:
        return f"Data rate: NRF_RADIO_MODE_{self._rate.upper()}"

    def _power_line(self) -> str:
        return f"TX power : {self._power_dbm} dBm"

    def _pattern_line(self) -> str:
        return f"Transmission pattern: TRANSMIT_{self._pattern.upper()}"

    def _parameters(self) -> list[str]:
        return [
            "Parameters:",
            self._rate_line(),
            self._power_line(),
            self._pattern_line(),
            f"Start Channel: {self._channel}",
            "End Channel: 80",
            "Time on each channel: 10 ms",
            f"Duty cycle: {self._duty_percent} percent",
            "",
        ]
