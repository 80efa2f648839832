import math
from dataclasses import replace

import pytest

from reduction.physics.correlations import critical_predictions, expected_critical
from reduction.physics.published import DJORDJEVIC_SPIRAL, DJORDJEVIC_STRAIGHT
from reduction.physics.tubes import Tube


def predicted(tube):
    return {(each.name, each.kind): each for each in critical_predictions(tube)}


@pytest.mark.parametrize(
    ("inflow", "equation", "stated", "crossing"), [("outer", 2218, 2100, 2244), ("inner", 3660, 3500, 3808)]
)
def test_the_three_second_critical_numbers_of_djordjevics_spiral(inflow, equation, stated, crossing):
    tube = replace(DJORDJEVIC_SPIRAL, inflow=inflow)
    assert {key: round(each.reynolds) for key, each in predicted(tube).items() if each.in_range} == {
        ("djordjevic", "onset"): 1300,
        ("djordjevic", "complete"): equation,
        ("djordjevic-stated", "complete"): stated,
        ("djordjevic-crossing", "complete"): crossing,
    }
    assert round(expected_critical(tube)) == equation


def test_a_spiral_with_no_direction_gets_both():
    found = predicted(DJORDJEVIC_SPIRAL)
    assert [round(found[f"djordjevic-{way}", "complete"].reynolds) for way in ("outer", "inner")] == [
        2218,
        3660,
    ]


def test_widely_spaced_ribs_are_out_of_range():
    tube = replace(DJORDJEVIC_SPIRAL, inflow="inner", corrugation_pitch=7e-3)
    assert not any(each.in_range for each in critical_predictions(tube))


def test_pitch_lowers_a_coils_critical_number():
    # Rc = 4·R makes δc 0.01 where δ is 0.04.
    coil = Tube("helix", 0.01, radius=0.125, turns=5, pitch=math.sqrt(3) * 2 * math.pi * 0.125)
    ito = predicted(coil)["ito", "onset"]
    assert (ito.reynolds, ito.in_range) == (pytest.approx(2e4 * 10**-0.64), True)


def test_a_nearly_straight_coil_is_not_expected_below_a_straight_tube():
    coil = Tube("helix", 0.001, radius=5.0, turns=1, pitch=0.0)
    assert not predicted(coil)["ito", "onset"].in_range
    assert expected_critical(coil) == 2300


def test_coil_formulas_are_out_of_range_in_a_bend():
    found = critical_predictions(Tube("bend", 0.01, radius=0.1, angle=1.0))
    assert found and not any(each.in_range for each in found)


def test_straight_tubes_and_smooth_spirals():
    assert critical_predictions(Tube("straight", 0.01)) == []
    assert [each.reynolds for each in critical_predictions(DJORDJEVIC_STRAIGHT)] == [1300, 1600]
    smooth = replace(DJORDJEVIC_SPIRAL, corrugation_depth=None, corrugation_pitch=None)
    bracket = 1 + 6.25 * (9.3 / 25) ** 0.17 * (13.6 / 25) ** 0.1
    assert [each.reynolds for each in critical_predictions(smooth)] == pytest.approx(
        [6000, 1e4, 2100 * bracket]
    )
