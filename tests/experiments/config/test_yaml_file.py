"""Numbers and escapes on which the YAML library and its specification disagree."""

import json
from itertools import product

import pytest

from bridgemin.errors import BadField
from bridgemin.experiments.config.yaml_file import parse_yaml


def test_every_form_of_a_decimal_number_is_read_as_python_reads_it():
    signs = ["", "-", "+"]
    digits = ["5", "05", "010", "09", "5.", ".5", "5.5", "05.5"]
    exponents = ["", "e1", "E1", "e+1", "e-01"]
    for text in map("".join, product(signs, digits, exponents)):
        assert parse_yaml(text).content == float(text), text


def test_a_number_in_quotes_stays_text():
    assert parse_yaml("[.5e1, -.5E1, '.5e1']").content == [5, -5, ".5e1"]


def test_an_option_takes_a_number_that_starts_with_its_point(shell):
    assert shell("sim-min", "--sigma2", ".5e1").stdout == shell("sim-min", "--sigma2", 5).stdout


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        pytest.param(r'b: "\Udeadbeef"', "out of range", id="code too large for an integer"),
        pytest.param(r'b: "\U00110000"', "out of range", id="code just past Unicode"),
        pytest.param(r'b: "\ud800"', "not a character", id="half a character"),
        pytest.param(r'"\udc00": 1', "not a character", id="half a character in a key"),
        pytest.param(r'b: "a\0.csv"', "null character", id="null"),
        pytest.param(r'b: "C:\Users\me.csv"', "use single quotes", id="Windows path"),
        pytest.param("b: 2024-13-45", "cannot read the value", id="impossible date"),
        pytest.param("b: !!set x", "not valid YAML", id="tag of a collection on a word"),
    ],
)
def test_a_value_that_cannot_be_read_is_refused_at_its_line(line, cause):
    with pytest.raises(BadField, match=cause) as refusal:
        parse_yaml(f"a: 1\n\n{line}\nc: 3")
    assert refusal.value.index == 3


def test_a_bad_escape_in_an_option_is_named(shell):
    assert "--set points: not valid YAML" in shell.refusal("sim-min", "--set", r'points="\Udeadbeef"')


def test_json_as_the_manifest_writes_it_is_read_back():
    config = {"name \N{SLIGHTLY SMILING FACE}": "\N{SLIGHTLY SMILING FACE} é"}
    assert parse_yaml(json.dumps(config)).content == config
