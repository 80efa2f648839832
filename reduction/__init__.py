"""Friction factors, refitted correlations and critical Reynolds numbers from pressure-drop logs.

The names below load their modules on first use, so that `reduction --help` needs no numerical library.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from reduction.campaign import load_campaign as load_campaign
    from reduction.errors import InputError as InputError
    from reduction.examples import write_example as write_example
    from reduction.fitting.power_law import fit_power_law as fit_power_law
    from reduction.logs import read_log as read_log
    from reduction.output.archive import load_results as load_results
    from reduction.output.archive import save_results as save_results
    from reduction.output.writing import write_results as write_results
    from reduction.physics.correlations import Correlation as Correlation
    from reduction.physics.correlations import get_correlation as get_correlation
    from reduction.physics.correlations import register_correlation as register_correlation
    from reduction.physics.forms import Form as Form
    from reduction.physics.forms import register_form as register_form
    from reduction.physics.tubes import Tube as Tube
    from reduction.pipeline import reduce_frame as reduce_frame
    from reduction.pipeline import run as run
    from reduction.prediction import predict as predict
    from reduction.results import Results as Results
    from reduction.simulation import simulate as simulate
    from reduction.transition.search import find_transition as find_transition
    from reduction.transition.segments import fit_segments as fit_segments

__version__ = "0.1.0"

_HOMES = {
    "Correlation": "physics.correlations",
    "Form": "physics.forms",
    "InputError": "errors",
    "Results": "results",
    "Tube": "physics.tubes",
    "find_transition": "transition.search",
    "fit_power_law": "fitting.power_law",
    "fit_segments": "transition.segments",
    "get_correlation": "physics.correlations",
    "load_campaign": "campaign",
    "load_results": "output.archive",
    "predict": "prediction",
    "read_log": "logs",
    "reduce_frame": "pipeline",
    "register_correlation": "physics.correlations",
    "register_form": "physics.forms",
    "run": "pipeline",
    "save_results": "output.archive",
    "simulate": "simulation",
    "write_example": "examples",
    "write_results": "output.writing",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*_HOMES, "__version__"]
