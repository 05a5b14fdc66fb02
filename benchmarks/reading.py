"""Reading a large dated file against pandas, and starting up against importing SciPy: whole process against whole.

With --quick, the file of ten million rows is left out.
"""

import compileall
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import bridgemin
from benchmarks.harness import BRIDGEMIN, Finished, command, duration, print_table, require
from bridgemin.files.reader import read_file
from bridgemin.options import Dialect

MILLION = 10**6
SMALL_ROWS = 400
ROUNDS = 5
START = np.datetime64("2010-01-01T00:00:00")
SECONDS_APART = 10
PANDAS = "import sys, pandas; pandas.read_csv(sys.argv[1], parse_dates=['time'])"
READER = "import sys, bridgemin; bridgemin.read_points(sys.argv[1])"
# `command` wants success, and a refusal ends with status 2.
EXPECTING_A_REFUSAL = ("sh", "-c", '"$@"; test $? -eq 2', "sh")


def write_readings(file: Path, rows: int) -> None:
    """A random walk with ISO stamps, written a million rows at a time."""
    values = 100 + 0.01 * np.random.default_rng(0).standard_normal(rows).cumsum()
    with file.open("w") as stream:
        stream.write("time,level\n")
        for first in range(0, rows, MILLION):
            part = values[first : first + MILLION]
            times = (START + SECONDS_APART * (first + np.arange(len(part)))).astype(str).tolist()
            stream.writelines(f"{time},{value:.4f}\n" for time, value in zip(times, part.tolist(), strict=True))


def require_the_same_as_pandas(file: Path) -> None:
    import pandas as pd

    theirs = pd.read_csv(file, parse_dates=["time"])
    ours = read_file(file, Dialect())
    require(np.allclose(ours.x, theirs["level"], rtol=1e-14, atol=0), "the values")
    require(ours.calendar and np.array_equal(ours.calendar.stamps(ours.t), theirs["time"]), "the times")


def compared(commands: dict[str, tuple[str, ...]], rounds: int) -> Iterator[list[str]]:
    """The best time of each, and its ratio to the first. They take turns, so that a busy moment hits all alike."""
    runs: dict[str, list[Finished]] = {label: [] for label in commands}
    for _ in range(rounds):
        for label, words in commands.items():
            runs[label].append(command(*words))
    best = {label: min(own, key=lambda run: run.seconds) for label, own in runs.items()}
    baseline = next(iter(best.values())).seconds
    for label, run in best.items():
        yield [label, duration(run.seconds), f"{run.seconds / baseline:.2f}", f"{run.megabytes:,.0f} MB"]


def large_file(file: Path, rows: int, rounds: int) -> Iterator[list[str]]:
    write_readings(file, rows)
    if rows <= MILLION:
        require_the_same_as_pandas(file)
    commands = {
        f"`pandas.read_csv`, {rows:,} dated rows": (sys.executable, "-c", PANDAS, str(file)),
        "`bridgemin.read_points`": (sys.executable, "-c", READER, str(file)),
        "`prob-interval`": (BRIDGEMIN, "prob-interval", "--points", str(file)),
    }
    return compared(commands, rounds)


def start_up(folder: Path) -> Iterator[list[str]]:
    good, bad = folder / "small.csv", folder / "bad.csv"
    write_readings(good, SMALL_ROWS)
    bad.write_text(good.read_text() + "2011-01-01T00:00:00,-9999\n")
    commands = {
        "`import scipy.special`": (sys.executable, "-c", "import scipy.special"),
        f"`estimate`, {SMALL_ROWS} dated rows": (BRIDGEMIN, "estimate", str(good)),
        "`estimate`, refusing a code for no value": (*EXPECTING_A_REFUSAL, BRIDGEMIN, "estimate", str(bad)),
    }
    return compared(commands, ROUNDS)


def main() -> None:
    # An installed package has its bytecode, as the libraries that it is compared with have.
    compileall.compile_dir(Path(bridgemin.__file__).parent, quiet=1)
    header = ["process", "time", "ratio", "peak memory"]
    with TemporaryDirectory() as name:
        folder = Path(name)
        print_table(header, start_up(folder))
        print_table(header, large_file(folder / "large.csv", MILLION, ROUNDS))
        if "--quick" not in sys.argv:
            print_table(header, large_file(folder / "large.csv", 10 * MILLION, rounds=1))


if __name__ == "__main__":
    main()
