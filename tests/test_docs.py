"""The commands in the docs print what the docs show, and the docs name every config key."""

import doctest
import inspect
import re
import shlex
import shutil

import click
import pytest

from bridgemin.cli import main
from bridgemin.config.loading import CONFIGS
from docs import write_reference
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PUBLIC = dict(write_reference.public_objects())
EXAMPLES = [
    example
    for page in PAGES
    for example in re.findall(r"```console\n\$ bridgemin (.*?)\n(.*?)```", page.read_text(), re.S)
]


@pytest.mark.parametrize(("words", "shown"), EXAMPLES, ids=[words[:40] for words, _ in EXAMPLES])
def test_console_examples(shell, words, shown):
    shutil.copytree(ROOT / "configs", "configs")
    printed = shell(*shlex.split(words)).stdout
    assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE), (
        printed
    )


def test_every_config_key_is_documented():
    page = (ROOT / "docs/commands.md").read_text() + (ROOT / "docs/data-files.md").read_text()
    assert [key for config in CONFIGS.values() for key in config.model_fields if f"`{key}`" not in page] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text().lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]


def test_the_api_reference_is_current():
    assert write_reference.PAGE.read_text() == write_reference.page(), "run make docs"


@pytest.mark.parametrize(("name", "found"), PUBLIC.items(), ids=PUBLIC)
def test_every_public_name_and_argument_has_a_docstring(name, found):
    docstring = inspect.getdoc(found)
    assert docstring
    arguments = [parameter.name for parameter in write_reference.parameters(found) or []]
    assert [
        argument for argument in arguments if not re.search(rf"^ +(\w+, )*\**{argument}(, \w+)*: ", docstring, re.M)
    ] == []


@pytest.mark.parametrize("command", main.commands)
def test_every_option_is_documented(command):
    pages = "".join(page.read_text() for page in PAGES)
    options = [option.opts[0] for option in main.commands[command].params if isinstance(option, click.Option)]
    assert set(options) - set(re.findall(r"(?<![\w-])--?[a-z][\w-]*", pages)) == set()
