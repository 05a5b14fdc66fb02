"""Which planted faults each mode of `verify` catches. Arguments pick the faults whose names contain them.

Each fault is an edit to a copy of the source. That copy then runs `reproduce` and `verify`, as a user would, so a fault
reaches the exact values and the checks too, wherever they share the code.
"""

import json
import os
import shutil
import subprocess
import sys
from math import sqrt
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.harness import print_table

ROOT = Path(__file__).parents[1]


class Fault(NamedTuple):
    """In `file`, within the package, the one occurrence of `right` becomes `wrong`. There, {} stands for `right`."""

    name: str
    file: str
    right: str
    wrong: str


def wider(variance: float) -> str:
    """The edit that gives a normal draw this many times its variance."""
    return f"{sqrt(variance)} * {{}}"


MARKOV = "core/simulators/markov.py"
REFINEMENT = "core/simulators/refinement.py"
DRAWS = "core/bridge/draws.py"
PATH_NOISE = "rng.standard_normal(steps.shape)"
MINIMUM_NOISE = "rng.standard_exponential((len(pieces), size))"
LOCATION_NOISE = "np.abs(rng.standard_normal(len(left)))"
FAULTS = [
    Fault("Paths with 20% too much variance", MARKOV, PATH_NOISE, wider(1.2)),
    Fault("Paths with 10% too much variance", MARKOV, PATH_NOISE, wider(1.1)),
    Fault("Paths with 3% too much variance", MARKOV, PATH_NOISE, wider(1.03)),
    Fault("OU paths whose noise has no pull", MARKOV, "prepend=0.0), beta, self.rng)", "prepend=0.0), 0.0, self.rng)"),
    Fault(
        "OU paths whose noise does not decay", MARKOV, "decay = np.exp(-beta * steps)", "decay = np.ones(steps.shape)"
    ),
    Fault("OU refinement that ignores beta", MARKOV, "self.x, self.bridge.beta, self.rng,", "self.x, 0.0, self.rng,"),
    Fault("OU refinement: midpoints with 3% too much variance", REFINEMENT, "rng.standard_normal(", wider(1.03)),
    Fault("OU refinement: last step with 3% too much variance", REFINEMENT, "rng.standard_exponential(", "1.03 * {}"),
    Fault("Minima with 3% too much variance", DRAWS, MINIMUM_NOISE, "1.03 * {}"),
    Fault("Minima with 3% too little variance", DRAWS, MINIMUM_NOISE, "0.97 * {}"),
    Fault("Locations whose normal is 10% too wide", DRAWS, LOCATION_NOISE, "1.1 * {}"),
    Fault("Locations whose normal has 3% too much variance", DRAWS, LOCATION_NOISE, wider(1.03)),
    Fault("Figure 1's paths with 3% too much variance", DRAWS, "rng.standard_normal((count, len(at)))", wider(1.03)),
    Fault(
        "The subtracted minimum assumes 3% too much variance",
        "core/simulators/conditional_minimum.py",
        "np.diff(t, axis=1)",
        "1.03 * {}",
    ),
    Fault(
        "rnd never samples the first 1% of the interval",
        "core/strategies/uniform.py",
        "rng.random(",
        "0.01 + 0.99 * {}",
    ),
    Fault(
        "eqp's points are those of a rise 5% too small",
        "core/strategies/equiprobable.py",
        "location_cdf(log_odds, abs(rise))",
        "location_cdf(log_odds, 0.95 * abs(rise))",
    ),
    Fault(
        "Exact errors of eqd are 0.1% too large",
        "core/expected_error/kac.py",
        "mean_depth(abs(rise)) - sampled_depth",
        "1.001 * ({})",
    ),
    Fault("Paths with 0.3% too much variance", MARKOV, PATH_NOISE, wider(1.003)),
]


def faulty_source(fault: Fault) -> str:
    source = (ROOT / "bridgemin" / fault.file).read_text()
    if source.count(fault.right) != 1:
        raise LookupError(f"{fault.name}: {fault.file} has {fault.right!r} {source.count(fault.right)} times, not once")
    return source.replace(fault.right, fault.wrong.replace("{}", fault.right))


def bridgemin(copy: Path, *words: str) -> str:
    """Run the copy's code. Status 1 is a failed check; a crash must not count as a catch."""
    environment = os.environ | {"PYTHONPATH": str(copy)}
    done = subprocess.run(
        [sys.executable, "-m", "bridgemin", *words], cwd=copy, env=environment, capture_output=True, text=True
    )
    if done.returncode not in (0, 1) or not done.stdout:
        raise SystemExit(f"bridgemin {' '.join(words)} crashed:\n{done.stderr}")
    return done.stdout


def failed_groups(copy: Path, *options: str) -> set[str]:
    checks = json.loads(bridgemin(copy, "verify", "--format", "json", *options))["checks"]
    return {check["group"] for check in checks if check["status"] == "failed"}


def verdicts(fault: Fault | None) -> list[str]:
    """One row of the table. Each mode includes the one before it, but for --against."""
    with TemporaryDirectory() as folder:
        copy = Path(folder)
        for part in ("bridgemin", "configs"):
            shutil.copytree(ROOT / part, copy / part)
        if fault:
            (copy / "bridgemin" / fault.file).write_text(faulty_source(fault))
        bridgemin(copy, "reproduce")
        failed = failed_groups(copy, "--thorough")
        differs = failed_groups(copy, "--against", str(ROOT / "results"))
    modes = (failed - {"reruns", "pooled"}, failed - {"reruns"}, failed, differs)
    return [fault.name if fault else "None", *("caught" if groups else "-" for groups in modes)]


if __name__ == "__main__":
    wanted = sys.argv[1:]
    chosen = [fault for fault in FAULTS if not wanted or any(word in fault.name for word in wanted)]
    # A target that is gone stops the run at once, and not minutes into it.
    for fault in chosen:
        faulty_source(fault)
    header = ["fault", "cell by cell", "`verify`", "`--thorough`", "`--against results`"]
    print_table(header, map(verdicts, chosen if wanted else [None, *chosen]))
