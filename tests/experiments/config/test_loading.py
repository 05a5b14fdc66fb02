"""Configs and options: each way to write one gives the same run, and each fault one clear message."""

import json

import jsonschema
import pytest
from ruamel.yaml import YAML

from bridgemin import limits
from tests.support import ROOT

POINTS = "points: [[0, 0], [1, 1]]\n"
BOMB = "a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]\n" + "".join(
    f"a{i}: &a{i} [{f'*a{i - 1}, ' * 10}]\n" for i in range(1, 12)
)


@pytest.mark.parametrize(
    ("command", "text", "message"),
    [
        pytest.param(
            "sim-min", POINTS + "sampels: 3", "2: sampels: unknown key; did you mean 'samples'?", id="misspelt key"
        ),
        pytest.param(
            "sim-min", "pionts: []", "1: pionts: unknown key; did you mean 'points'?", id="misspelt required key"
        ),
        pytest.param(
            "sim-min",
            POINTS + "paths: 3",
            "it is a key of compare-strategies, ou-sensitivity",
            id="key of another experiment",
        ),
        pytest.param(
            "sim-min", POINTS + "samples: true", "2: samples: must be a whole number, not True", id="boolean as count"
        ),
        pytest.param("sim-min", POINTS + "samples: 2.5", "2: samples: must be a whole number", id="fraction as count"),
        pytest.param("sim-min", POINTS + "sigma2: '0.25'", "in quotes it is text", id="number in quotes"),
        pytest.param("sim-min", POINTS + "samples: 1e20", "is over the limit", id="count over the limit"),
        pytest.param(
            "sim-min",
            POINTS + "sigma2: .nan",
            "2: sigma2: must be a positive number, local or auto, not nan",
            id="variance not a number",
        ),
        pytest.param("sim-min", POINTS + "maximum: no", "2: maximum: must be true or false", id="no as false"),
        pytest.param("sim-min", POINTS + "seed:", "2: seed: must be a whole number", id="empty value"),
        pytest.param(
            "sim-min", POINTS + "seed: 1\nseed: 2", "3: the key 'seed' is already set on line 2", id="repeated key"
        ),
        pytest.param(
            "sim-min", POINTS + "until: 0.5", "2: until: must be after the last point", id="until before the last point"
        ),
        pytest.param(
            "sim-min",
            POINTS + "show: summray",
            "2: show: 'summray' is not known; did you mean 'summary'?",
            id="misspelt choice",
        ),
        pytest.param("sim-min", "seed: 1", "points: no points are given", id="no points"),
        pytest.param(
            "sim-min", "points:\n  - [0, 0]\n  - [1, .inf]", "3: points.x: must be a finite number", id="infinite value"
        ),
        pytest.param(
            "sim-min",
            "points:\n  - [0, 0]\n  - [1, 1]\n  - [0, 2]",
            "4: points.t: t = 0 has two values",
            id="two values at one time",
        ),
        pytest.param(
            "sim-min",
            "points: {t: [0, 1], x: [0]}",
            "1: points: t has 2 values but x has 1",
            id="lists of unequal length",
        ),
        pytest.param("sim-min", "\npoints: nowhere.csv", "2: points: there is no file", id="missing points file"),
        pytest.param(
            "sim-min",
            "\nexperiment: sim-argmin",
            "2: experiment: this config is for 'sim-argmin', not sim-min",
            id="another experiment",
        ),
        pytest.param("sim-min", "points: [[0, 0]\nseed: 1", "2: not valid YAML", id="unclosed list"),
        pytest.param("sim-min", "points:\n\t- 1", "indent with spaces", id="tab as indent"),
        pytest.param("sim-min", "seed: !!python/name:os.getcwd ''", "1: the tag", id="python tag"),
        pytest.param("sim-min", "t,x\n0,1\n", "for a file of points use --points", id="points file as config"),
        pytest.param("sim-min", "", "the file is empty", id="empty file"),
        pytest.param("sim-min", "a: " + "[" * 50_000, "1: nested deeper than the limit", id="deep nesting"),
        pytest.param("sim-min", BOMB, "6: more than the limit of 500,000 values", id="aliases that multiply"),
        pytest.param("sim-min", "a: &a [*a]", "1: the alias *a", id="alias inside itself"),
        pytest.param("sim-min", "#" * limits.CONFIG_BYTES + "\n", "larger than the limit", id="huge file"),
        pytest.param("sim-argmin", POINTS + "bins: 1e9", "2: bins: 1000000000 is over the limit", id="too many bins"),
        pytest.param("prob-interval", POINTS + "method: rombreg", "did you mean 'romberg'?", id="misspelt method"),
        pytest.param(
            "prob-interval",
            POINTS + "intervals: 2",
            "2: intervals: there is no interval 2",
            id="interval that does not exist",
        ),
        pytest.param(
            "compare-strategies", "n:\n  - 2\n  - 0", "3: n: must be greater than or equal to 1", id="no sample points"
        ),
        pytest.param("compare-strategies", "n: 1e9", "over the limit of 10,000,000", id="too many sample points"),
        pytest.param(
            "compare-strategies", "strategies: [eqd, optimum]", "did you mean 'optimal'?", id="misspelt strategy"
        ),
        pytest.param(
            "compare-strategies",
            "strategies: [[0.5, 2]]",
            "1: strategies: the point 2 is not between 0 and 1",
            id="point outside the bridge",
        ),
        pytest.param(
            "compare-strategies", "bridges: [[0, 1, 2]]", "must have at most 2 values", id="bridge of three values"
        ),
        pytest.param("compare-strategies", "model: fractional", "needs hurst", id="model without its parameter"),
        pytest.param(
            "compare-strategies",
            "model: {name: fractional, hurst: 1}",
            "model.hurst: must be less than 1",
            id="parameter out of range",
        ),
        pytest.param(
            "compare-strategies",
            "model: integrated\nsubtract: expected",
            "2: subtract: expected needs the model brownian",
            id="subtraction that the model lacks",
        ),
        pytest.param(
            "compare-strategies",
            f"n: {list(range(1, 999))}\nbridges: {[[0, i] for i in range(9)]}",
            "limit is 10,000",
            id="too many cells",
        ),
        pytest.param(
            "ou-sensitivity",
            "models:\n  - beta: 1\n  - beta: -1",
            "3: models.beta: must be greater than or equal to 0",
            id="negative beta",
        ),
        pytest.param(
            "ou-sensitivity",
            "models:\n  - {bta: 1}",
            "2: models.bta: unknown key; did you mean 'beta'?",
            id="misspelt key of a model",
        ),
    ],
)
def test_bad_configs_get_one_message_with_file_line_and_cause(shell, command, text, message):
    said = shell.refusal(command, shell.write("c.yaml", text))
    assert said.startswith("Error: c.yaml")
    assert message in said
    assert said.count("\n") == 1


