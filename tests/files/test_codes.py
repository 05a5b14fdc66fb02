"""Codes for no value, readings beyond a sensor's range and wild values are caught, and ordinary data are not."""

import numpy as np
import pytest

from bridgemin.files.checks.codes import suspected_codes
from bridgemin.series.wild import wild_values
from tests.support import said, warnings_in_stretch

RNG = np.random.default_rng(5)
WALK = np.round(12 + 0.1 * RNG.standard_normal(60).cumsum(), 2)
CODES = ["-999", "-9999", "-999.25", "-99.99", "99", "99.00", "9999.9", "-32768", "1e30", "9.96921e36", "-999.900024"]


def as_file(values, above=""):
    return above + "t,x\n" + "".join(f"{t},{x}\n" for t, x in enumerate(values))


def with_values(values, changes):
    return [changes.get(row, value) for row, value in enumerate(values)]


@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize("rows", [[7], range(7, 60, 3), range(7, 55)], ids=["one", "a third", "most"])
def test_a_code_stops_the_run_until_it_is_settled(read, refusal, code, rows):
    content = as_file(with_values(WALK, dict.fromkeys(rows, code)))
    message = refusal(content)
    assert message.startswith("data.csv:9: ")
    advised = message.partition("--missing ")[2].split()[0]
    for given in (code, advised):
        assert read(content, missing=(given,)).x.tolist() == np.delete(WALK, rows).tolist()
    assert float(code) in read(content, missing=("none",)).x


def test_each_of_two_codes_must_be_named(refusal):
    content = as_file(with_values(WALK, {3: -9999, 9: 99.9}))
    assert "--missing -9999 --missing 99.9 " in refusal(content)
    assert "data.csv:11: 99.9 looks like a code" in refusal(content, missing=("-9999",))


FAR = {
    "wind directions": (RNG.uniform(0, 360, 50), 999),
    "flows that range over several powers of ten": (np.exp(RNG.uniform(1, 11, 50)), -999),
    "a year of Fahrenheit": (40 - 50 * np.cos(np.arange(365) / 58) + RNG.standard_normal(365), -99),
    "pressures": (1000 + WALK, 9999.9),
    "a dry month": (np.zeros(30), -99.9),
    "two readings": (WALK[:2], -9999),
}
REAL = {
    "prices near it": (88 + WALK, 99),
    "prices just above it": (100.5 + WALK / 100, 99),
    "humidities up to it": (RNG.uniform(30, 90, 50), 99),
    "pressures just above it": (1000 + WALK, 999.9),
    "counts on both sides": (RNG.integers(0, 20_000, 50), 9999),
    "a few values of a function": (np.array([1, 4]), 99),
    "values that are all huge": (10.0 ** np.arange(15, 30), 1e30),
    "pressures that all look like codes": (np.array([999.0, 999.0]), 999.9),
    "values next to a run of nines": (np.array([1000000000.00001]), 1000000000.00004),
    "a constant": (np.full(9, 99), 99),
}


@pytest.mark.parametrize("name", FAR | REAL)
def test_only_a_code_far_outside_the_data_is_suspected(name):
    values, code = (FAR | REAL)[name]
    assert suspected_codes(np.insert(values.astype(float), 1, code)) == ([code] if name in FAR else [])


def test_a_declared_code_is_skipped_but_a_count_is_no_code(read):
    points = read(as_file(with_values(WALK, {3: -99.99, 4: 12}), "# Missing data = -99.99\n# missing rows: 12\n"))
    assert (len(points.x), points.unvalued.tolist(), said(points.logbook.warnings)) == (59, [3], [])
    assert "-99.99, which the file declares to mean no value (line 7)" in said(points.logbook.notes)[0]


def test_a_missing_number_is_a_value_and_never_a_time(read):
    assert read("t,x\n98,1\n99,2\n100,99\n", missing=("99",)).t.tolist() == [98, 99]


@pytest.mark.parametrize(
    ("word", "side"), [("Low", "below"), ("<0.5", "below"), ("< LOD", "below"), ("HI", "above"), (">400", "above")]
)
@pytest.mark.parametrize("row", [0, 20, 59], ids=["first", "inside", "last"])
def test_a_reading_beyond_the_range_is_not_missing(read, refusal, word, side, row):
    content = as_file(with_values(WALK, {row: word}))
    assert f":{row + 2}: '{word}': the series went {side} what the sensor reads, at {row}," in refusal(content)
    assert read(content, missing=(word,)).x.tolist() == np.delete(WALK, row).tolist()


