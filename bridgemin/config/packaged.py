"""The configs that ship with bridgemin."""

from pathlib import Path

import bridgemin
from bridgemin.config.loading import Draft

BEYOND = "beyond"


def packaged_drafts(folder: str = "") -> list[Draft]:
    """The paper's experiments, or those in a subfolder. A wheel has them inside; a checkout, beside the package."""
    package = Path(bridgemin.__file__).parent
    root = package / "configs"
    if not root.is_dir():
        root = package.parent / "configs"
    return [Draft.read(path) for path in sorted((root / folder).glob("*.yaml"), key=lambda path: path.stem)]
