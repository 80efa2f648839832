"""From one run's readings to Re, f and K at every point, with their uncertainties."""

from reduction.points.flags import FLAGS
from reduction.points.reducing import Reduced, reduce_readings
from reduction.points.references import CorrelationReference, MeasuredReference, Reference
from reduction.points.rig import Rig

__all__ = [
    "FLAGS",
    "CorrelationReference",
    "MeasuredReference",
    "Reduced",
    "Reference",
    "Rig",
    "reduce_readings",
]
