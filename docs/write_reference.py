"""Writes reference.md from the docstrings of the public API. `make docs` runs it, and a test keeps the page current."""

import inspect
import re
import textwrap
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

import bridgemin
from bridgemin.api.estimating import EstimateResult
from bridgemin.api.fitting import FittedModel
from bridgemin.api.results import Result
from bridgemin.api.running import RunResult
from bridgemin.api.search_result import SearchResult
from bridgemin.core.bridge.law import Law
from bridgemin.core.strategies.own import SampledFunction

PAGE = Path(__file__).with_name("reference.md")
OPENING = """# API reference

Import these names from `bridgemin`. The last seven are not imported: they are what `fit`, `estimate`, `backtest`,
`run`, the search and a `ConditionedBridge` hand to you. [Python](python.md) shows them in use. `make docs` writes this
page from the docstrings.
"""
FIRST = ["estimate", "fit", "backtest", "read_points", "run", "ConditionedBridge"]
RETURNED = [FittedModel, EstimateResult, Result, RunResult, SampledFunction, SearchResult, Law]


def public_objects() -> Iterator[tuple[str, object]]:
    """Each public function and class, and after a class its methods and properties."""
    for found in [*(getattr(bridgemin, name) for name in dict.fromkeys(FIRST + bridgemin.__all__)), *RETURNED]:
        yield found.__name__, found
        if inspect.isclass(found):
            for name, member in vars(found).items():
                if not name.startswith("_") and (callable(member) or isinstance(member, property | cached_property)):
                    yield f"{found.__name__}.{name}", member


def parameters(found: object) -> list[inspect.Parameter] | None:
    """None for what users do not call."""
    if found in RETURNED or not callable(found) or (inspect.isclass(found) and issubclass(found, Exception)):
        return None
    given = inspect.signature(found).parameters.values()
    return [parameter.replace(annotation=parameter.empty) for parameter in given if parameter.name != "self"]


def as_markdown(docstring: str) -> str:
    """Google's sections become lists, and examples become code."""
    blocks = []
    for block in docstring.split("\n\n"):
        heading, _, body = block.partition("\n")
        if heading == "Examples:":
            block = textwrap.dedent(body)
        if block.startswith(">>>"):
            used = ", ".join(name for name in bridgemin.__all__ if re.search(rf"(?<![\w.]){name}\b", block))
            blocks.append(f"```pycon\n>>> from bridgemin import {used}\n{block}\n\n```")
        elif heading in ("Args:", "Attributes:", "Raises:", "Warns:"):
            entries = (" ".join(entry.split()).partition(": ") for entry in re.split(r"\n(?=    \S)", body))
            title = "Arguments:" if heading == "Args:" else heading
            blocks += [title, "\n".join(f"- `{name.replace(', ', '`, `')}`: {text}" for name, _, text in entries)]
        elif heading == "Returns:":
            blocks.append(" ".join(block.split()))
        else:
            blocks.append(block)
    return "\n\n".join(blocks)


def page() -> str:
    parts = [OPENING]
    for name, found in public_objects():
        parts.append(f"{'###' if '.' in name else '##'} {name}\n")
        if (listed := parameters(found)) is not None:
            parts.append(f"`{name.rpartition('.')[2]}{inspect.Signature(listed)}`\n")
        parts.append(as_markdown(inspect.getdoc(found) or "") + "\n")
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(page())
