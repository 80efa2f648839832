"""Figures drawn from Results.

Each `plot_` function draws on the matplotlib axes that it is given and returns them. None uses pyplot
or changes a global setting. `numbers(ax)` gives what was drawn as a table.
"""

from reduction.figures.bars import plot_budget, plot_ranking
from reduction.figures.charts import (
    plot_collapse,
    plot_flow,
    plot_form,
    plot_friction,
    plot_law,
    plot_roughness,
)
from reduction.figures.fits import plot_fit, plot_residuals
from reduction.figures.marks import numbers
from reduction.figures.ratio import plot_ratio
from reduction.figures.selection import run_figures
from reduction.figures.sheet import Drawn
from reduction.figures.trace import plot_trace

__all__ = [
    "Drawn",
    "numbers",
    "plot_budget",
    "plot_collapse",
    "plot_fit",
    "plot_flow",
    "plot_form",
    "plot_friction",
    "plot_law",
    "plot_ranking",
    "plot_ratio",
    "plot_residuals",
    "plot_roughness",
    "plot_trace",
    "run_figures",
]
