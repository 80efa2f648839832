"""Agreement with the fluids package across each range. docs/correlations.md explains what differs."""

import math

import fluids.fittings
import fluids.friction as theirs
import numpy as np
import pytest

from reduction.physics.correlations import critical_predictions, get_correlation
from reduction.physics.tubes import Tube

PIPES = [Tube("straight", 1.0, roughness=e) for e in (0, 1e-6, 1e-4, 1e-3, 0.01, 0.05)]
COILS = [
    Tube("helix", 1.0, radius=0.5 / ratio, turns=4, pitch=1.5)
    for ratio in (4e-4, 0.003, 0.01, 0.04, 0.066, 0.15)
]
SPIRALS = [Tube("spiral", 1.0, min_radius=low, max_radius=30.0, pitch=2.0) for low in (2.0, 10.0)]
BENDS = [Tube("bend", 1.0, radius=r, angle=math.radians(a)) for r in (1.0, 3.0, 10.0, 40.0) for a in (45, 90)]


def of_coil(name):
    return lambda re, tube: getattr(theirs, name)(re, 1.0, 2 * tube.radius)


def of_pipe(function):
    return lambda re, tube: function(re, tube.roughness)


def helix(re, tube):
    return fluids.fittings.helix(1.0, tube.radius, 1.5, 4, theirs.Colebrook(re, 0)) / tube.arc_length


def spiral(re, tube):
    return fluids.fittings.spiral(1.0, 30.0, tube.min_radius, 2.0, theirs.Colebrook(re, 0)) / tube.arc_length


def bend(method):
    def law(re, tube):
        angle = math.degrees(tube.angle)
        return (
            fluids.fittings.bend_rounded(1.0, angle, rc=tube.radius, Re=re, method=method) / tube.arc_length
        )

    return law


#: Ours, the tubes, theirs and the largest relative difference.
PAIRS = [
    ("hagen-poiseuille", PIPES, lambda re, tube: theirs.friction_laminar(re), 1e-12),
    ("blasius", PIPES, lambda re, tube: theirs.Blasius(re), 1e-12),
    ("colebrook", PIPES, of_pipe(theirs.Colebrook), 1e-9),
    ("churchill", PIPES, of_pipe(theirs.Churchill_1977), 1e-12),
    ("chen", PIPES, of_pipe(theirs.Chen_1979), 1e-5),
    ("prandtl", PIPES, lambda re, tube: theirs.Prandtl_von_Karman_Nikuradse(re), 5e-4),
    ("fully-rough", PIPES, lambda re, tube: theirs.von_Karman(tube.roughness), 1e-3),
    ("white", COILS, of_coil("helical_laminar_fd_White"), 0.01),
    ("mori-nakayama-laminar", COILS, of_coil("helical_laminar_fd_Mori_Nakayama"), 1e-12),
    ("mori-nakayama-turbulent", COILS, of_coil("helical_turbulent_fd_Mori_Nakayama"), 1e-12),
    ("schmidt-laminar", COILS, of_coil("helical_laminar_fd_Schmidt"), 1e-12),
    ("schmidt-turbulent", COILS, of_coil("helical_turbulent_fd_Schmidt"), 1e-12),
    ("prasad", COILS, of_coil("helical_turbulent_fd_Prasad"), 1e-12),
    ("ju", COILS, of_coil("helical_turbulent_fd_Ju"), 1e-12),
    ("mandal-nigam", COILS, of_coil("helical_turbulent_fd_Mandal_Nigam"), 1e-12),
    ("rennels-hudson", COILS, helix, 1e-9),
    ("rennels-hudson-spiral", SPIRALS, spiral, 1e-9),
    ("rennels-hudson-bend", BENDS, bend("Rennels"), 1e-9),
    ("ito-bend", BENDS[:4], bend("Ito"), 2e-3),
]


def worst_difference(name, tubes, other):
    law, grid = get_correlation(name), np.geomspace(1, 1e8, 81)
    differences = [
        ours / other(float(re), tube) - 1
        for tube in tubes
        for inside in [grid[law.in_range(grid, tube)]]
        for re, ours in zip(inside, law.friction(inside, tube), strict=True)
    ]
    assert len(differences) >= 5
    return np.abs(differences).max()


@pytest.mark.parametrize(("name", "tubes", "other", "tolerance"), PAIRS, ids=[pair[0] for pair in PAIRS])
def test_agreement_across_the_range(name, tubes, other, tolerance):
    assert worst_difference(name, tubes, other) < tolerance


@pytest.mark.parametrize("tube", BENDS[6:])
@pytest.mark.parametrize("reynolds", [2e4, 4e5])
def test_gentle_bends_differ_only_by_the_coil_law_inside(tube, reynolds):
    ours = get_correlation("ito-bend").friction(reynolds, tube)
    ito = get_correlation("ito-turbulent").friction(reynolds, tube)
    srinivasan = theirs.helical_turbulent_fd_Srinivasan(reynolds, 1.0, 2 * tube.radius)
    assert ours / ito == pytest.approx(bend("Ito")(reynolds, tube) / srinivasan, rel=3e-3)


def test_with_itos_own_coil_law_his_two_bend_equations_meet():
    # Re·δ² is 91 at Re 36400.
    below, above = get_correlation("ito-bend").friction([36399, 36401], BENDS[5])
    assert below == pytest.approx(above, rel=0.01)


@pytest.mark.parametrize("name", ["Srinivasan", "Czop"])
def test_the_laws_left_out_for_rising_do_rise(name):
    law = getattr(theirs, f"helical_turbulent_fd_{name}")
    assert law(5e4, 1.0, 80.0) > law(5e4, 1.0, 20.0)


def test_guos_law_is_left_out_for_falling_below_a_straight_tube():
    assert theirs.helical_turbulent_fd_Guo(5e4, 1.0, 100.0) < 0.6 * theirs.Blasius(5e4)


def test_critical_reynolds_numbers_of_a_flat_coil():
    coil = Tube("helix", 0.01, radius=0.1, turns=4, pitch=0.0)
    found = {each.name: each.reynolds for each in critical_predictions(coil)}
    assert found["ito"] == pytest.approx(theirs.helical_transition_Re_Ito(0.01, 0.2))
    assert found["schmidt"] == pytest.approx(2300 * (1 + 8.6 * 0.05**0.45))
    assert found["srinivasan"] == pytest.approx(2100 * (1 + 12 * 0.05**0.5))
