import json

import numpy as np
import pandas as pd

from bridgemin.series.points import Points

DAYS = pd.date_range("2020-01-01", periods=500).strftime("%Y-%m-%d").tolist()
VALUES = np.random.default_rng(0).standard_normal(len(DAYS)).cumsum()
DATA = "".join(f"{day},{value}\n" for day, value in zip(DAYS, VALUES, strict=True))


def test_the_terminal_spells_only_the_rows_that_it_shows(shell, monkeypatch):
    spelled = []
    labels = Points.labels
    monkeypatch.setattr(Points, "labels", lambda points, t: spelled.append(len(t)) or labels(points, t))
    printed = shell("prob-interval", "--points", "-", stdin=DATA).stdout
    assert DAYS[VALUES.argmin()] in printed
    assert 0 < sum(spelled) < 100


def test_csv_and_json_have_every_date(shell):
    table = shell.table("prob-interval", "--points", "-", stdin=DATA)
    assert table["t_left"].tolist() == DAYS[:-1]
    (as_json,) = json.loads(shell("prob-interval", "--points", "-", "--format", "json", stdin=DATA).stdout)
    assert [row["t_right"] for row in as_json["rows"]] == DAYS[1:]


def test_a_free_end_with_a_time_of_day_gives_all_rows_one(shell):
    table = shell.table("prob-interval", "--points", "-", "--until", "2021-06-01T06:00:00.25", stdin=DATA)
    assert table["t_left"][0] == "2020-01-01T00:00:00"
    assert table["t_right"].iloc[-1] == "2021-06-01T06:00:00"
