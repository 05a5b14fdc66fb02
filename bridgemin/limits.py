"""The largest inputs accepted. docs/data-files.md states them for users."""

# The size of a data file, whose text and columns are held in memory at the same time.
POINT_FILE_BYTES = 2**30
POINT_FILE_LINES = 20_000_000
# The longest line, in characters. A longer line suggests that the file is not a table.
LINE_LENGTH = 100_000
JSON_DEPTH = 50

# The size of a config. YAML aliases can expand a small file without bound, so its values are counted too.
CONFIG_BYTES = 2**20
YAML_DEPTH = 20
YAML_VALUES = 500_000
LIST_LENGTH = 1_000

# The work that a config may ask for. A larger figure is probably a mistake.
BINS = 100_000
# The most rows that --per or `fill` may give, and the most values in all the paths of `fill` together.
ANSWERED_ROWS = 10_000_000
PATH_CELLS = 100_000_000
CELLS = 10_000
DRAWS = 10**13
# The most rows of `show: draws`, which are all held in memory.
KEPT_DRAWS = 2_000_000
# The most cells whose distribution is simulated. Each takes a megabyte.
SKETCHED_CELLS = 1_000
# The most intervals that are compared in pairs. The table grows as the square of their number.
PAIRED_INTERVALS = 200
PLOTTED_PATHS = 100
MOST_JOBS = 1024
