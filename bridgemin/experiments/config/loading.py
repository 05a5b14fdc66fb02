"""Loading a config: its file and overrides are merged and validated, and each value's origin is kept for errors."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import ValidationError

from bridgemin import limits
from bridgemin.errors import BadField, Refusal, UserError, bad_value, nearest_hint, quoted, refusal
from bridgemin.experiments.catalogue import EXPERIMENTS
from bridgemin.experiments.config.comparison_configs import ComparisonConfig
from bridgemin.experiments.config.entries import PathModel, StrategyEntry
from bridgemin.experiments.config.fields import Config
from bridgemin.experiments.config.messages import explain
from bridgemin.experiments.config.point_configs import PointsConfig
from bridgemin.experiments.config.yaml_file import parse_yaml
from bridgemin.files.arrays import read_lists
from bridgemin.files.reader import read_file
from bridgemin.files.source.text import decode, read_bytes
from bridgemin.remarks import KeyPath, Remark, Setting
from bridgemin.series.points import Points

CONFIGS: dict[str, type[Config]] = {name: kind.config_class() for name, kind in EXPERIMENTS.items()}
# The keys that list models, each of which may have a variance of its own.
MODEL_KEYS = ("model", "models")
FILE_ONLY_KEYS = ("columns", "value", "step", "separator", "header", "encoding", "decimal", "where", "sheet", "across")


def key_path(key: str) -> KeyPath:
    """Split a key with dots, such as models.0.beta, into its names and list positions."""
    return tuple(int(part) if part.isdecimal() else part.replace("-", "_") for part in key.strip().split("."))


class Override(NamedTuple):
    """A value from the command line or from Python. `origin` is the option, if any, for messages."""

    key: KeyPath
    value: Any
    origin: str

    @classmethod
    def parse(cls, key: str, text: str, origin: str) -> "Override":
        """The override that sets `key` to `text`, read as YAML."""
        try:
            return cls(key_path(key), parse_yaml(text).content, origin)
        except BadField as error:
            raise UserError(f"{origin}: {error}") from None


@dataclass
class Draft:
    """A config before validation.

    Attributes:
        name: The name of the config's file without its suffix, or "" if there is no file.
        values: The keys and their values, as plain data.
        path: The config's file, if it has one.
        origins: For each value, its file and line or its option, as messages name them.
        overridden: The top-level keys that options have set.
    """

    name: str
    values: dict[str, Any] = field(default_factory=dict)
    path: Path | None = None
    origins: dict[KeyPath, str] = field(default_factory=dict)
    overridden: set[str | int] = field(default_factory=set)

    @classmethod
    def read(cls, path: Path) -> "Draft":
        """The config in a YAML file, named after the file."""
        text = decode(str(path), read_bytes(path, limits.CONFIG_BYTES), limits.CONFIG_BYTES)
        try:
            # Text pasted from a web page has no-break spaces where it shows spaces.
            values, lines = parse_yaml(text.open().read().replace("\u00a0", " "))
        except BadField as error:
            raise text.error(error.index, str(error)) from None
        if not isinstance(values, dict):
            cause = f"expected lines of 'key: value', but the file is {'empty' if values is None else 'not a config'}"
            raise text.error(1, cause, "" if values is None else ("for a file of points use ", Setting("points")))
        # A leading dot would hide the result files.
        name = path.stem.lstrip(".") or "config"
        return cls(name, values, path, origins={key: f"{path}:{line}" for key, line in lines.items()})

    @property
    def kind(self) -> str:
        """The experiment that the config names."""
        kind = self.values.get("experiment")
        if not (isinstance(kind, str) and kind in CONFIGS):
            cause = "this key is required" if kind is None else f"{quoted(kind)} is not known"
            raise self.error(("experiment",), f"{cause}; {nearest_hint(kind or '', CONFIGS)}")
        return kind

    def override(self, override: Override) -> None:
        """Set a value from the command line, in place of whatever the file has there."""
        key, value, origin = override
        place: Any = self.values
        try:
            for part in key[:-1]:
                place = place[part]
            place[key[-1]] = value
        except (KeyError, IndexError, TypeError):
            cause = f"the config has no {'.'.join(map(str, key[:-1]))} to set this in"
            raise refusal("bad config", f"{origin}: {cause}" if origin else cause) from None
        self.origins = {path: where for path, where in self.origins.items() if path[: len(key)] != key}
        self.origins[key] = origin
        self.overridden.add(key[0])
        if key == ("points",):
            self.values.pop("sets", None)
        for given, replaced in (("beta", "models"), ("models", "beta")):
            if key == (given,) and replaced not in self.overridden:
                self.values.pop(replaced, None)
        if key == ("sigma2",) and self.overridden.isdisjoint(MODEL_KEYS):
            self._drop_variances_of_models()

    def _drop_variances_of_models(self) -> None:
        """Remove each model's own sigma2, so that --sigma2 overrides those as well as the top-level key."""
        for key in MODEL_KEYS:
            models = self.values.get(key)
            for model in models if isinstance(models, list) else [models]:
                if isinstance(model, dict):
                    model.pop("sigma2", None)

    def error(self, key: KeyPath, cause: str | Remark) -> Refusal:
        """An error that names the file and line, or the option, that gave the value at `key`."""
        origin = self._origin(key)
        name = ".".join(part for part in key if isinstance(part, str))
        if not name.isprintable():
            name = quoted(name)
        option_names_it = origin.startswith("--") and name.replace("_", "-") in origin.replace("_", "-")
        place = "".join(f"{part}: " for part in ([origin] if option_names_it else [origin, name]) if part)
        return refusal("bad config", (place, cause))

    def _origin(self, key: KeyPath) -> str:
        """The origin of the value at `key`, or else of the nearest value that contains it. It is empty if unknown."""
        candidates = [key]
        match key:
            case (*source, "t" | "x", position) if source:
                # Points given as [[t, x], ...] are validated as a list t and a list x.
                candidates.append((*source, position))
        candidates += [key[:length] for length in reversed(range(len(key)))]
        return next((self.origins[path] for path in candidates if path in self.origins), "")

    @contextmanager
    def blaming(self) -> Iterator[None]:
        """If the body of the `with` refuses the value of a key, add the origin of that value to the refusal."""
        try:
            yield
        except Refusal as error:
            place = error.remark.place
            if not place.key:
                raise
            raise self.error(
                place.key, replace(error.remark, kind="bad config", place=place._replace(key=()))
            ) from None


