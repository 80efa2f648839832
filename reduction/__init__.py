"""Friction factors, refitted correlations and critical Reynolds numbers from pressure-drop logs.

The names below load their modules on first use, so that `reduction --help` needs no numerical library.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from reduction.campaign import load_campaign as load_campaign
    from reduction.errors import InputError as InputError
    from reduction.fitting.power_law import fit_power_law as fit_power_law
    from reduction.pipeline import reduce_frame as reduce_frame
    from reduction.pipeline import run as run
    from reduction.results import Results as Results
    from reduction.transition.search import find_transition as find_transition
    from reduction.transition.segments import fit_segments as fit_segments

__version__ = "0.1.0"

_HOMES = {
    "InputError": "errors",
    "Results": "results",
    "find_transition": "transition.search",
    "fit_power_law": "fitting.power_law",
    "fit_segments": "transition.segments",
    "load_campaign": "campaign",
    "reduce_frame": "pipeline",
    "run": "pipeline",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*_HOMES, "__version__"]
