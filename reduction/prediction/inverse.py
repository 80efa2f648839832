"""Every flow that gives a pressure drop. A jump in the friction law can leave two, or none."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from reduction.arrays import Values
from reduction.prediction.line import Line

#: The range of Re that is searched, and the steps per decade.
SEARCHED = (1e-9, 1e9)
_STEPS = 100
_BESIDE = 1e-11


class Gap(NamedTuple):
    """A jump over the pressure drop sought."""

    reynolds: float
    below: float
    above: float


def solve(line: Line, pressure_drop: float) -> tuple[list[float], list[Gap]]:
    """The velocities that give this pressure drop, rising, and the jumps that pass over it."""
    from scipy.optimize import brentq

    def drop(reynolds: Values) -> Values:
        with np.errstate(all="ignore"):
            return line.at(line.velocity_at(reynolds)).pressure_drop

    def excess(reynolds: float) -> float:
        return float(drop(reynolds)) / pressure_drop - 1

    sides = [edge * (1 + side * _BESIDE) for edge in line.breaks for side in (-1, 1)]
    steps = np.geomspace(*SEARCHED, round(np.log10(SEARCHED[1] / SEARCHED[0])) * _STEPS)
    grid = np.unique(np.concatenate([steps, sides]))
    samples = zip(grid, drop(grid) - pressure_drop, strict=True)
    velocities, gaps = [], []
    for (low, before), (high, after) in pairwise(samples):
        if not (before < 0 <= after or after < 0 <= before):
            continue
        # Rounding can move a root that lies on a grid point just outside its step.
        bracketed = excess(low) * excess(high) < 0
        nearer = min(low, high, key=lambda end: abs(excess(end)))
        root = brentq(excess, low, high, xtol=low * 1e-14) if bracketed else nearer
        if abs(excess(root)) < 1e-8:
            velocities.append(float(line.velocity_at(root)))
        else:
            gaps.append(Gap(root, *drop(root * np.array([1 - _BESIDE, 1 + _BESIDE])).tolist()))
    return velocities, gaps
