"""Simulated friction factors with a known transition, sharing no code with the product."""

from typing import NamedTuple

import numpy as np
from fluids.friction import Clamond


class Truth(NamedTuple):
    reynolds: np.ndarray
    friction: np.ndarray
    #: None where the run stays in one regime.
    onset: float | None
    complete: float | None


def _spread(rng, low, high, points):
    """Flow rates as people set them: roughly even in the logarithm."""
    x = np.linspace(np.log(low), np.log(high), points)
    return np.exp(np.sort(x + rng.uniform(-0.4, 0.4, points) * (x[1] - x[0])))


def _run(rng, points, laminar, turbulent, onset, complete, transition):
    if transition:
        reynolds = _spread(rng, onset / rng.uniform(6, 20), complete * rng.uniform(3, 9), points)
    elif rng.random() < 0.67:
        reynolds = _spread(rng, onset / rng.uniform(8, 30), onset * rng.uniform(0.6, 0.9), points)
    else:
        reynolds = _spread(rng, complete * rng.uniform(1.2, 2), complete * rng.uniform(10, 100), points)
    share = np.interp(np.log(reynolds), np.log([onset, complete * (1 + 1e-12)]), [0, 1])
    friction = (1 - share) * laminar(reynolds) + share * turbulent(reynolds)
    return Truth(reynolds, friction, *((onset, complete) if transition else (None, None)))


def straight(rng, points, transition):
    """64/Re with some entrance loss left in, then a jump or an intermittent band up to Colebrook's law."""
    onset = rng.uniform(1800, 3500)
    complete = onset * rng.choice([1.0, rng.uniform(1.15, 1.6)])
    entrance, roughness = rng.choice([0, rng.uniform(0, 0.004)]), rng.choice([0, 10 ** rng.uniform(-4, -2)])
    colebrook = np.vectorize(lambda reynolds: Clamond(reynolds, roughness))
    return _run(
        rng, points, lambda reynolds: 64 / reynolds + entrance, colebrook, onset, complete, transition
    )


def helix(rng, points, transition):
    """Mishra and Gupta's laws, switching at Itō's critical Re, or Maeno-like power laws that cross there."""
    delta = np.exp(rng.uniform(np.log(0.004), np.log(0.08)))
    critical = 2e4 * delta**0.32
    if rng.random() < 0.67:
        laws = (
            lambda reynolds: 64 / reynolds * (1 + 0.033 * np.log10(reynolds * delta**0.5) ** 4),
            lambda reynolds: 0.3164 * reynolds**-0.25 + 0.03 * delta**0.5,
        )
    else:
        laws = _crossing(critical, 0.045, rng.uniform(-0.96, -0.65), rng.uniform(-0.25, -0.19))
    return _run(rng, points, *laws, critical, critical, transition)


def spiral(rng, points, transition):
    """Two power laws that cross, between Ali and Seshadri's smooth spiral and Djordjević's corrugated one."""
    critical = rng.uniform(2000, 8000)
    laws = _crossing(critical, rng.uniform(0.04, 0.1), rng.uniform(-0.7, -0.58), rng.uniform(-0.2, 0.27))
    return _run(rng, points, *laws, critical, critical, transition)


def _crossing(critical, level, *exponents):
    return [lambda reynolds, power=power: level * (reynolds / critical) ** power for power in exponents]


SHAPES = {"straight": straight, "helix": helix, "spiral": spiral}


def noisy(rng, truth, noise):
    return truth.friction * np.exp(rng.normal(0, noise, len(truth.friction)))
