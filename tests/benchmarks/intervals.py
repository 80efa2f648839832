"""How often the 95 % intervals of f, A and B hold the truth in simulated campaigns, beside a plain lmfit fit.

    python tests/benchmarks/intervals.py [--campaigns 1000]

Every campaign has a coil and a straight tube. Their true dimensions, the fluid's true properties and
the instruments' true gains are drawn about the stated ones.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor

import forward
import numpy as np
import pandas as pd
from lmfit.models import PowerLawModel

import reduction

PIPE = {"diameter": 0.005, "length": 2.0}
#: Each run's form, and its true constants by regime.
TRUTH = {
    "coil": ("maeno-coil", forward.COIL_LAWS),
    "pipe": ("power-law", {"laminar": (64, -1), "turbulent": (0.3164, -0.25)}),
}


def simulate(rng):
    """A campaign, its logs, and the true f of each row."""
    u = {key: rng.uniform(0.001, 0.005) for key in ("diameter", "length", "radius", "density")}
    u |= {key: rng.uniform(0.002, 0.01) for key in ("viscosity", "drop", "flow")}
    noise = {"drop": rng.uniform(0.005, 0.02), "flow": rng.uniform(0.002, 0.01)}

    def drawn(stated):
        return {key: value * (1 + u.get(key, 0) * rng.standard_normal()) for key, value in stated.items()}

    coil, pipe = drawn(forward.COIL), drawn(PIPE)
    fluid = drawn({"density": forward.DENSITY, "viscosity": forward.VISCOSITY})
    gains = list(drawn({"drop": 1, "flow": 1}).values())
    reynolds = np.geomspace(300, 30_000, rng.integers(40, 81))
    logs = {
        "coil": forward.coil_log(reynolds, coil, maeno=True, **fluid),
        "pipe": forward.straight_log(reynolds, **pipe, **fluid),
    }
    errors = {key: {"random": f"{100 * noise[key]} %", "systematic": f"{100 * u[key]} %"} for key in noise}
    campaign = {
        "fluid": {
            key: text + (f" ± {100 * u[key]} %" if key in u else "") for key, text in forward.FLUID.items()
        },
        "tubes": {
            "coil": forward.tube_table("helix", forward.COIL, u),
            "pipe": forward.tube_table("straight", PIPE, u),
        },
        "runs": {
            name: {"tube": name, "correction": correction, "columns": forward.columns(**errors)}
            for name, correction in (("coil", "maeno"), ("pipe", "none"))
        },
        "fits": {
            f"{name}, {regime}": {"runs": [name], "form": form, "regime": regime, "fixed": {"B": float(b)}}
            for name, (form, laws) in TRUTH.items()
            for regime, (_, b) in laws.items()
        },
    }
    delta = coil["diameter"] / (2 * coil["radius"])
    friction = {"coil": forward.coil_friction(reynolds, delta), "pipe": forward.smooth(reynolds)}
    return (
        campaign,
        {name: forward.scattered(log * gains, rng, **noise) for name, log in logs.items()},
        friction,
    )


def plain_fit(points, b, fixed):
    """lmfit's power law as it comes, with its own standard errors."""
    model = PowerLawModel()
    parameters = model.guess(points.y.to_numpy(), x=points.x.to_numpy())
    if fixed:
        parameters["exponent"].set(value=b, vary=False)
    return model.fit(points.y.to_numpy(), parameters, x=points.x.to_numpy()).params


def trial(seed):
    campaign, logs, friction = simulate(np.random.default_rng(seed))
    results, rows = reduction.run(campaign, logs), []
    for name, (form, laws) in TRUTH.items():
        points = results.points[results.points.run == name]
        covered = np.abs(points.friction_darcy - friction[name]) <= 1.96 * points.u_friction_darcy
        rows.append((name, "all", "f", covered.mean(), np.nan))
        for regime, (a, b) in laws.items():
            for run, fixed in ((name, False), (f"{name}, {regime}", True)):
                chosen = "run == @run and form == @form and regime == @regime"
                scope = {"run": run, "form": form, "regime": regime}
                fit = results.fits.query(chosen, local_dict=scope).iloc[0]
                plain = plain_fit(results.fit_points.query(chosen, local_dict=scope), b, fixed)
                for constant, theirs, true in (("A", "amplitude", a), ("B", "exponent", b))[: 2 - fixed]:
                    ours = fit[f"{constant}_low"] <= true <= fit[f"{constant}_high"]
                    held = abs(plain[theirs].value - true) <= 1.96 * plain[theirs].stderr
                    rows.append((name, regime, "A, B fixed" if fixed else constant, float(ours), float(held)))
    return rows


def coverage(trials):
    """In per cent, by run, regime and quantity."""
    rows = pd.DataFrame(
        [row for rows in trials for row in rows],
        columns=["run", "regime", "quantity", "reduction", "plain lmfit"],
    )
    return 100 * rows.groupby(["run", "regime", "quantity"], sort=False).mean()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--campaigns", type=int, default=1000)
    with ProcessPoolExecutor() as pool:
        trials = pool.map(trial, range(parser.parse_args().campaigns), chunksize=10)
        print(coverage(trials).round(1).to_string())


if __name__ == "__main__":
    main()
