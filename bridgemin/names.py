"""The names of models and the other fixed choices. This imports no other part, so every part may import it."""

from typing import Literal

# The one model that takes `noise` and `cycle`.
LEARNED = "learned"
# The model under which each value stands until the next.
HELD = "held"
# Each model's name, and the function or class that fits it. A module is imported only when it is used, so that
# the command line can check its options and refuse a bad file without loading SciPy.
MODELS = {
    LEARNED: "readings.learned.fitting:fit",
    "local": "models.brownian:Local",
    "auto": "models.brownian:Auto",
    HELD: "readings.held:Held",
}
DEFAULT_MODEL = LEARNED
# The models that `sigma2` can name. They have the exact laws that the paper's commands and the search need.
FITTED_VARIANCES = ("local", "auto")
# The model of a variance that is given as a number.
GIVEN = "given"
# The value of `noise` that tells a search to estimate the noise itself.
AUTO_NOISE = "auto"
COMPARED_BY_DEFAULT = ("local", "auto", LEARNED)
NO_CYCLE = "none"
NO_EXAMPLE = "none"
# The options that name a second record, and what messages call it.
ROLES = {"guide": "guide", "like": "example"}
Closed = Literal["weekends"]
Dated = Literal["start", "end"]
# What a reading such as <0.5 may be taken as, besides a value that the user states.
AT_LIMIT, HALF_LIMIT = "limit", "half"
# The period of the moon's main tide.
TIDE = "12.4206 hours"

# The paper's words for its strategies, and the short names used in its tables and in ours.
STRATEGY_WORDS = {"equidistant": "eqd", "equiprobable": "eqp", "random": "rnd"}

# How a data file may be written.
Decimal = Literal["point", "comma"]
DateOrder = Literal["dmy", "mdy", "ymd"]
Repeats = Literal["mean", "first", "last", "lowest", "highest"]
NO_HEADER = "none"
# Names for the separators that are hard to type in a shell.
SEPARATOR_NAMES = {"tab": "\t", "space": " ", "comma": ",", "semicolon": ";"}
UNIX = "unix"
# The formats for Unix time in a stated unit, and how many more digits each has than a time in seconds.
UNIX_UNITS = {"unix-s": 0, "unix-ms": 3, "unix-us": 6, "unix-ns": 9}
# The format for a spreadsheet's serial day numbers, and the date from which each variant counts.
SERIAL = "excel"
SERIAL_ORIGINS = {SERIAL: "1899-12-30", "excel-1904": "1904-01-01"}
# The time format which says that times are plain numbers, even if they look like dates such as 20260131.
NUMBER = "number"
