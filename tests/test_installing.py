"""The runner needs no compiler: celerite2 is asked for only where it has a wheel, and only `learned` misses it."""

import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement

from tests.support import ROOT

WITHOUT_CELERITE = "import sys; sys.modules['celerite2'] = None; from bridgemin.cli import main; main(sys.argv[1:])"
READINGS = str(ROOT / "configs/examples/readings.csv")


PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def newest_celerite(requirements, environment):
    """The version that pip would pick, or None if no requirement applies."""
    wanted = [one for one in map(Requirement, requirements) if one.name == "celerite2"]
    wanted = [one for one in wanted if one.marker.evaluate(environment | {"implementation_name": "cpython"})]
    allowed = (version for version in ("0.3.3", "0.3.2") if all(version in one.specifier for one in wanted))
    return next(allowed) if wanted else None


@pytest.mark.parametrize(
    ("python", "system", "machine", "wheel"),
    [
        ("3.11", "linux", "x86_64", "0.3.3"),
        ("3.14", "darwin", "arm64", "0.3.3"),
        ("3.13", "win32", "AMD64", "0.3.3"),
        ("3.12", "darwin", "x86_64", "0.3.2"),
        ("3.13", "darwin", "x86_64", None),
        ("3.15", "linux", "x86_64", None),
        ("3.12", "linux", "aarch64", None),
        ("3.12", "win32", "ARM64", None),
    ],
)
def test_a_plain_install_takes_only_a_wheel_and_the_extra_builds_the_version_without_jax(
    python, system, machine, wheel
):
    environment = {"python_version": python, "sys_platform": system, "platform_machine": machine}
    plain, extra = PROJECT["dependencies"], PROJECT["optional-dependencies"]["learned"]
    assert newest_celerite(plain, environment) == wheel
    assert newest_celerite(plain + extra, environment) == (wheel or "0.3.2")


def without_celerite(*words):
    return subprocess.run([sys.executable, "-c", WITHOUT_CELERITE, *words], capture_output=True, text=True)


def test_without_it_the_default_model_says_what_to_do_and_that_works():
    refused = without_celerite("estimate", READINGS)
    assert (refused.returncode, refused.stderr.count("\n")) == (2, 1)
    assert "pip install celerite2" in refused.stderr
    assert refused.stderr.endswith("--model local\n")
    assert without_celerite("estimate", READINGS, "--model", "local").returncode == 0


def test_the_search_needs_it_only_for_noise():
    assert without_celerite("suggest", "--bounds", "0", "1").returncode == 0
    assert (
        "--noise needs the library celerite2"
        in without_celerite("suggest", "--bounds", "0", "1", "--noise", "1").stderr
    )


def test_no_module_but_those_of_learned_its_guide_and_the_noisy_search_imports_it():
    everything = (
        "import re, sys, pkgutil, importlib, bridgemin; sys.modules['celerite2'] = None\n"
        "for module in pkgutil.walk_packages(bridgemin.__path__, 'bridgemin.'):\n"
        "    if not re.search('learned|gaussian|noisy|__main__', module.name):\n"
        "        importlib.import_module(module.name)"
    )
    subprocess.run([sys.executable, "-c", everything], check=True)
