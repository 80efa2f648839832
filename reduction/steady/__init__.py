"""Steady stretches of continuous signals, and their means. Pure functions of arrays."""

from reduction.steady.balance import as_filling, balance_slope
from reduction.steady.blocks import Blocks, summarise
from reduction.steady.means import Estimate, correlated_mean
from reduction.steady.plateaus import TOLERANCE
from reduction.steady.search import MIN_DURATION, find_stretches
from reduction.steady.signals import RunningTotal, Signal
from reduction.steady.spans import apparent_lag, steady_spans
from reduction.steady.stretches import Span, Stretch

__all__ = [
    "MIN_DURATION",
    "TOLERANCE",
    "Blocks",
    "Estimate",
    "RunningTotal",
    "Signal",
    "Span",
    "Stretch",
    "apparent_lag",
    "as_filling",
    "balance_slope",
    "correlated_mean",
    "find_stretches",
    "steady_spans",
    "summarise",
]
