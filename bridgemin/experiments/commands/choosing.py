"""From a command's arguments to validated experiments. It imports little, so that bad input is refused quickly."""

import re
from collections.abc import Sequence
from itertools import combinations
from pathlib import Path
from typing import Any

from bridgemin.errors import UserError, nearest_hint, quoted
from bridgemin.experiments.catalogue import EXPERIMENTS
from bridgemin.experiments.config.loading import CONFIGS, Draft, Experiment, Override, load
from bridgemin.experiments.config.messages import where_it_belongs
from bridgemin.experiments.config.packaged import named_draft, packaged_drafts
from bridgemin.options import DIALECT_KEYS

# The options whose text is taken as the value, unparsed. The others are read as YAML, like a config.
VERBATIM = ("points", "maximum", "log", "until", *DIALECT_KEYS)
# The keys that describe an experiment of the user's own. If one is set, the paper's configs are not run.
DATA_KEYS = {("points",), ("sets",), ("bridges",), ("strategies",), ("model",), ("models",), ("beta",)}
CONFIG_KEYS = {key for config in CONFIGS.values() for key in config.model_fields}
CONFIG_SUFFIXES = (".yaml", ".yml", ".json")
JSON_LINES_SUFFIXES = (".jsonl", ".ndjson")
# How much of a file is searched for a config's first key. Only a very long opening comment would hide it.
OPENING_BYTES = 2**16


def chosen_experiments(
    kind: str, config: str | None, settings: Sequence[str], options: dict[str, Any]
) -> list[Experiment]:
    if config is not None and EXPERIMENTS[kind].takes_points and _is_data_file(config):
        if options["points"] is not None:
            raise UserError(f"{config}: this is not a config, and --points already names a data file; give only one")
        config, options = None, options | {"points": config}
    overrides = _overrides(settings, options)
    if config is not None:
        drafts = [named_draft(config)]
    elif any(override.key in DATA_KEYS for override in overrides):
        drafts = [Draft("")]
    else:
        drafts = [draft for draft in packaged_drafts() if draft.kind == kind]
        _refuse_one_name_for_all(overrides)
    return [load(draft, kind, overrides) for draft in drafts]


def _is_data_file(name: str) -> bool:
    """Whether a file holds data rather than a config. If its suffix does not tell, its first line does."""
    path = Path(name)
    if name == "-" or path.suffix.lower() in JSON_LINES_SUFFIXES:
        return True
    if path.suffix.lower() in CONFIG_SUFFIXES or not path.is_file():
        return False
    try:
        with path.open("rb") as file:
            # Dropping the zero bytes makes UTF-16 readable too.
            opening = file.read(OPENING_BYTES).replace(b"\0", b"").decode("ascii", "ignore")
    except OSError:
        return False
    first_line = next((line for line in opening.splitlines() if line.strip() and not line.lstrip().startswith("#")), "")
    key = re.match(r"""\s*["']?([\w-]+)["']?\s*:""", first_line)
    if key is not None:
        return key[1].replace("-", "_") not in CONFIG_KEYS
    return not re.match(r"\s*(\{|%YAML|---(\s|$))", first_line)


def named_experiments(configs: Sequence[str], settings: Sequence[str], options: dict[str, Any]) -> list[Experiment]:
    """Load each config as the experiment that it names."""
    drafts = [named_draft(config) for config in dict.fromkeys(configs)]
    experiments = _load_together(drafts, _overrides(settings, options))
    # Some file systems do not tell capitals from small letters.
    for one, other in combinations(experiments, 2):
        if one.name.casefold() == other.name.casefold():
            cause = f"{one.draft.path} and {other.draft.path} are both named {quoted(one.name)}"
            raise UserError(f"{cause}; give one of them another name with the key name")
    return experiments


def packaged_experiments(subfolder: str, settings: Sequence[str], seed: str | None) -> list[Experiment]:
    """Load the packaged configs of a subfolder."""
    overrides = _overrides(settings, {"seed": seed})
    _refuse_one_name_for_all(overrides)
    for override in overrides:
        if override.key[0] not in CONFIG_KEYS:
            homes = filter(None, (where_it_belongs(override.key[0], config) for config in CONFIGS.values()))
            hint = next(homes, None) or nearest_hint(override.key[0], sorted(CONFIG_KEYS))
            raise UserError(f"{override.origin}: unknown key; {hint}")
    return [load(draft, draft.kind, _fitting(draft, overrides)) for draft in packaged_drafts(subfolder)]


def _load_together(drafts: Sequence[Draft], overrides: Sequence[Override]) -> list[Experiment]:
    """Each config takes the overrides for which it has a key. One that fits none is left for validation to refuse."""
    unknown = [override for override in overrides if not any(_fitting(draft, [override]) for draft in drafts)]
    return [load(draft, draft.kind, [*_fitting(draft, overrides), *unknown]) for draft in drafts]


def _fitting(draft: Draft, overrides: Sequence[Override]) -> list[Override]:
    return [override for override in overrides if override.key[0] in CONFIGS[draft.kind].model_fields]


def _refuse_one_name_for_all(overrides: Sequence[Override]) -> None:
    for override in overrides:
        if override.key == ("name",):
            raise UserError(
                f"{override.origin}: the paper's experiments keep their own names; give one config to rename"
            )


def _overrides(settings: Sequence[str], options: dict[str, Any]) -> list[Override]:
    """The overrides from the options that were given, followed by those from --set, which therefore win."""
    overrides = [_from_option(key, value) for key, value in options.items() if value not in (None, ())]
    for setting in settings:
        key, equals, value = setting.partition("=")
        if not (key.strip() and equals):
            raise UserError(f"--set {quoted(setting)}: expected KEY=VALUE")
        overrides.append(Override.parse(key, value, f"--set {key}"))
    return overrides


def _from_option(key: str, value: Any) -> Override:
    origin = "--" + key.replace("_", "-")
    if key in VERBATIM:
        return Override((key,), list(value) if isinstance(value, tuple) else value, origin)
    if key == "level":
        return Override((key,), [Override.parse(key, one, origin).value for one in value], origin)
    return Override.parse(key, value, origin)
