"""Espressif's certification test (esp-idf, examples/phy/cert_test)."""

from mpe_sim.radios.ble import packet_bursts
from mpe_sim.radios.firmware import wifi
from mpe_sim.radios.firmware.shell import CommandFailed, FirmwareTwin, KeyedSignal, integer
from mpe_sim.spec import ChannelSpec
from mpe_sim.transmitter import PowerScale, same_frequency

WIFI_RATES = {
    **dict(enumerate(wifi.DSSS_RATES)),
    **dict(zip((0xB, 0xF, 0xA, 0xE, 0x9, 0xD, 0x8, 0xC), wifi.OFDM_RATES, strict=True)),
    **{0x10 + mcs: f"MCS{mcs}" for mcs in range(8)},
}
BLE_PHYS = {0: "1M", 1: "2M", 2: "S8", 3: "S2"}
BLE_SCALE = PowerScale(db_per_unit=3.0, default=8)
CONTINUOUS_DUTY_CYCLE = 0.99
FAILED = "Command returned non-zero error code: 0x1 (ERROR)"
# Each command's options, with the name and the value of their defaults.
OPTIONS = {
    "esp_tx": {
        "-n": ("channel", 1), "-r": ("rate", 0), "-p": ("backoff", 0), "-l": ("length_byte", 1000),
        "-d": ("packet_delay", 1000), "-c": ("packet_num", 0),
    },
    "esp_ble_tx": {
        "-p": ("txpwr", 8), "-n": ("channel", 1), "-l": ("len", 37), "-t": ("data_type", 2),
        "-s": ("syncw", 0x71764129), "-r": ("rate", 0), "-m": ("tx_num_in", 0),
    },
    "wifiscwout": {"-e": ("enable", 1), "-c": ("channel", 1), "-p": ("attenuation", 0)},
    "bt_tx_tone": {"-e": ("start", 1), "-n": ("channel", 1), "-p": ("backoff", 0)},
}  # fmt: skip


