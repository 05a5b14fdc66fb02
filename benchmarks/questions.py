"""What whole commands cost: `learned` beside `local`, each period beside the whole, and many series at once."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from benchmarks.harness import BRIDGEMIN, Finished, command, duration, print_table

SERIES, READINGS = 300, 50
LOCAL = ("--model", "local")


def write_air(file: Path, times: pd.DatetimeIndex) -> Path:
    """Made-up temperatures: a daily cycle, and weather."""
    weather = lfilter([1], [1, -0.9], np.random.default_rng(0).standard_normal(len(times)))
    air = 10 - 4 * np.cos(2 * np.pi * (times.hour + times.minute / 60 - 3) / 24) + weather
    pd.Series(air.to_numpy().round(2), times.rename("time"), name="air").to_csv(file)
    return file


def best(file: Path, *options: str) -> Finished:
    runs = (command(BRIDGEMIN, "estimate", str(file), "--quiet", *options) for _ in range(2))
    return min(runs, key=lambda run: run.seconds)


def row(job: str, ours: Finished, beside: str, other: Finished) -> list[str]:
    ratio = f"{ours.seconds / other.seconds:.1f}"
    return [job, duration(ours.seconds), f"{ours.megabytes:.0f} MB", beside, duration(other.seconds), ratio]


def rows(folder: Path) -> Iterator[list[str]]:
    for count in (100, 10_000, 1_000_000):
        file = write_air(
            folder / "air.csv", pd.date_range("1950-01-01", periods=count, freq="5h" if count < 1e6 else "h")
        )
        yield row(f"`estimate` on {count:,} readings", best(file), "`--model local`", best(file, *LOCAL))

    guide = write_air(folder / "guide.csv", pd.date_range("2025-01-01", periods=10_000, freq="h"))
    sparse = pd.read_csv(guide, index_col=0)["air"][::100]
    (sparse + np.random.default_rng(1).normal(0, 1, len(sparse))).round(2).to_csv(file := folder / "sparse.csv")
    yield row("`--guide` of 10,000 rows for 100 readings", best(file, "--guide", str(guide)), "No guide", best(file))

    example = write_air(folder / "example.csv", pd.date_range("2010-01-01", periods=100_000, freq="h"))
    file = write_air(folder / "air.csv", pd.date_range("2025-01-01", periods=100, freq="5h"))
    yield row("`--like` of 100,000 rows for 100 readings", best(file, "--like", str(example)), "No example", best(file))

    hours = pd.date_range("2025-01-01", periods=365 * 24, freq="h")
    year = write_air(folder / "year.csv", hours[hours.hour.isin([7, 13, 19])])
    for name, model in (("learned", ()), ("local", LOCAL)):
        job = f"`--per day` on a year of three readings a day, with `{name}`"
        yield row(job, best(year, *model, "--per", "day"), "No `--per`", best(year, *model))

    walks = np.random.default_rng(0).standard_normal((SERIES, READINGS)).cumsum(axis=1)
    table = pd.DataFrame(walks.round(3)).rename_axis(index="series", columns="t").stack().rename("x")
    table.to_csv(many := folder / "many.csv")
    by = "--by", "series", "--columns", "t", "x"
    yield row(
        f"`--by` on {SERIES:,} series of {READINGS} readings",
        best(many, *by),
        "`--model local`",
        best(many, *LOCAL, *by),
    )

    short, long = (
        write_air(folder / f"{count}.csv", pd.date_range("1950-01-01", periods=count, freq="5h"))
        for count in (10_000, 100_000)
    )
    # Every gap comes near the level 8, so all are drawn.
    for question in ("--level 8", "--mean", "--running 7d", "--level 2 --lasting 3h"):
        of_long, of_short = (best(file, *question.split()) for file in (long, short))
        yield row(f"`{question}` on 100,000 readings", of_long, "10,000 readings", of_short)


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        print_table(["job", "time", "memory", "beside", "its time", "ratio"], rows(Path(folder)))
