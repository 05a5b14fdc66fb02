"""The configs that ship with bridgemin."""

from pathlib import Path

import bridgemin
from bridgemin.errors import UserError, nearest_hint, quoted, refusal
from bridgemin.experiments.config.loading import Draft

BEYOND = "beyond"


def packaged_paths(folder: str = "") -> list[Path]:
    """The paths of the paper's configs, or of a subfolder's. They are in the package, or in a checkout beside it."""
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


def packaged_by_name() -> dict[str, Path]:
    """The path of each packaged config, by name. Those in `beyond/` are listed both with and without that prefix."""
    beyond = {f"{BEYOND}/{path.stem}": path for path in packaged_paths(BEYOND)}
    return {path.stem: path for path in (*packaged_paths(), *beyond.values())} | beyond


def is_packaged(draft: Draft) -> bool:
    return draft.path in packaged_by_name().values()


def named_draft(name: str) -> Draft:
    """The config in the file of this name, or else the packaged config of this name."""
    path = Path(name)
    if path.is_file():
        return Draft.read(path)
    packaged = packaged_by_name()
    if name not in packaged and path.name == name and not path.exists():
        is_for_a_file = path.suffix[1:].isalpha() and path.stem not in packaged
        remedy = "" if is_for_a_file else nearest_hint(name, (known for known in packaged if "/" not in known))
        raise refusal("unknown config", f"there is no file or packaged config {quoted(name)}", remedy=remedy)
    return Draft.read(packaged.get(name, path))
