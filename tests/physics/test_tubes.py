import numpy as np
import pytest
from scipy.integrate import quad

from reduction.physics.tubes import Tube


def test_a_helix_is_as_long_as_the_hypotenuse_of_its_unrolled_turns():
    helix = Tube("helix", 0.01, radius=2 / np.pi, pitch=3.0, turns=2)
    assert helix.arc_length == pytest.approx(10)
    assert helix.pitched_curvature_ratio == pytest.approx(helix.curvature_ratio * 16 / 25)


def test_djordjevics_spiral_has_the_length_of_its_integral():
    spiral = Tube("spiral", 0.0093, min_radius=0.025, max_radius=0.202, pitch=0.0136)
    integral = quad(lambda radius: np.hypot(1, 2 * np.pi * radius / 0.0136), 0.025, 0.202)[0]
    assert spiral.arc_length == pytest.approx(integral)
    assert spiral.arc_length == pytest.approx(9.28, abs=0.005)
    # 13.6·√9.3/(202·177)^¾, in millimetres throughout.
    assert spiral.spiral_group == pytest.approx(0.015951, rel=1e-4)
