"""Steady stretches of continuous signals, and their means. Pure functions of arrays."""

from reduction.steady.balance import balance_rate, balance_slope, bridge_emptyings
from reduction.steady.blocks import Blocks, summarise
from reduction.steady.means import Estimate, correlated_mean
from reduction.steady.plateaus import TOLERANCE
from reduction.steady.stretches import MIN_DURATION, Stretch, common_spans, find_stretches

__all__ = [
    "MIN_DURATION",
    "TOLERANCE",
    "Blocks",
    "Estimate",
    "Stretch",
    "balance_rate",
    "balance_slope",
    "bridge_emptyings",
    "common_spans",
    "correlated_mean",
    "find_stretches",
    "summarise",
]
