"""SCPI's standard errors."""

TEXTS = {
    0: "No error",
    -102: "Syntax error",
    -104: "Data type error",
    -108: "Parameter not allowed",
    -109: "Missing parameter",
    -113: "Undefined header",
    -114: "Header suffix out of range",
    -131: "Invalid suffix",
    -151: "Invalid string data",
    -200: "Execution error",
    -211: "Trigger ignored",
    -213: "Init ignored",
    -214: "Trigger deadlock",
    -221: "Settings conflict",
    -222: "Data out of range",
    -224: "Illegal parameter value",
    -230: "Data corrupt or stale",
    -231: "Data questionable",
    -241: "Hardware missing",
    -350: "Queue overflow",
    -410: "Query INTERRUPTED",
}


class ScpiError(Exception):
    """Goes to the error queue. The command that raised it sends no reply."""

    def __init__(self, code: int, detail: str = "") -> None:
        self.code = code
        self.text = f"{TEXTS[code]};{detail}" if detail else TEXTS[code]
        super().__init__(f"{code},{self.text}")

    @property
    def event_bit(self) -> int:
        """Its bit in the standard event register."""
        return {1: 32, 2: 16, 3: 8, 4: 4}[-self.code // 100]


class NeverCompletes(Exception):
    """The command waits for a trigger that does not come."""
