import pytest

from bridgemin import BridgeminWarning, design, expected_error


@pytest.mark.parametrize(
    ("call", "message"),
    [
        pytest.param(lambda: design(3, start=0), "a pair", id="end not a pair"),
        pytest.param(lambda: design(0), "n must be at least 1", id="no points"),
        pytest.param(lambda: design(3, strategy="rnd"), "strategy must be one of", id="not a fixed strategy"),
        pytest.param(lambda: design(3, end=(0, 1)), "must end after it starts", id="no length"),
        pytest.param(lambda: expected_error([1.5]), "1.5 is not between 0 and 1", id="point outside"),
        pytest.param(lambda: expected_error([0.5], beta=-1), "beta must be", id="negative beta"),
        pytest.param(lambda: expected_error("rnd", n=3, beta=1), "no exact error is known", id="no formula"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_optimal_says_when_it_keeps_its_starting_points():
    with pytest.warns(BridgeminWarning, match="keeps its starting points") as caught:
        assert len(design(1000)) == 1000
    assert caught[0].filename == __file__
