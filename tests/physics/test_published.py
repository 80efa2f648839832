"""The constants against the papers' tables, typed here a second time in the papers' own order and units."""

import math
from dataclasses import replace

import numpy as np
import pytest

from reduction.physics.published import DJORDJEVIC_SPIRAL, PUBLISHED, crossing, is_like, matching
from reduction.physics.tubes import Tube

# Regime, D, L, R, θ or N, A and B.
TABLE_6 = [
    ("laminar", 0.29, 302.3, 5, 45, 0.902, -1.12),
    ("laminar", 0.29, 302.3, 5, 90, 0.946, -1.11),
    ("laminar", 0.29, 302.3, 9.5, 90, 0.671, -1.03),
    ("turbulent", 0.55, 299.0, 5, 45, 0.196, -0.134),
    ("turbulent", 0.55, 299.0, 5, 90, 0.216, -0.189),
    ("turbulent", 0.29, 302.3, 5, 45, 0.253, -0.153),
    ("turbulent", 0.29, 302.3, 5, 90, 0.247, -0.134),
    ("turbulent", 0.29, 302.3, 9.5, 90, 0.289, -0.150),
]
TABLE_7 = [
    ("laminar", 0.55, 507.0, 10.5, 1, 31.6, -0.861),
    ("laminar", 0.55, 507.0, 10.5, 3, 21.5, -0.745),
    ("laminar", 0.55, 507.0, 10.5, 6, 18.7, -0.672),
    ("laminar", 0.29, 498.3, 6.2, 1, 61.6, -0.964),
    ("laminar", 0.29, 498.3, 6.2, 3, 45.8, -0.878),
    ("laminar", 0.29, 498.3, 6.2, 6, 37.4, -0.806),
    ("laminar", 0.29, 498.3, 9.9, 1, 55.1, -0.917),
    ("laminar", 0.29, 498.3, 9.9, 3, 49.9, -0.863),
    ("laminar", 0.29, 498.3, 9.9, 6, 44.7, -0.807),
    ("laminar", 0.115, 82.1, 5.9, 1, 39.6, -0.847),
    ("turbulent", 0.55, 507.0, 10.5, 1, 0.282, -0.229),
    ("turbulent", 0.55, 507.0, 10.5, 3, 0.270, -0.191),
    ("turbulent", 0.55, 507.0, 10.5, 6, 0.306, -0.199),
]


def abscissa(regime, reynolds, ratio):
    return reynolds * (ratio**0.5 if regime == "laminar" else ratio**2)


@pytest.mark.parametrize(("regime", "d", "length", "radius", "angle", "a", "b"), TABLE_6)
def test_table_6_gives_the_bends_loss(regime, d, length, radius, angle, a, b):
    tube = Tube("bend", d / 1e3, radius=radius / 1e3, angle=math.radians(angle))
    row, ratio = matching("maeno-bend", regime, tube), d / 2 / radius
    a = a / 100 if regime == "turbulent" else a
    loss = a * abscissa(regime, 3000, ratio) ** b * angle / ratio**0.5
    assert row.friction(3000, tube) * tube.arc_length / tube.diameter == pytest.approx(loss, rel=1e-12)
    assert row.tube.length == pytest.approx(length / 1e3)


@pytest.mark.parametrize(("regime", "d", "length", "radius", "turns", "a", "b"), TABLE_7)
def test_table_7_gives_the_coils_friction(regime, d, length, radius, turns, a, b):
    tube = Tube("helix", d / 1e3, radius=radius / 1e3, turns=turns, pitch=0.003)
    row, ratio = matching("maeno-coil", regime, tube), d / 2 / radius
    expected = a * abscissa(regime, 3000, ratio) ** b * ratio**0.5
    assert row.friction(3000, tube) == pytest.approx(expected, rel=1e-12)
    assert row.tube.length == pytest.approx(length / 1e3)


def test_maenos_tubes_leave_the_outlets_of_table_5():
    rows = [row for row in PUBLISHED if row.form.startswith("maeno")]
    assert len(rows) == len(TABLE_6) + len(TABLE_7)
    tubes = dict.fromkeys(row.tube for row in rows)
    outlets = sorted(1e3 * (tube.length - tube.inlet_length - tube.arc_length) for tube in tubes)
    bends = [149.0, 156.4, 147.0, 155.0, 135.9]
    coils = [362.0, 230.0, 32.2, 373.0, 248.6, 62.0, 366.2, 288.3, 171.5, 6.7]
    # The table leaves the pitch out of the arc, which is worth 0.85 mm at most.
    assert outlets == pytest.approx(sorted(bends + coils), abs=0.9)


def test_rounding_is_half_the_last_printed_digit():
    row = matching("maeno-bend", "turbulent", Tube("bend", 0.29e-3, radius=9.5e-3, angle=math.pi / 2))
    assert (row.A_rounding, row.B_rounding) == pytest.approx((5e-6, 5e-4))


@pytest.mark.parametrize(("inflow", "expected"), [("outer", 2244), ("inner", 3808)])
def test_djordjevics_lines_cross(inflow, expected):
    tube = replace(DJORDJEVIC_SPIRAL, inflow=inflow)
    lines = (matching("djordjevic", regime, tube) for regime in ("laminar", "turbulent"))
    assert crossing(*lines, tube) == pytest.approx(expected, abs=0.5)


def test_a_row_is_not_offered_for_another_tube():
    coil = Tube("helix", 0.55e-3, radius=10.5e-3, turns=6, pitch=0.0034)
    for change in ({"turns": 4}, {"turns": None}, {"diameter": 0.6e-3}, {"radius": 0.012}):
        assert matching("maeno-coil", "laminar", replace(coil, **change)) is None
    assert matching("power-law", "laminar", coil) is None
    assert matching("djordjevic", "laminar", DJORDJEVIC_SPIRAL) is None


def test_likeness_of_a_dimension_that_varies_by_row():
    assert is_like(np.array([1.0, 1.04, np.nan, 9.0]), 1.0)
    assert not is_like(np.array([np.nan]), 1.0)