def test_a_wild_value_gets_a_warning_whichever_extreme_is_asked_about(read):
    points = read(as_file(with_values(WALK, {30: 0})))
    assert said(points.logbook.warnings) == []
    assert said(points.warnings)[0].startswith("data.csv:32: 0 lies far below its neighbours")


def test_wild_values_do_not_hide_each_other():
    x = np.array(with_values(WALK, {10: 0, 20: 85, 40: 0}))
    assert wild_values(np.arange(60), x) == {"below": [10], "above": [20]}


def test_random_walks_seldom_get_a_warning():
    rng = np.random.default_rng(1)
    # The rate is about 1 in 1,000 at ten points, so 6 or more of 1,000 has a chance under 0.1%.
    assert sum("below" in wild_values(np.arange(10), rng.standard_normal(10).cumsum()) for _ in range(1000)) < 6


GLUCOSE = np.round(100 + 3 * np.random.default_rng(5).standard_normal(60).cumsum())
RUNS = {
    "error codes": (GLUCOSE, {20: 9, 21: 10, 22: 9}, "--missing 9 --missing 10"),
    "error codes twice": (GLUCOSE, {20: 10, 21: 9, 45: 10, 46: 10}, "--missing 10 --missing 9"),
    "codes that the series nears elsewhere": (np.round(np.linspace(150, 15, 60)), {5: 9, 6: 10}, "--missing 9"),
    "prices in pence": (WALK, {30: 100 * WALK[30], 31: 100 * WALK[31]}, "decides the maximum"),
    "the last two prices": (WALK, {58: 100 * WALK[58], 59: 100 * WALK[59]}, "decides the maximum"),
}


@pytest.mark.parametrize("name", RUNS)
def test_a_short_run_far_from_its_neighbours_gets_a_warning(read, name):
    values, faults, words = RUNS[name]
    (warning,) = said(read(as_file(with_values(values, faults))).warnings)
    assert "a run of" in warning
    assert all(word in warning for word in words.split())


def test_a_flood_or_a_long_wait_makes_no_wild_run():
    flood = np.concatenate([WALK[:30], WALK[30:] + 40 * 0.7 ** np.arange(30)])
    assert wild_values(np.arange(60), flood) == {}
    bursts = np.repeat([0, 1, 2, 3, 4, 5], 10) * 10**5 + np.arange(60)
    assert wild_values(bursts, WALK + np.repeat([0, 0, 9, 0, 0, 0], 10) * np.linspace(1, 1.1, 60)) == {}


# A steady fall, so that the faults early on are above the record's own minimum.
FALLING = np.round(np.linspace(150, 0, 200) + np.random.default_rng(6).standard_normal(200))


@pytest.mark.parametrize(("side", "flags"), [(1, []), (-1, ["--maximum"])])
def test_a_wild_run_gets_a_warning_where_it_decides_a_stretch(shell, side, flags):
    values = side * np.array(with_values(FALLING, {20: 10, 21: 9, 70: 9, 71: 9}))
    estimate = ["estimate", shell.write("data.csv", as_file(values)), "--model", "local", *flags]
    assert "a run of" not in shell(*estimate).stderr
    assert "a run of" not in shell(*estimate, "--since", 30, "--until", 60).stderr

    warned = shell(*estimate, "--since", 10, "--until", 40).stderr
    assert f"data.csv:23: a run of 2 readings ({9 * side}, {10 * side})" in warned
    assert "imum from 10 to 40" in warned
    assert "(and 1 more of this kind: data.csv:72)" in shell(*estimate, "--per", 50).stderr


def test_the_wild_run_of_the_whole_record_gets_no_second_warning_in_a_stretch(read):
    points = read(as_file(with_values(GLUCOSE, {20: 10, 21: 9})))
    assert len(points.warnings) == 1
    assert warnings_in_stretch(points, 10, 30, maximum=False) == warnings_in_stretch(points, 10, 20, False) == []