@pytest.mark.parametrize(
    ("words", "message"),
    [
        pytest.param(["--samples", "0"], "--samples: must be greater than or equal to 1", id="no samples"),
        pytest.param(
            ["--sigma2", "nan"], "--sigma2: must be a positive number, local or auto", id="variance not a number"
        ),
        pytest.param(["--set", "sed=1"], "--set sed: unknown key; did you mean 'seed'?", id="misspelt key"),
        pytest.param(["--set", "seed"], "expected KEY=VALUE", id="set without a value"),
        pytest.param(["--set", "a.b=1"], "the config has no a", id="set inside a missing key"),
        pytest.param(["--points", "nowhere.csv"], "nowhere.csv: cannot read it", id="missing points file"),
        pytest.param(["--resume"], "--resume needs the --out", id="resume without out"),
    ],
)
def test_bad_options_are_named(shell, words, message):
    assert message in shell.refusal("sim-min", *words)


@pytest.mark.parametrize(
    "content",
    [
        pytest.param((POINTS + "samples: 1e3\nlevel: -1  # Höhe").encode("cp1252"), id="cp1252"),
        pytest.param(
            (POINTS + "samples: 1_000\nlevel: [-1]").replace("\n", "\r\n").encode("utf-16"), id="utf-16 with CRLF"
        ),
        pytest.param((POINTS + "samples:\u00a01000\nlevel: -1").encode(), id="no-break space"),
        pytest.param((POINTS + "samples: 1000\nlevel: -1  # 、水位").encode("cp932"), id="cp932"),
        pytest.param(
            "<<: {samples: 1000.0, level: 5}\nlevel: -1.0\npoints: {t: [1, 0], x: [1, 0]}".encode("utf-8-sig"),
            id="merge key and byte-order mark",
        ),
    ],
)
def test_other_spellings_of_one_config(shell, content):
    plain = shell("sim-min", shell.write("a.yaml", POINTS + "samples: 1000\nlevel: [-1]")).stdout
    assert shell("sim-min", shell.write("b.yaml", content)).stdout == plain


def test_a_points_file_is_relative_to_its_config_but_an_option_is_not(shell):
    config = ROOT / "configs/examples/readings.yaml"
    assert "15 points" in shell("sim-min", config).stdout
    assert "2 points" in shell("sim-min", config, "--points", shell.write("readings.csv", "0,40\n1,41")).stdout


def test_the_committed_schema_is_current_and_fits_the_configs(shell):
    schema = json.loads(shell("schema").stdout)
    assert schema == json.loads((ROOT / "configs/schema.json").read_text()), "run make schema"
    validator = jsonschema.Draft202012Validator(schema)
    configs = list((ROOT / "configs").rglob("*.yaml"))
    assert len(configs) > 20
    for path in configs:
        validator.validate(json.loads(json.dumps(YAML(typ="safe").load(path))))
    assert not validator.is_valid({"experiment": "sim-min", "sampels": 3})
    assert not validator.is_valid({"experiment": "compare-strategies", "strategies": ["eqq"]})
