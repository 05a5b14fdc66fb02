"""Each option is declared once. The flags, config keys and Python arguments must agree with that declaration."""

import inspect
from dataclasses import fields

import pytest

from bridgemin import Optimizer, backtest, estimate, fit, read_points
from bridgemin.cli import main
from bridgemin.experiments.config.point_configs import PointsConfig
from bridgemin.options import DIALECT_KEYS, Dialect, ModelOptions, Question
from bridgemin.readings.api.fitting import FittedModel
from bridgemin.readings.backtest.options import Schedule


def defaults(*groups):
    return {option.name: option.default for group in groups for option in fields(group)}


def keywords(function):
    parameters = inspect.signature(function).parameters.values()
    return {parameter.name: parameter.default for parameter in parameters if parameter.kind is parameter.KEYWORD_ONLY}


FUNCTIONS = {
    read_points: [Dialect],
    fit: [ModelOptions],
    FittedModel.estimate: [Question],
    estimate: [ModelOptions, Question],
}


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__qualname__)
def test_a_function_takes_its_options_with_their_defaults(function):
    declared = defaults(*FUNCTIONS[function])
    assert keywords(function).keys() == declared.keys()
    assert all(default in (None, declared[name]) for name, default in keywords(function).items())


def test_backtest_takes_the_same_in_python_and_on_the_command_line():
    flags = {parameter.name for parameter in main.commands["backtest"].params}
    assert flags & defaults(Schedule, ModelOptions, Question).keys() == keywords(backtest).keys() - {"bars"}


@pytest.mark.parametrize("command", ["prob-interval", "sim-min", "sim-argmin"])
def test_each_flag_of_an_experiment_sets_a_config_key(command):
    flags = {parameter.name for parameter in main.commands[command].params}
    assert set(DIALECT_KEYS) <= flags
    assert flags & defaults(Dialect, ModelOptions, Question).keys() <= PointsConfig.model_fields.keys()


def test_a_bad_value_is_named_as_a_flag_in_the_shell_and_as_an_argument_in_python(shell):
    assert "--confidence must be between 0 and 1, not '2'" in shell.refusal("estimate", "-", "--confidence", 2)
    with pytest.raises(ValueError, match=r"^confidence must be between 0 and 1, not 2"):
        estimate([0, 1], [0, 1], confidence=2)


@pytest.mark.parametrize("noise", [0, "0", "0%"])
def test_a_noise_of_0_is_no_noise_in_the_shell_and_in_python(shell, noise):
    t, x = [0, 1, 1, 2, 3], [5, 4, 6, 5, 7]
    shell.write("twice.csv", "t,x\n" + "".join(f"{a},{b}\n" for a, b in zip(t, x, strict=True)))
    for words in (["estimate"], ["fill"], ["backtest"], ["suggest", "--points"]):
        assert "two values" in shell.refusal(*words, "twice.csv", "--noise", noise)
    for call in (estimate, fit, backtest):
        with pytest.raises(ValueError, match="two values"):
            call(t, x, noise=noise)
    with pytest.raises(ValueError, match="two values"):
        Optimizer((0, 3), noise=noise).tell(t, x)
