"""Work that a release saved for --resume is taken up, and gives what an uninterrupted run gives."""

import json
import shutil
import tarfile
from pathlib import Path

import numpy as np
import pytest
from pydantic import create_model

from bridgemin.experiments.config import loading
from bridgemin.running import checkpoint
from tests.release import RELEASES

RUNS = {"sim-min": ["--samples", "1.5e6"], "compare-strategies": []}


@pytest.fixture(params=RUNS)
def name(request):
    return request.param


@pytest.fixture(params=RELEASES, ids=lambda release: release.name)
def words(shell, monkeypatch, request, name):
    """The command line of the stopped run, whose saved work is in the folder out."""
    shutil.copytree(RELEASES[0] / "configs", ".", dirs_exist_ok=True)
    saved = Path(f"out/.bridgemin-resume-{name}.npz")
    saved.parent.mkdir()
    with tarfile.open(request.param / "saved-work.tar.xz") as archive:
        saved.write_bytes(archive.extractfile(f"{name}.npz").read())
    # Other versions of NumPy and SciPy are refused on purpose, and the tests also run with those.
    with np.load(saved) as arrays:
        libraries = json.loads(str(arrays["index"]))["versions"]
    ours = checkpoint.versions() | {library: libraries[library] for library in ("numpy", "scipy")}
    monkeypatch.setattr(checkpoint, "versions", lambda: dict(ours))
    return [name, f"{name}.yaml", *RUNS[name]]


def test_it_resumes_to_the_same_tables(shell, words):
    assert "resuming after" in shell(*words, "--out", "out", "--resume").stderr
    shell(*words, "--out", "whole")
    shell("verify", "out", "--against", "whole", "--strict")


def test_it_resumes_when_configs_gain_a_key_but_not_when_that_key_is_set(shell, monkeypatch, words, name):
    monkeypatch.setitem(loading.CONFIGS, name, create_model("Later", __base__=loading.CONFIGS[name], novel=(int, 3)))
    assert "another config" in shell.refusal(*words, "--out", "out", "--resume", "--set", "novel=4")
    assert "another config" in shell.refusal(*words, "--out", "out", "--resume", "--seed", 2)
    assert "resuming after" in shell(*words, "--out", "out", "--resume").stderr
