"""Each law of the four papers against its printed equation, worked by hand in the paper's own terms."""

import math
from dataclasses import replace

import numpy as np
import pytest

from reduction.physics.correlations import get_correlation, roughness_function
from reduction.physics.published import DJORDJEVIC_SPIRAL, DJORDJEVIC_STRAIGHT
from reduction.physics.tubes import Tube

PIPE = Tube("straight", 0.01, 1.0)
ROUGH = replace(PIPE, roughness=1e-4)
#: δ = 0.04, so De = Re/5.
COIL = Tube("helix", 0.01, radius=0.125, turns=5, pitch=0.0)
#: Rc = 4·R, so δc = 0.01.
STEEP = replace(COIL, pitch=math.sqrt(3) * 2 * math.pi * 0.125)
SPIRAL = Tube("spiral", 0.01, pitch=0.02, min_radius=0.05, max_radius=0.25, curved_length=9.4)


def friction(name, reynolds, tube):
    return float(get_correlation(name).friction(reynolds, tube))


def loss(name, reynolds, tube):
    return friction(name, reynolds, tube) * tube.arc_length / tube.diameter


def bend(d, radius, angle):
    return Tube("bend", d / 1e3, radius=radius / 1e3, angle=math.radians(angle))


@pytest.mark.parametrize(
    ("name", "tube", "reynolds", "expected"),
    [
        ("hagen-poiseuille", PIPE, 1000, 0.064),
        ("blasius", PIPE, 1e4, 0.03164),
        ("smooth", PIPE, 2000, 0.032),
        ("smooth", PIPE, 1e4, 0.03164),
        ("fully-rough", ROUGH, 1e7, 1 / (1.74 + 2 * math.log10(50)) ** 2),
        ("djordjevic", DJORDJEVIC_STRAIGHT, 1000, 0.064),
        ("djordjevic", DJORDJEVIC_STRAIGHT, 1500, 0.0045 * math.e**3),
        ("djordjevic", DJORDJEVIC_STRAIGHT, 2000, 0.0942 * 0.985),
        ("djordjevic", DJORDJEVIC_STRAIGHT, 5000, 0.0942),
        ("ito-laminar", COIL, 500, 0.128 * 2150 / 3.56**5.73),
        ("ito-laminar-series", COIL, 500, 0.128 * 1.008 * (1 + 0.3945 + 0.07782)),
        ("ito-turbulent", COIL, 1e4, 0.2 * (0.029 + 0.304 / 2)),
        ("white", COIL, 580, 64 / 580 / (1 - (1 - 0.1**0.45) ** 2.2)),
        ("mishra-gupta", COIL, 500, 4 * 16 / 500 * (1 + 0.033 * 16)),
        ("mishra-gupta", STEEP, 1000, 4 * 16 / 1000 * (1 + 0.033 * 16)),
        ("mishra-gupta", STEEP, 1e4, 0.03164 + 4 * 0.0075 * 0.1),
        ("kubair-kuloor", SPIRAL, 2500, 50.96 * (1e-4 / (9.4 * 0.3)) ** 0.3 / 50),
        ("kubair-kuloor", SPIRAL, 1e4, 0.0316 + 0.41 * (0.01 / 0.3) ** 0.9),
    ],
)
def test_friction_by_hand(name, tube, reynolds, expected):
    assert friction(name, reynolds, tube) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(("reynolds", "jump"), [(1300, 0.23), (1600, -0.15), (4000, 0.07)])
def test_djordjevics_zones_jump_as_printed(reynolds, jump):
    below, above = (friction("djordjevic", re, DJORDJEVIC_STRAIGHT) for re in (reynolds - 1e-6, reynolds))
    assert above / below - 1 == pytest.approx(jump, abs=0.005)


def test_the_smooth_law_satisfies_eq_21():
    f = friction("prandtl", 5e4, PIPE)
    number, function = roughness_function(5e4, f, ROUGH)
    assert number == pytest.approx(0.01 * 5e4 * math.sqrt(f / 8))
    assert function == pytest.approx(f**-0.5 - 2 * math.log10(50))
    assert function == pytest.approx(2 * math.log10(number) + 0.705)


@pytest.mark.parametrize("reynolds", [800, 2600, 1e4, 1e6])
def test_modified_churchill_is_eq_8_with_the_widest_diameter(reynolds):
    e = 1.2 / 11.7
    inner = 0.883 * math.log(reynolds) ** 1.282 / reynolds**1.007 + 0.27 * e - 110 * e / reynolds
    a, b = (0.8687 * math.log(1 / inner)) ** 16, (13269 / reynolds) ** 16
    expected = ((64 / reynolds) ** 12 + 1 / (a + b) ** 1.5) ** (1 / 12)
    assert friction("churchill-modified", reynolds, DJORDJEVIC_STRAIGHT) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("d", "radius", "angle", "printed"),
    [
        (0.55, 5, 45, 0.331),
        (0.55, 5, 90, 0.279),
        (0.29, 5, 45, 0.298),
        (0.29, 5, 90, 0.276),
        (0.29, 9.5, 90, 0.276),
    ],
)
def test_the_ito_column_of_table_6(d, radius, angle, printed):
    ratio, reynolds = d / 2 / radius, np.array([5e3, 1.5e4])
    y = (
        np.array([loss("ito-bend-blasius", re, bend(d, radius, angle)) for re in reynolds])
        * ratio**0.5
        / angle
    )
    slope, intercept = np.polyfit(np.log(reynolds * ratio**2), np.log(y), 1)
    assert slope == pytest.approx(-0.25)
    assert round(100 * math.exp(intercept), 3) == printed


def test_itos_bend_on_both_sides_of_91():
    tube, alpha = bend(10, 50, 90), 0.95 + 17.2 * 10**-1.96
    assert loss("ito-bend", 1e5, tube) == pytest.approx(0.00241 * alpha * 90 * 1e5**-0.17 * 10**0.84)
    curved = (0.029 + 0.304 / 3) / 10**0.5
    assert loss("ito-bend", 8100, tube) == pytest.approx(0.00873 * alpha * curved * 90 * 10)
    assert not get_correlation("ito-bend").applies(bend(10, 50, 60))


@pytest.mark.parametrize(
    ("name", "inflow", "reynolds", "a", "b"),
    [
        ("ali-seshadri", None, 3000, 49, -0.67),
        ("ali-seshadri", None, 12000, 0.65, -0.18),
        ("djordjevic-outer", "outer", 2099, 34.83, -0.63),
        ("djordjevic-outer", "outer", 2101, 0.042, 0.241),
        ("djordjevic-inner", "inner", 3499, 38.74, -0.6),
        ("djordjevic-inner", "inner", 3501, 0.032, 0.261),
    ],
)
def test_spirals_by_the_euler_number(name, inflow, reynolds, a, b):
    group = 13.6 * 9.3**0.5 / (202 * 177) ** 0.75 * ((1.2 / 4.2) ** 0.25 if inflow else 1)
    # ΔP/2ρv² is K/4.
    found = loss(name, reynolds, replace(DJORDJEVIC_SPIRAL, inflow=inflow)) / 4 * group
    assert found == pytest.approx(a * reynolds**b)


def test_rennels_hudson_gives_hydraucalcs_coefficient():
    coil = Tube("helix", 0.075, radius=0.6, turns=10, pitch=0.1, roughness=1e-5)
    assert loss("rennels-hudson", 84595.27, coil) == pytest.approx(12.61149, rel=1e-6)
