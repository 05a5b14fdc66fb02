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

from benchmarks.harness import command, duration, print_table

RELEASE = "3e7c741"
ROOT = Path(__file__).parents[1]
# Runs the bridgemin that lies in the folder named by the first argument.
FROM_FOLDER = "import sys; sys.path.insert(0, sys.argv.pop(1)); from bridgemin.cli import main; main()"


class Job(NamedTuple):
    """A command line, in which OUT stands for a new folder."""

    name: str
    words: str
    rounds: int = 7


JOBS = [
    Job("`reproduce`", "reproduce --out OUT"),
    Job("`reproduce --jobs 2`", "reproduce --out OUT --jobs 2"),
    Job("`make tables`", "reproduce --all --out OUT --jobs 2", rounds=3),
    Job("Table 4 on 100,000 paths", "compare-strategies table4 --paths 1e5 --set exact=false"),
    Job("Table 5a on 30,000 paths", "ou-sensitivity table5a --paths 3e4 --set exact=false"),
]


def seconds(source: Path, job: Job) -> float:
    with TemporaryDirectory() as out:
        words = [out if word == "OUT" else word for word in shlex.split(job.words)]
        return command(sys.executable, "-c", FROM_FOLDER, str(source), *words).seconds


def row(release: Path, job: Job) -> list[str]:
    """The two take turns, and the ratio is the median over the turns, so that a busy moment hits both alike."""
    turns = [(seconds(ROOT, job), seconds(release, job)) for _ in range(job.rounds)]
    ours, theirs = (median(times) for times in zip(*turns, strict=True))
    return [job.name, duration(ours), duration(theirs), f"{median(one / other for one, other in turns):.2f}"]


if __name__ == "__main__":
    jobs = [job for job in JOBS if not sys.argv[1:] or any(word in job.name for word in sys.argv[1:])]
    with TemporaryDirectory() as folder:
        archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True).stdout
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        for source in (ROOT, Path(folder)):
            subprocess.run([sys.executable, "-m", "compileall", "-q", source / "bridgemin"], check=True)
        print_table(["job", "ours", RELEASE, "ratio"], (row(Path(folder), job) for job in jobs))
