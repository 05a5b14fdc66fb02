import json
from pathlib import Path

import numpy as np
import pytest

from bridgemin import BridgeminWarning, Optimizer


def as_csv(t, x):
    return "t,x\n" + "".join(f"{float(a)!r},{float(b)!r}\n" for a, b in zip(t, x, strict=True))


@pytest.mark.parametrize("count", [5, 16], ids=["Brownian", "smooth"])
@pytest.mark.parametrize(
    ("words", "options"),
    [
        pytest.param([], {}, id="plain"),
        pytest.param(["--maximum", "--log"], {"maximum": True, "log": True}, id="maximum of the logarithm"),
        pytest.param(["--sigma2", "local", "--budget", 18], {"sigma2": "local", "budget": 18}, id="local, paced"),
    ],
)
@pytest.mark.filterwarnings("ignore::bridgemin.BridgeminWarning")
def test_suggest_is_the_optimizer_with_a_file_for_state(shell, words, options, count):
    optimizer = Optimizer((-1, 2), **options)
    for _ in range(count):
        t = optimizer.ask()
        optimizer.tell(t, np.nan if t > 1.8 else 2 + np.sin(3 * t))
    found = optimizer.result()
    shell.write("log.csv", as_csv(found.x_iters, found.func_vals))
    printed = shell("suggest", "--points", "log.csv", "--bounds", -1, 2, "-n", 2, *words, "--format", "json").stdout
    rows = json.loads(printed)[0]["rows"]
    assert [row["t"] for row in rows] == optimizer.ask(2).tolist()
    expected = [found.x, found.fun, *found.interval, found.expected_gain, found.sigma2, found.model]
    assert list(rows[0].values())[1:] == expected


def test_suggest_starts_with_the_bounds(shell):
    assert shell.table("suggest", "--points", "log.csv", "--bounds", -1, 2, "-n", 2)["t"].tolist() == [-1, 2]


def test_suggest_and_python_give_the_same_warning(shell):
    optimizer = Optimizer((0, 4))
    optimizer.tell([0, 4], [5, 5])
    with pytest.warns(BridgeminWarning) as caught:
        optimizer.result()
    printed = shell("suggest", "--points", "-", stdin="0,5\n4,5").stderr
    assert printed == f"Warning: {caught[0].message}\n".replace("sigma2", "--sigma2")


def test_suggest_names_a_value_that_has_no_logarithm(shell):
    assert "log needs values above 0, not -2" in shell.refusal("suggest", "--points", "-", "--log", stdin="0,5\n4,-2")


@pytest.mark.parametrize(
    "content", ["t,$x$\n0,1\n1,NaN\n2,0\n3,4", "2026-01-01,3\n2026-01-09,1\n2026-01-20,2"], ids=["numbers", "dates"]
)
def test_suggest_plots(shell, content):
    shell("suggest", "--points", "-", "--plot", "search.png", stdin=content)
    assert Path("search.png").read_bytes().startswith(b"\x89PNG")


def test_suggest_copes_with_equal_values_and_never_repeats_a_point(shell):
    result = shell("suggest", "--points", "-", stdin="0,5\n4,5")
    assert result.stdout.split()[-1] == "2.0"
    assert "looks constant" in result.stderr
    seconds = "2026-01-01 00:00:00,0\n2026-01-01 00:00:01,0\n2026-01-01 00:00:04,9"
    assert sorted(shell.table("suggest", "--points", "-", "-n", 2, stdin=seconds)["t"].str[-2:]) == ["02", "03"]
    assert "no t is left" in shell.refusal("suggest", "--points", "-", "-n", 3, stdin=seconds)


def test_suggest_tells_of_a_smooth_function(shell):
    parabola = "\n".join(f"{t},{t * t}" for t in (-2, -1, -0.1, -0.01, 0, 0.01, 0.1, 1, 2, 3))
    assert "looks smooth" in shell("suggest", "--points", "-", stdin=parabola).stdout
    assert "looks smooth" not in shell("suggest", "--points", "-", stdin="0,1\n100,2\n101,2\n500,0").stdout


def test_suggest_does_not_repeat_a_point_that_failed(shell):
    first = shell.table("suggest", "--points", "-", stdin="t,x\n0,0\n1,1")["t"][0]
    assert abs(shell.table("suggest", "--points", "-", stdin=f"t,x\n0,0\n1,1\n{first},NaN")["t"][0] - first) > 0.01
    assert shell.table("suggest", "--points", "-", "--bounds", 0, 1, stdin="t,x\n0,NaN")["t"][0] == 1
