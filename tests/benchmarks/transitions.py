"""Critical Re on simulated runs: false transitions, error and coverage, beside two broken-line libraries.

    python tests/benchmarks/transitions.py [--runs 200] [--no-peers]

Each shape gets `runs` runs with a transition and as many without, in each of two sets of conditions.
"""

import argparse
import warnings
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
from synthetic import SHAPES, noisy

import reduction

#: The range of points, and of the relative noise in f.
CONDITIONS = {
    "60-80 points, 1-2 %": ((60, 80), (0.01, 0.02)),
    "25-100 points, 1-3 %": ((25, 100), (0.01, 0.03)),
}


def ours(shape, reynolds, friction):
    found = reduction.find_transition(reynolds, friction, shape=shape)
    return [end for end in (found.onset or found.complete,) if found.status == "found"]


def with_pwlf(shape, reynolds, friction):
    """The breaks that the Bayesian information criterion prefers, with pwlf's own standard errors."""
    import pwlf

    x, y, fits = np.log(reynolds), np.log(friction), []
    for breaks in range(3):
        fit = pwlf.PiecewiseLinFit(x, y, seed=0)
        fit.fit(breaks + 1) if breaks else fit.fit_with_breaks([x.min(), x.max()])
        fits.append((len(x) * np.log(fit.ssr / len(x)) + (2 + 2 * breaks) * np.log(len(x)), breaks, fit))
    _, breaks, fit = min(fits)
    if not breaks:
        return []
    try:
        errors = fit.standard_errors(method="non-linear")[-breaks:]
    except np.linalg.LinAlgError:
        errors = np.full(breaks, np.nan)
    return [
        np.exp([at, at - 1.96 * u, at + 1.96 * u]) for at, u in zip(fit.fit_breaks[1:-1], errors, strict=True)
    ]


def with_piecewise_regression(shape, reynolds, friction):
    import piecewise_regression

    np.random.seed(0)
    x, y = np.log(reynolds), np.log(friction)
    best, found = len(x) * np.log(np.polyfit(x, y, 1, full=True)[1][0] / len(x)) + 2 * np.log(len(x)), []
    for breaks in (1, 2):
        result = piecewise_regression.Fit(x, y, n_breakpoints=breaks, n_boot=10).get_results()
        if result["converged"] and result["bic"] < best:
            ends = [result["estimates"][f"breakpoint{k + 1}"] for k in range(breaks)]
            best, found = (
                result["bic"],
                [np.exp([end["estimate"], *end["confidence_interval"]]) for end in ends],
            )
    return found


METHODS = {"reduction": ours, "pwlf": with_pwlf, "piecewise-regression": with_piecewise_regression}


def trial(job):
    """One run through one method. Of several breaks, a peer is credited with the one nearest the truth."""
    conditions, shape, method, transition, seed = job
    rng = np.random.default_rng(
        [seed, list(SHAPES).index(shape), transition, list(CONDITIONS).index(conditions)]
    )
    points, noise = CONDITIONS[conditions]
    truth = SHAPES[shape](rng, rng.integers(*points, endpoint=True), transition)
    with warnings.catch_warnings(action="ignore"):
        found = METHODS[method](shape, truth.reynolds, noisy(rng, truth, rng.uniform(*noise)))
    row = {"conditions": conditions, "shape": shape, "method": method}
    if not transition:
        return row | {"false": float(bool(found))}
    if not found:
        return row | {"within": 0.0, "covered": 0.0}
    middle, low, high = min(found, key=lambda end: abs(np.log(end[0] / truth.onset)))
    error = abs(middle / truth.onset - 1)
    covered = float(low <= truth.onset <= high)
    return row | {
        "within": float(error <= 0.1),
        "error": error,
        "covered": covered,
        "width": (high - low) / middle,
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=200)
    parser.add_argument("--no-peers", action="store_true")
    arguments = parser.parse_args()
    jobs = [
        (conditions, shape, method, transition, seed)
        for conditions in CONDITIONS
        for shape in SHAPES
        for method in list(METHODS)[: 1 if arguments.no_peers else None]
        for transition in (False, True)
        for seed in range(arguments.runs)
    ]
    with ProcessPoolExecutor() as pool:
        trials = pd.DataFrame(pool.map(trial, jobs, chunksize=20))
    summary = trials.groupby(["conditions", "shape", "method"], sort=False).agg(
        false_transitions=("false", "mean"),
        within_10_percent=("within", "mean"),
        median_error=("error", "median"),
        coverage=("covered", "mean"),
        median_width=("width", "median"),
    )
    print((100 * summary).round(1).to_string())


if __name__ == "__main__":
    main()
