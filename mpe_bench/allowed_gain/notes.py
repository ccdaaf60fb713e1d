"""Why a gain has no figure, and what a figure leaves out."""

from mpe_bench.core.note import Note

ONLY_EXPOSURE = Note(
    "gain-by-exposure-only", "Only RF exposure was judged: the limits on transmit power may allow less gain."
)
NO_READING = Note("gain-lacks-reading", "A reading is missing, so the highest gain is not known.")
UNDECIDED = Note("gain-undecided", "The exposure is inconclusive, so the highest gain is not known.")
NOT_BY_DENSITY = Note(
    "gain-not-by-density", "A highest gain is given only where the far-field power density decides."
)
RADIATED = Note(
    "gain-not-free", "The result is based on the declared radiated power, not on the antenna gain."
)
OTHERS_UNKNOWN = Note(
    "gain-others-unknown", "The share of another radio that transmits with it is not known."
)
OTHERS_USE_ALL = Note("gain-none-left", "The other radios use up the whole limit, so no gain is low enough.")
PEAKS = Note("gain-peaks", "The peaks of these radios are limited too, so their sum gives no highest gain.")
POWER_UNKNOWN = Note(
    "gain-power-unknown", "The power limits cannot be judged on every channel, so they give no highest gain."
)
POWER_TOO_HIGH = Note(
    "gain-power-too-high", "The conducted power is over its limit, so no gain is low enough."
)
ANY_GAIN = Note("gain-unlimited-by-power", "The power limits set no limit on the gain.")
PSD_NOT_MEASURED = Note(
    "gain-psd-not-measured", "Spectral density was not measured, and its limit may allow less gain."
)
