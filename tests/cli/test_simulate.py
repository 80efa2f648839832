import math
import re

import pytest

from reduction.cli import main

PLAN = """
[fluid]
model = "constant"
density = "1000 kg/m^3"
viscosity = "1 mPa s"

[tubes.pipe]
shape = "straight"
diameter = "10 mm ± 0.4 %"
length = "2 m"

[runs.pipe]
tube = "pipe"
correction = "none"

[runs.pipe.simulate]
reynolds = [200, 2000]
points = 12
instruments.pressure_drop = { unit = "Pa", random = "1 %" }
instruments.volume_flow = { unit = "L/min", systematic = "0.5 %" }
"""


def simulate(tmp_path, text=PLAN, *options):
    (tmp_path / "plan.toml").write_text(text, encoding="utf-8")
    return main(["simulate", str(tmp_path / "plan.toml"), "--out", str(tmp_path / "out"), *options])


def test_the_uncertainty_to_expect_is_kline_and_mcclintocks(tmp_path, capsys):
    assert simulate(tmp_path, PLAN, "--seed", "5") == 0
    text = capsys.readouterr().out
    # Re goes as Q/d, and f as ΔP·d⁵/Q².
    expected = [math.hypot(0.5, 0.4), math.hypot(1, 5 * 0.4, 2 * 0.5)]
    rows = re.findall(r"([\d.]+) % +([\d.]+) %", text)
    assert len(rows) >= 5
    assert all(list(map(float, row)) == pytest.approx(expected, abs=0.006) for row in rows)
    assert "67 %  diameter of pipe" in text
    assert "power-law, laminar: A = " in text
    assert "seed 5" in (tmp_path / "out/pipe-simulated.csv").read_text()


def test_a_sweep_beyond_the_law_is_warned_of(tmp_path, capsys):
    assert simulate(tmp_path, PLAN.replace("[200, 2000]", "[2500, 3500]")) == 0
    assert "moody is outside its range at 12 of the points" in capsys.readouterr().out


def test_a_rig_that_can_read_nothing_is_still_described(tmp_path, capsys):
    short = PLAN.replace('"none"', '"maeno"').replace('"2 m"', '"20 mm"')
    assert simulate(tmp_path, short) == 0
    assert "entrance-fills-tube" in capsys.readouterr().out


def test_a_bad_plan_writes_nothing(tmp_path, capsys):
    assert simulate(tmp_path, PLAN.replace("points", "pionts")) == 2
    assert 'runs.pipe.simulate.pionts: Unknown key. Did you mean "points"?' in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
