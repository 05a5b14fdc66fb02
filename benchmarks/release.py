"""Whole commands beside those of the last release, which is taken from git.

Run it as `python -m benchmarks.release`, with words of a job's name to time only some jobs.
"""

import shlex
import subprocess
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks.harness import command, duration, print_table

RELEASE = "3e7c741"
ROOT = Path(__file__).parents[1]
# Runs the bridgemin that lies in the folder named by the first argument.
FROM_FOLDER = "import sys; sys.path.insert(0, sys.argv.pop(1)); from bridgemin.cli import main; main()"


class Job(NamedTuple):
    """A command line, in which OUT stands for a new folder. `of_release` is the release's, if that differs."""

    name: str
    words: str
    rounds: int = 7
    of_release: str | None = None


SPELL = "--level 2 --lasting 15min"
JOBS = [
    Job("`reproduce`", "reproduce --out OUT"),
    Job("`reproduce --jobs 2`", "reproduce --out OUT --jobs 2"),
    Job("`make tables`", "reproduce --all --out OUT --jobs 2", rounds=3),
    Job("Table 4 on 100,000 paths", "compare-strategies table4 --paths 1e5 --set exact=false"),
    Job("Table 5a on 30,000 paths", "ou-sensitivity table5a --paths 3e4 --set exact=false"),
    Job("`--by` on 300 series under `local`", "estimate MANY --by site --model local", rounds=3),
    Job(
        "Four questions, beside the release's slowest alone",
        f"estimate LONG {SPELL} --between 0 9 --mean",
        3,
        f"estimate LONG {SPELL}",
    ),
]


def write_inputs(folder: Path) -> None:
    """MANY has 300 random walks of 50 readings, and LONG a fortnight of temperatures, five minutes apart."""
    rng, times = np.random.default_rng(0), pd.date_range("2026-01-01", periods=14 * 288, freq="5min")
    walks = {"t": np.tile(np.arange(50), 300), "site": np.repeat(np.arange(300), 50)}
    pd.DataFrame(walks | {"x": rng.normal(size=(300, 50)).cumsum(axis=1).ravel()}).to_csv(folder / "MANY", index=False)
    weather = pd.Series(rng.normal(0, 4, len(times)), times).ewm(alpha=0.1).mean()
    (5 + 3 * np.sin(2 * np.pi * np.arange(len(times)) / 288) + weather).round(2).to_csv(folder / "LONG")


def seconds(source: Path, line: str, inputs: Path) -> float:
    with TemporaryDirectory() as out:
        paths = {"OUT": out, "MANY": str(inputs / "MANY"), "LONG": str(inputs / "LONG")}
        words = [paths.get(word, word) for word in shlex.split(line)]
        return command(sys.executable, "-c", FROM_FOLDER, str(source), *words).seconds


def row(release: Path, job: Job) -> list[str]:
    """The two take turns, and the ratio is the median over the turns, so that a busy moment hits both alike."""
    turns = [
        (seconds(ROOT, job.words, release), seconds(release, job.of_release or job.words, release))
        for _ in range(job.rounds)
    ]
    ours, theirs = (median(times) for times in zip(*turns, strict=True))
    return [job.name, duration(ours), duration(theirs), f"{median(one / other for one, other in turns):.2f}"]


if __name__ == "__main__":
    jobs = [job for job in JOBS if not sys.argv[1:] or any(word in job.name for word in sys.argv[1:])]
    with TemporaryDirectory() as folder:
        archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True).stdout
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        write_inputs(Path(folder))
        for source in (ROOT, Path(folder)):
            subprocess.run([sys.executable, "-m", "compileall", "-q", source / "bridgemin"], check=True)
        print_table(["job", "ours", RELEASE, "ratio"], (row(Path(folder), job) for job in jobs))
