"""Limits on what is read, each well above real use. Past one comes a quick refusal."""

MAX_FILE_BYTES = 100 * 2**20

MAX_ROWS = 1_100_000
MAX_COLUMNS = 1_000
MAX_CELLS = 20_000_000
MAX_CELL_CHARS = 10_000
MAX_LINE_CHARS = 100_000

MAX_YAML_BYTES = 10 * 2**20
MAX_NESTING = 40
# Keys and values, counting each alias as a copy of what it names.
MAX_YAML_NODES = 1_000_000
# Long text counts as several, or aliases of it could expand to gigabytes.
YAML_CHARS_PER_NODE = 20

# The parts of a workbook, once unpacked.
MAX_WORKBOOK_BYTES = 500 * 2**20

MAX_LOSS_BYTES = 32 * 2**20
# A network analyser's longest sweep has about 100,000 points, each of nine numbers for a two-port.
MAX_LOSS_LINES = 500_000
MAX_LOSS_VALUES = 2_000_000
