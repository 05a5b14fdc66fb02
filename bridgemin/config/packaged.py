"""The configs that ship with bridgemin."""

from pathlib import Path

import bridgemin
from bridgemin.config.loading import Draft
from bridgemin.errors import UserError

BEYOND = "beyond"


def packaged_paths(folder: str = "") -> list[Path]:
    """The paper's experiments, or those in a subfolder. A wheel has them inside; a checkout, beside the package."""
    package = Path(bridgemin.__file__).parent
    root = package / "configs"
    if not root.is_dir():
        root = package.parent / "configs"
    paths = sorted((root / folder).glob("*.yaml"), key=lambda path: path.stem)
    if not paths:
        raise UserError(f"{root / folder}: the packaged configs are missing; install bridgemin again")
    return paths


def packaged_drafts(folder: str = "") -> list[Draft]:
    return [Draft.read(path) for path in packaged_paths(folder)]