@dataclass(frozen=True)
class Experiment:
    """A validated config with its points read. Sets of points are keyed by their names."""

    kind: str
    config: Config
    points: dict[str, Points]
    draft: Draft

    @property
    def name(self) -> str:
        """The name of the run, which its files take."""
        return self.config.name or self.draft.name or self.kind

    @property
    def is_named(self) -> bool:
        """Whether the user chose the name, by the key `name` or by the name of the config's file."""
        return bool(self.config.name or self.draft.name)

    def renamed(self, name: str) -> "Experiment":
        return replace(self, config=self.config.model_copy(update={"name": name}))

    @property
    def input_files(self) -> list[Path]:
        return [Path(file) for points in self.points.values() if (file := points.origin.file)]

    def digests(self) -> dict[str, str]:
        """The digest of each set of points that came from a file."""
        return {name: points.digest() for name, points in self.points.items() if points.origin.file}

    def resolved(self) -> dict[str, Any]:
        """Everything that decides the results, as plain data."""
        resolved: dict[str, Any] = {
            "config": self.config.model_dump(mode="json", exclude_none=True),
            "points_sha256": self.digests(),
        }
        if self.functions:
            resolved["repeatable"] = False
        return resolved

    @property
    def functions(self) -> list[StrategyEntry | PathModel]:
        """The strategies and the models that were given as Python functions."""
        return self.config.functions if isinstance(self.config, ComparisonConfig) else []


def load(draft: Draft, kind: str, overrides: Sequence[Override] = ()) -> Experiment:
    """Apply the overrides to the draft, validate it as a config of the experiment `kind`, and read its points."""
    for override in overrides:
        draft.override(override)
    declared = draft.values.get("experiment", kind)
    if declared != kind:
        known = isinstance(declared, str) and declared in CONFIGS
        hint = f"run it with 'bridgemin {declared}'" if known else nearest_hint(declared, CONFIGS)
        raise draft.error(("experiment",), f"this config is for {quoted(declared)}, not {kind}; {hint}")
    try:
        config = CONFIGS[kind].model_validate(draft.values)
    except ValidationError as invalid:
        # A misspelt key explains the missing one, so it goes first.
        unknown_keys = [error for error in invalid.errors() if error["type"] == "extra_forbidden"]
        first = (unknown_keys or invalid.errors())[0]
        raise draft.error(first["loc"], explain(first, kind, CONFIGS)) from None
    with draft.blaming():
        points = _load_points(config, draft) if isinstance(config, PointsConfig) else {}
    return Experiment(kind, config, points, draft)


def _load_points(config: PointsConfig, draft: Draft) -> dict[str, Points]:
    """Read each set of points. A path is relative to the config that gives it, or else to the working folder."""
    dialect = config.dialect
    loaded = {}
    for key, source in config.sources().items():
        if source.file is None:
            loaded[key[-1]] = read_lists(source.t, source.x, dialect, *key)
        elif source.file == "-":
            loaded[key[-1]] = read_file(None, dialect)
        elif draft.path is None or key[0] in draft.overridden:
            loaded[key[-1]] = read_file(Path(source.file), dialect)
        else:
            path = draft.path.parent / source.file
            if not path.exists():
                raise bad_value(f"there is no file {quoted(str(path), 300)}", *key)
            loaded[key[-1]] = read_file(path, dialect)
    unused = [key for key in FILE_ONLY_KEYS if getattr(dialect, key)]
    if unused and not any(points.origin.file for points in loaded.values()):
        cause = f"the key {unused[0]} is for a file, and has no effect on points that the config lists"
        next(iter(loaded.values())).logbook.warn("unused key", cause)
    return loaded


def json_schema() -> dict[str, Any]:
    """The JSON Schema of configs, for editors. The keys that it allows depend on the value of `experiment`."""
    from pydantic.json_schema import models_json_schema

    references, definitions = models_json_schema([(config, "validation") for config in CONFIGS.values()])
    branches = [
        {"if": {"properties": {"experiment": {"const": kind}}}, "then": references[config, "validation"]}
        for kind, config in CONFIGS.items()
    ]
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "bridgemin config",
        "type": "object",
        "required": ["experiment"],
        "properties": {"experiment": {"enum": list(CONFIGS)}},
        "allOf": branches,
        **definitions,
    }
