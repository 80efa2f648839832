"""Break-point analysis on plain arrays."""

from reduction.transition.search import Estimate, Transition, find_transition

__all__ = ["Estimate", "Transition", "find_transition"]
