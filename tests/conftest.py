import gc
import io
import json
import os
import tarfile
from pathlib import Path
from typing import NamedTuple

for _name in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"):
    os.environ.setdefault(_name, "1")

import pandas as pd  # noqa: E402
import pytest  # noqa: E402
from click.testing import CliRunner  # noqa: E402
from filelock import FileLock  # noqa: E402
from hypothesis import HealthCheck, settings  # noqa: E402

from bridgemin.cli import main  # noqa: E402
from bridgemin.process import OBJECTS_BETWEEN_COLLECTIONS  # noqa: E402

gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=60, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# Before pandas 3 the last digits of a number are read only on request.
ALL_DIGITS = {"float_precision": "round_trip"} if pd.__version__.startswith("2.") else {}


class Shell:
    """Runs bridgemin in an empty folder."""

    def __call__(self, *words, status=0, stdin=None):
        result = CliRunner().invoke(main, [str(word) for word in words], input=stdin, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    def table(self, *words, **options):
        printed = self(*words, "--format", "csv", **options).stdout
        return pd.read_csv(io.StringIO(printed), **ALL_DIGITS)

    def refusal(self, *words, **options):
        result = self(*words, status=2, **options)
        assert result.stdout == ""
        return result.stderr

    def write(self, name, content):
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return name


@pytest.fixture
def shell(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Shell()


class Reproduced(NamedTuple):
    folder: Path
    warnings: str
    old_page: str


@pytest.fixture(scope="session")
def reproduced(tmp_path_factory):
    """The one run of `reproduce` that all tests and all their processes share.

    It goes into a folder of the first release with a report.tex of the user's, and `--remeasure` makes every table its
    own.
    """
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    folder, record = shared / "stored", shared / "reproduced.json"
    with FileLock(shared / "reproduced.lock"):
        if not record.exists():
            with tarfile.open(Path(__file__).parent / "release/format1/results.tar.xz") as archive:
                archive.extractall(shared, filter="data")
            # Table 1 has rounding errors, which differ between processors, so its rows are left out.
            old_page = (folder / "README.md").read_text()
            (folder / "README.md").write_text("".join(row for row in old_page.splitlines(True) if "| set " not in row))
            (folder / "report.tex").write_text("mine")
            warnings = Shell()("reproduce", "--out", folder, "--seed", 1, "--remeasure").stderr
            record.write_text(json.dumps([warnings, old_page]))
    return Reproduced(folder, *json.loads(record.read_text()))


@pytest.fixture
def few_windows(monkeypatch):
    """For a test of backtest that is not about its figures."""
    monkeypatch.setattr("bridgemin.readings.backtest.windows.MOST_WINDOWS", 12)
