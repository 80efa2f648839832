"""Simulated raw readings of known laws, from the papers' equations. No code is shared with the product."""

import numpy as np
import pandas as pd

DENSITY, VISCOSITY = 998.0, 1.0e-3
FLUID = {"model": "constant", "density": f"{DENSITY} kg/m^3", "viscosity": f"{VISCOSITY} Pa*s"}
DROP, FLOW = "pressure_drop [Pa]", "volume_flow [m^3/s]"

#: In metres, and turns.
COIL = {"diameter": 0.002, "length": 1.5, "radius": 0.03, "pitch": 0.01, "turns": 6}
#: A and B of f/√δ = A·x^B in the coil. The two laws cross near Re 4950.
COIL_LAWS = {"laminar": (18.0, -0.65), "turbulent": (0.304, -0.2)}


def smooth(reynolds):
    return np.where(reynolds < 2300, 64 / reynolds, 0.3164 * reynolds**-0.25)


def coil_friction(reynolds, delta):
    (a1, b1), (a2, b2) = COIL_LAWS.values()
    return delta**0.5 * np.maximum(a1 * (reynolds * delta**0.5) ** b1, a2 * (reynolds * delta**2) ** b2)


def loss(reynolds, friction, diameter, length, arc=None, maeno=False, straight=smooth):
    """K of a straight tube, or of a curved part of length `arc` with its leads (Maeno eq. 6-15)."""
    laminar = reynolds < 2300
    entrance = maeno * np.where(laminar, 0.026 * reynolds, 14.25 * np.log10(reynolds) - 46)
    inlet = maeno * (smooth(reynolds) * entrance + np.where(laminar, 2.33, 1.06))
    if arc is None:
        return inlet + friction * (length / diameter - entrance)
    leads = straight(reynolds) * ((length - arc) / diameter - 2 * entrance)
    return inlet + smooth(reynolds) * entrance + leads + friction * arc / diameter


def log(reynolds, total_loss, diameter, density=DENSITY, viscosity=VISCOSITY):
    velocity = reynolds * viscosity / (density * diameter)
    return pd.DataFrame(
        {DROP: total_loss * density * velocity**2 / 2, FLOW: velocity * np.pi * diameter**2 / 4}
    )


def straight_log(reynolds, diameter, length, law=smooth, maeno=False, **fluid):
    return log(reynolds, loss(reynolds, law(reynolds), diameter, length, maeno=maeno), diameter, **fluid)


def coil_log(reynolds, tube=COIL, law=coil_friction, maeno=False, straight=smooth, **fluid):
    diameter, radius = tube["diameter"], tube["radius"]
    arc = tube["turns"] * np.hypot(2 * np.pi * radius, tube["pitch"])
    friction = law(reynolds, diameter / (2 * radius))
    return log(
        reynolds, loss(reynolds, friction, diameter, tube["length"], arc, maeno, straight), diameter, **fluid
    )


def tube_table(shape, dimensions, relative_u=None):
    """A campaign's table for a tube. `relative_u` gives some of its dimensions an uncertainty."""
    table = {"shape": shape}
    for key, value in dimensions.items():
        u = (relative_u or {}).get(key)
        table[key] = value if key == "turns" else f"{value} m" + (f" ± {100 * u} %" if u else "")
    return table


def scattered(frame, rng, drop=0.01, flow=0.0):
    """With relative random errors in the two readings."""
    return frame * (1 + rng.standard_normal(frame.shape) * [drop, flow])


def columns(**errors):
    """A run's columns table, from the stated errors of `drop` and `flow`."""
    return {
        "pressure_drop": {"column": DROP, **errors.get("drop", {})},
        "volume_flow": {"column": FLOW, **errors.get("flow", {})},
    }