class CertTest(FirmwareTwin):
    """It checks no range. For Wi-Fi a larger power setting means less power."""

    PROMPT = "\x1b[0;32mphy> \x1b[0m"
    JOINS_CR_LF = False
    SCALE = PowerScale(db_per_unit=-0.25, default=0)

    def power_up(self) -> None:
        self._continuous = False
        self._wide = True
        self._bluetooth_tone = False
        self._last_words: str | None = "Tx Over 0x0"  # what the running task prints as it ends

    def power_scale(self, channel: ChannelSpec) -> PowerScale:
        if channel.bandwidth_mhz:
            is_wifi = channel.bandwidth_mhz >= 5
        else:
            number = integer(channel.channel)
            is_wifi = number is not None and same_frequency(wifi.frequency_mhz(number), channel.frequency_mhz)
        return self.SCALE if is_wifi and not channel.phy else BLE_SCALE

    def obey(self, words: list[str]) -> list[str]:
        match words:
            case ["tx_contin_en", "0" | "1" as flag]:
                self._continuous = flag == "1"
                return [self._log(" Tx continuous test!" if self._continuous else " Tx packet test!")]
            case ["cbw40m_en", "0" | "1" as flag]:
                self._wide = flag == "1"
                return [self._log(f"cbw40m_en: {flag}")]
            case ["cmdstop"]:
                return self._stop()
            case ["tx_contin_en" | "cbw40m_en" | "cmdstop", *_]:
                raise CommandFailed(FAILED)
            case [name, *arguments] if name in OPTIONS:
                values, warnings = self._options(name, arguments)
                start = {
                    "esp_tx": self._wifi,
                    "esp_ble_tx": self._ble,
                    "wifiscwout": self._wifi_tone,
                    "bt_tx_tone": self._ble_tone,
                }[name]
                return warnings + start(values)
        raise CommandFailed("Unrecognized command")

    def _options(self, command: str, arguments: list[str]) -> tuple[dict[str, int], list[str]]:
        """The value of each option, and a warning for each that was left out."""
        values = {}
        for flag, text in zip(arguments[::2], [*arguments[1::2], ""], strict=False):
            if flag not in OPTIONS[command] or (value := integer(text)) is None:
                raise CommandFailed(f'{command}: invalid argument "{text}" to option {flag}', FAILED)
            values[flag] = value
        warnings = []
        for flag, (name, default) in OPTIONS[command].items():
            if flag not in values:
                values[flag] = default
                warnings.append(f"\x1b[0;33mW ({self._ms()}) cmd_phy: Default {name} is {default}\x1b[0m")
        return values, warnings

    def _wifi(self, values: dict[str, int]) -> list[str]:
        channel, code, backoff, length, gap_us, count = (values[flag] for flag in OPTIONS["esp_tx"])
        rate = WIFI_RATES.get(code, "1")
        wide = self._wide and rate.startswith("MCS")
        length_us = wifi.frame_us(rate, max(length, 0), wide=wide)
        silence_us = length_us * (1 / CONTINUOUS_DUTY_CYCLE - 1) if self._continuous else max(gap_us, 0)
        carrier = KeyedSignal(
            frequency_mhz=wifi.frequency_mhz(channel % 256),
            setting=backoff,
            bursts=wifi.frames(length_us, silence_us),
            bandwidth_mhz=40.0 if wide else 20.0,
            rate=rate,
        )
        self._last_words = "Tx Over 0x0"
        settings = f"chan={channel}, rate={code:#x}, BK={backoff}, len={length}, delay={gap_us}"
        return self._run(carrier, count, f"Wifi tx out: {settings}, tx_num={count}")

    def _ble(self, values: dict[str, int]) -> list[str]:
        power, channel, length, pattern, sync, code, count = (values[flag] for flag in OPTIONS["esp_ble_tx"])
        phy = BLE_PHYS.get(code, "1M")
        carrier = KeyedSignal(
            frequency_mhz=2402.0 + 2 * (channel % 256),
            setting=power,
            bursts=packet_bursts(phy, length % 256),
            phy=phy,
        )
        self._last_words = "rw done! e22e"
        settings = f"pwr={power},chan={channel},len={length},type={pattern},syncw={sync:#x},rate={code}"
        return self._run(carrier, count, f"ble_tx:{settings},txnum={count}")

    def _wifi_tone(self, values: dict[str, int]) -> list[str]:
        enable, channel, backoff = (values[flag] for flag in OPTIONS["wifiscwout"])
        if not enable:
            if not self._bluetooth_tone:
                self.silence()
            return [self._log("wifi single carrier tx stop")]
        frequency_mhz = wifi.frequency_mhz(channel % 256)
        self.transmit(KeyedSignal(frequency_mhz=frequency_mhz, setting=backoff, modulated=False))
        return [self._log(f"wifi single carrier tx start: chan={channel}, pwr=20-{backoff / 4:.1f} ")]

    def _ble_tone(self, values: dict[str, int]) -> list[str]:
        self._bluetooth_tone = bool(values["-e"])
        if not self._bluetooth_tone:
            self.silence()
            return [self._log("BT TX TONE STOP!")]
        setting = BLE_SCALE.default + values["-p"] * self.SCALE.db_per_unit / BLE_SCALE.db_per_unit
        self.transmit(KeyedSignal(frequency_mhz=2402.0 + 2 * values["-n"], setting=setting, modulated=False))
        return [self._log("BT TX TONE START!")]

    def _run(self, carrier: KeyedSignal, count: int, text: str) -> list[str]:
        self.transmit(carrier)
        lines = self._from_task(text)
        if count:
            self.after_prompt += self._stop()
        return lines

    def _stop(self) -> list[str]:
        """Ends the packet task. A tone has none, and goes on."""
        last_words, self._last_words = self._last_words, None
        if last_words is None:
            return []
        self.silence()
        return self._from_task(last_words)

    def _from_task(self, text: str) -> list[str]:
        """The transmitting task races the console for the line."""
        if self.rng.random() < 0.5:
            return [self._log(text)]
        self.after_prompt.append(self._log(text))
        return []

    def _log(self, text: str) -> str:
        return f"\x1b[0;32mI ({self._ms()}) phy: {text}\x1b[0m"

    def _ms(self) -> int:
        return round(self.uptime_s * 1000)
