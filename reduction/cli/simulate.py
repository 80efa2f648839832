"""`reduction simulate`: the logs that a planned rig would give, and the uncertainty to expect."""

import argparse
from typing import Any


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("campaign", help="a campaign whose runs have [runs.NAME.simulate] tables")
    parser.add_argument(
        "--out", required=True, metavar="DIR", help="the folder for the logs and their campaign"
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="another seed gives other errors")


def main(arguments: argparse.Namespace) -> None:
    import reduction
    from reduction.simulation import simulate

    simulation = simulate(arguments.campaign, seed=arguments.seed)
    path = simulation.write(arguments.out)
    print(f"Wrote simulated logs and {path}")
    points = reduction.run(path).points
    for name, sweep in simulation.sweeps.items():
        rows = points[points["run"] == name]
        print(f"\n{name}: {len(rows)} simulated points from {sweep.law.name}")
        _print_uncertainty(rows[rows["regime"] != "excluded"].sort_values("reynolds"))
        if lost := int((rows["regime"] == "excluded").sum()):
            print(f"  Warning: the reduction would exclude {lost} of them; `reduction run` says why.")
        if sweep.extrapolated:
            print(f"  Warning: {sweep.extrapolated} lie outside the range of {sweep.law.name}.")


def _print_uncertainty(rows: Any) -> None:
    if rows.empty:
        return
    print("  Standard uncertainty to expect")
    print(f"  {'Re':>10}{'of Re':>10}{'of f':>10}")
    for place in sorted({round((len(rows) - 1) * quarter / 4) for quarter in range(5)}):
        row = rows.iloc[place]
        shares = (row[f"u_{key}"] / row[key] for key in ("reynolds", "friction_darcy"))
        print(f"  {row['reynolds']:>10.5g}" + "".join(f"{100 * share:>8.2f} %" for share in shares))
