"""The largest inputs accepted. docs/data-files.md states them for users."""

# A data file. Its text and its columns are held in memory at once.
POINT_FILE_BYTES = 2**30
POINT_FILE_LINES = 20_000_000
# In characters. A longer line is a sign of a file that is no table.
LINE_LENGTH = 100_000
JSON_DEPTH = 50

# A config. Aliases can expand a small file without bound, so its values are counted too.
CONFIG_BYTES = 2**20
YAML_DEPTH = 20
YAML_VALUES = 500_000
LIST_LENGTH = 1_000

# The work that a config may ask for. A larger figure is more likely a slip than a wish.
BINS = 100_000
# The rows of --per and of fill, and all the cells of fill's paths.
ANSWERED_ROWS = 10_000_000
PATH_CELLS = 100_000_000
CELLS = 10_000
DRAWS = 10**13
# The table of pairs grows as the square of this.
PAIRED_INTERVALS = 200
PLOTTED_PATHS = 100
MOST_JOBS = 1024
