"""Figures do not depend on the user's settings, and saving one loses nothing."""

import io
import os
import subprocess
import sys
from pathlib import Path

import matplotlib as mpl
import numpy as np
import pytest

from bridgemin.errors import UserError
from bridgemin.outputs.figures import rendering


class Morning:
    """A line from 06:00 to 09:00."""

    def draw(self, canvas):
        canvas.subplots().plot(np.array(["2024-01-01T06:00", "2024-01-01T09:00"], dtype="datetime64[s]"), [0, 1])


def test_a_figure_for_python_shows_its_own_clock_in_any_time_zone():
    with mpl.rc_context({"timezone": "Asia/Tokyo"}):
        canvas = rendering.draw_figure(Morning())
        canvas.savefig(io.BytesIO())
        labels = [label.get_text() for label in canvas.axes[0].get_xticklabels()]
        assert mpl.rcParams["timezone"] == "Asia/Tokyo"
    assert (labels[0], labels[-1]) == ("06:00", "09:00")


def test_a_matplotlibrc_changes_no_file(shell):
    shell.write("p.csv", "2024-01-01 06:00,1\n2024-01-01 07:00,0\n2024-01-01 09:00,1")
    words = ["sim-min", "--points", "p.csv", "--set", "show=data", "--out"]
    shell(*words, "plain")
    shell.write("settings", "timezone: Asia/Tokyo\ndate.epoch: 0000-12-31T00:00:00\nfont.size: 30\nbackend: svg\n")
    # Matplotlib reads the file on import, so this needs a process of its own.
    environment = os.environ | {"MATPLOTLIBRC": "settings"}
    subprocess.run([sys.executable, "-m", "bridgemin", *words, "odd"], env=environment, capture_output=True, check=True)
    for name in ("sim-min.png", "sim-min.pdf"):
        assert Path("odd", name).read_bytes() == Path("plain", name).read_bytes()


def test_the_same_figure_gives_the_same_svg():
    assert rendering.render_figure(Morning(), ["svg"]) == rendering.render_figure(Morning(), ["svg"])


def test_a_plot_never_replaces_the_input(tmp_path):
    (tmp_path / "data.svg").write_text("0,0")
    (tmp_path / "link").symlink_to("data.svg")
    with pytest.raises(UserError, match="overwrite the input"):
        rendering.save_figure(Morning(), tmp_path / "data.svg", inputs=[tmp_path / "link"])
    assert (tmp_path / "data.svg").read_text() == "0,0"


def test_plots_keep_the_data_in_view(shell, monkeypatch):
    drawn, render = [], rendering.render_figure
    monkeypatch.setattr(rendering, "render_figure", lambda figure: drawn.append(figure) or render(figure))
    words = ["--sigma2", "auto", "--level", "1e308", "--level", "1e9", "--set", "show=data", "--out", "out"]
    shell("sim-min", "--points", "-", *words, stdin="22:00,1000000000.00001\n23:30,1000000000.00004")
    above, below = rendering.draw_figure(drawn[0]).axes
    assert (below.get_xlabel(), above.get_ylabel()) == ("t (hours)", "x less 1000000000.00001")
    points, level = above.lines
    shown = [*points.get_xdata(), *points.get_ydata(), level.get_ydata()[0]]
    assert shown == pytest.approx([22, 23.5, 0, 3e-5, -1e-5], abs=2e-7)
