import numpy as np
import pytest

from reduction.physics.forms import Flow, get_form
from reduction.physics.tubes import Tube

# δ = 0.01 in each, and l/d = 25π in the bend.
BEND = Tube("bend", 0.001, radius=0.05, angle=np.pi / 2)
HELIX = Tube("helix", 0.001, radius=0.05, turns=1, pitch=0.1 * np.pi * np.sqrt(3))
# G = 0.1·√0.01/(1·0.0625)^¾ = 0.08, l/d = 1000 and (e/pc)^¼ = 0.5.
SPIRAL = Tube(
    "spiral",
    0.01,
    curved_length=10,
    min_radius=0.9375,
    max_radius=1,
    pitch=0.1,
    corrugation_depth=0.001,
    corrugation_pitch=0.016,
)


@pytest.mark.parametrize(
    ("name", "regime", "tube", "x", "y"),
    [
        ("power-law", "laminar", BEND, 1e4, 0.04),
        ("maeno-bend", "laminar", BEND, 1000, np.pi * 0.1 / 90),
        ("maeno-bend", "turbulent", BEND, 1, np.pi * 0.1 / 90),
        ("maeno-coil", "laminar", HELIX, 1000, 0.4),
        ("maeno-coil", "turbulent", HELIX, 1, 0.4),
        ("mishra-gupta", "laminar", HELIX, np.log10(500), 5.25),
        ("mishra-gupta", "turbulent", HELIX, 0.0025, (0.04 - 0.03164) / 4),
        ("ali-seshadri", "laminar", SPIRAL, 1e4, 0.8),
        ("djordjevic", "turbulent", SPIRAL, 1e4, 0.4),
    ],
)
def test_the_coordinates_by_hand_at_re_10000_and_f_004(name, regime, tube, x, y):
    form, flow = get_form(name, regime), Flow(1e4, tube)
    assert (form.x(flow), form.y(flow, 0.04)) == pytest.approx((x, y))
    assert form.friction(flow, y / x**2, 2) == pytest.approx(0.04)
