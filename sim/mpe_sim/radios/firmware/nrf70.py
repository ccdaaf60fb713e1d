"""Nordic's Wi-Fi radio test for the nRF70 (sdk-nrf, samples/wifi/radio_test)."""

from collections.abc import Container

from mpe_sim.radios.firmware import wifi
from mpe_sim.radios.firmware.shell import CommandFailed, KeyedSignal, ZephyrShell, atoi
from mpe_sim.transmitter import PowerScale

LEGACY, HT, VHT, HE_SU, HE_ER_SU, HE_TB = range(6)
HIGHEST_MCS = {HT: 7, VHT: 9, HE_SU: 7, HE_ER_SU: 2, HE_TB: 7}
MIXED_PREAMBLE = 2
OWN_MAXIMUM = 30
WORLD_LIMIT_DBM = 20
CHANNELS = (*range(1, 15), *range(32, 69, 4), *range(96, 145, 4), *range(149, 178, 4))
# In the order of show_config.
DEFAULTS = {
    "tx_pkt_tput_mode": LEGACY, "tx_pkt_sgi": 0, "tx_pkt_preamble": 0, "tx_pkt_mcs": 0, "tx_pkt_rate": 6,
    "tx_pkt_gap": 0, "phy_calib_rxdc": 1, "phy_calib_txdc": 1, "phy_calib_txpow": 0, "phy_calib_rxiq": 1,
    "phy_calib_txiq": 1, "tx_pkt_num": -1, "tx_pkt_len": 1400, "tx_power": OWN_MAXIMUM, "he_ltf": 2,
    "he_gi": 2, "xo_val": 42, "init": 1, "tx": 0, "rx": 0, "tx_tone_freq": 0, "rx_lna_gain": 0,
    "rx_bb_gain": 0, "rx_capture_length": 0, "wlan_ant_switch_ctrl": 0, "tx_pkt_cw": 15, "reg_domain": 0,
    "bypass_reg_domain": 0, "ru_tone": 26, "ru_index": 1,
}  # fmt: skip
ALLOWED: dict[str, Container[int]] = {
    "tx_pkt_tput_mode": range(6),
    "tx_pkt_sgi": range(2),
    "tx_pkt_preamble": range(3),
    "tx_pkt_mcs": range(-1, 10),
    "tx_pkt_rate": (-1, 1, 2, 55, 11, *map(int, wifi.OFDM_RATES)),
    "tx_pkt_gap": range(200_001),
    "tx_pkt_num": range(-1, 2**31),
    "tx_pkt_len": range(1, 2**16),
    "tx_power": (*range(25), OWN_MAXIMUM),
    "he_ltf": range(3),
    "he_gi": range(3),
    "bypass_reg_domain": range(2),
    "rx": range(2),
}


class WifiRadioTest(ZephyrShell):
    """Success prints nothing, `init` resets the settings, and none can change while it transmits."""

    SCALE = PowerScale(db_per_unit=1.0, default=18, default_code=OWN_MAXIMUM)

    def power_up(self) -> None:
        self._config = DEFAULTS | {"init": 13, "tx": 1, "tx_power": 3, "tx_pkt_gap": 20_000}
        self._country = "00"

    def obey(self, words: list[str]) -> list[str]:
        if words[0] != "wifi_radio_test":
            raise CommandFailed(f"{words[0]}: command not found")
        match words[1:]:
            case ["init", text]:
                return self._init(atoi(text))
            case ["show_config"]:
                config = self._config | {"reg_domain": self._country}
                heading = "************* Configured Parameters ***********"
                return [heading, "", *(f"{name} = {value}" for name, value in config.items())]
            case ["tx", "0"]:
                self._config["tx"] = 0
                self.silence()
            case ["tx", "1"]:
                self._start()
            case ["tx", text]:
                raise CommandFailed(f"Invalid value {text}")
            case ["rx", "0"]:
                self._config["rx"] = 0
            case ["reg_domain", country] if len(country) == 2:
                self._require_idle()
                self._country = country
            case [name, text] if name in ALLOWED:
                self._check(name, atoi(text))
                self._require_idle()
                self._config[name] = atoi(text)
            case _:
                raise CommandFailed(f"{' '.join(words[:2])}: wrong parameter count")
        return []

    def _init(self, channel: int) -> list[str]:
        if channel not in CHANNELS:
            raise CommandFailed(f"Invalid channel number {channel}")
        running = [test for test in ("rx", "tx") if self._config[test]]
        self.silence()
        self._config = DEFAULTS | {"init": channel}
        return [f"\x1b[1;32mDisabling ongoing {test.upper()} test\x1b[m" for test in running]

    def _check(self, name: str, value: int) -> None:
        mode = self._config["tx_pkt_tput_mode"]
        if name == "tx_power" and value not in ALLOWED[name]:
            raise CommandFailed("Invalid TX power setting")
        if value not in ALLOWED[name] or (name == "tx_pkt_num" and value == 0):
            raise CommandFailed(f"Invalid value {value}")
        if name == "tx_pkt_mcs" and value > HIGHEST_MCS.get(mode, -1):
            raise CommandFailed(f"Invalid value {value}")
        if name == "tx_pkt_len" and mode == LEGACY and value > 4000:
            raise CommandFailed("max 'tx_pkt_len' size for legacy is 4000 bytes")
        if name == "tx_pkt_preamble" and mode == LEGACY and value == MIXED_PREAMBLE:
            raise CommandFailed(f"Invalid value {value} for legacy mode")
        if name == "tx_pkt_preamble" and mode != LEGACY and value != MIXED_PREAMBLE:
            raise CommandFailed("Only mixed preamble mode supported in HT, VHT and HE modes")

    def _require_idle(self) -> None:
        for test in ("rx", "tx"):
            if self._config[test]:
                raise CommandFailed(f"Disable {test.upper()}")

    def _start(self) -> None:
        self._require_idle()
        config = self._config
        mode = config["tx_pkt_tput_mode"]
        if mode == VHT and config["init"] <= 14:
            raise CommandFailed("VHT setting not allowed in 2.4GHz band", "Invalid channel settings")
        number = config["tx_pkt_rate" if mode == LEGACY else "tx_pkt_mcs"]
        if number < 0:
            raise CommandFailed("Programming TX failed")
        config["tx"] = 1
        if config["tx_pkt_num"] > 0:
            return
        rate = str(number).replace("55", "5.5") if mode == LEGACY else f"MCS{number}"
        length_us = wifi.frame_us(rate, config["tx_pkt_len"], he=mode >= HE_SU)
        self.transmit(
            KeyedSignal(
                frequency_mhz=wifi.frequency_mhz(config["init"]),
                setting=self._limited_power(),
                bursts=wifi.frames(length_us, config["tx_pkt_gap"]),
                rate=rate,
            )
        )

    def _limited_power(self) -> int:
        power = self._config["tx_power"]
        if power != OWN_MAXIMUM and self._country == "00" and not self._config["bypass_reg_domain"]:
            return min(power, WORLD_LIMIT_DBM)
        return power
