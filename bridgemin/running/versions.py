"""The versions of the software that must match between workers, or between a stopped run and its resumption."""

from collections.abc import Mapping

import numpy
import scipy

import bridgemin


def versions() -> dict[str, str]:
    """The versions of the packages on which the random streams and the sums depend."""
    return {"bridgemin": bridgemin.__version__, "numpy": numpy.__version__, "scipy": scipy.__version__}


def differences(theirs: Mapping[str, str | None], ours: Mapping[str, str]) -> str:
    """The packages of `ours` that `theirs` has in another version, in words. It is empty if there are none."""
    different = [name for name in ours if theirs.get(name) != ours[name]]
    return ", ".join(f"{name} {theirs.get(name) or 'missing'} (here {ours[name]})" for name in different)
