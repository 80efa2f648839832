"""`predict`: from a campaign and a flow or a pressure drop to the solutions."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields, replace
from os import PathLike
from typing import Any

import numpy as np

from reduction.campaign import Campaign
from reduction.campaign.schema import RunSpec
from reduction.campaign.simulation import parse_rate
from reduction.errors import InputError, located, suggest
from reduction.physics.correlations import (
    Correlation,
    Limit,
    default_correlation,
    get_correlation,
    straight_leads,
)
from reduction.physics.tubes import Tube
from reduction.prediction.inverse import SEARCHED, solve
from reduction.prediction.line import (
    Line,
    Reference,
    absolute_pressure,
    as_campaign,
    own_reference,
    published_reference,
    require_applicable,
)
from reduction.prediction.refit import Refits
from reduction.prediction.sheet import Sheet, sheet
from reduction.units import parse_quantity


@dataclass(frozen=True)
class Prediction:
    """The solutions, those within range first. There is exactly one for a given flow."""

    tube: str
    line: Line
    solutions: list[Sheet]
    #: By flag, what there is to say about the number of solutions.
    notes: dict[str, str]

    @property
    def warnings(self) -> list[str]:
        flagged = (text for solution in self.solutions for text in solution.flags.values())
        return list(dict.fromkeys([*self.notes.values(), *flagged]))

    def to_dict(self) -> dict[str, Any]:
        """The first solution's values, None if there is none, with all of them under `solutions`."""
        solutions = [asdict(each) | {"flags": [*self.notes, *each.flags]} for each in self.solutions]
        nothing = {each.name: None for each in fields(Sheet)} | {"flags": [*self.notes]}
        return {
            "tube": self.tube,
            "correlation": self.line.law.name,
            "straight": self.line.reference.name,
            "correction": self.line.correction,
            "fluid": self.line.fluid.name,
            **(solutions[0] if solutions else nothing),
            "warnings": self.warnings,
            "solutions": solutions,
        }


def predict(
    campaign: str | PathLike[str] | Mapping[str, Any] | Campaign,
    tube: str | None = None,
    *,
    flow: str | None = None,
    pressure_drop: str | None = None,
    correlation: str | None = None,
    fit: str | PathLike[str] | None = None,
    form: str | None = None,
    run: str | None = None,
    temperature: str | None = None,
    **settings: Any,
) -> Prediction:
    """The pressure drop at a `flow`, or the flows at a `pressure_drop`, each given as text with its unit.

    The law is `correlation`, or the refit of `run` in the output folder `fit`, or the shape's default.
    `run` also supplies the fluid and the `settings`: correction, straight, straight_transition, inflow.
    """
    if (flow is None) == (pressure_drop is None):
        raise InputError("Give either a flow or a pressure drop", 'For example, flow="5 L/min"')
    if form and not fit:
        raise InputError("A form selects among refits", "Name their output folder as the fit")
    campaign = as_campaign(campaign)
    refits = None if fit is None else Refits(fit)
    with located(campaign.path):
        fitted = run or (_only_run(campaign, tube) if refits and not correlation else None)
        basis = _basis(campaign, fitted)
        spec = _settings(campaign, tube, basis, settings)
        geometry = campaign.tubes[spec.tube].build(spec.inflow)
        if correlation:
            law = require_applicable(get_correlation(correlation), geometry)
        elif refits and fitted:
            law = _own_law(campaign, refits.law(fitted, geometry, form), fitted, spec)
        else:
            law = default_correlation(geometry)

        label, stated = ("fluid", campaign.fluid) if basis is None else campaign.fluid_of(basis)
        fluid = stated.build(label, refits.rheology(stated.rheology) if refits and stated.rheology else None)
        state = stated.temperature if temperature is None else parse_quantity(temperature, "temperature")
        line = Line(
            geometry,
            fluid,
            np.nan if state is None else state.value,
            absolute_pressure(stated, fluid),
            law,
            _reference(campaign, spec, geometry, refits, basis is not None),
            spec.correction or "none",
            spec.straight_transition,
        )
    if flow is not None:
        return Prediction(spec.tube, line, [_forward(line, flow)], {})
    return Prediction(spec.tube, line, *_inverse(line, pressure_drop))


def _only_run(campaign: Campaign, tube: str | None) -> str:
    names = [name for name, run in campaign.runs.items() if tube in (None, run.tube)]
    if len(names) != 1:
        choices = [*(names or campaign.runs), *campaign.fits]
        raise InputError("Name the run whose refit to use", suggest("", choices))
    return names[0]


def _basis(campaign: Campaign, name: str | None) -> str | None:
    """The run that supplies the settings. A pooled fit takes those of its first run."""
    if name is None or name in campaign.runs:
        return name
    if name not in campaign.fits:
        raise InputError(f'There is no run or fit "{name}"', suggest(name, [*campaign.runs, *campaign.fits]))
    return campaign.fits[name].runs[0]


def _settings(campaign: Campaign, tube: str | None, basis: str | None, given: dict[str, Any]) -> RunSpec:
    """The settings of a run, validated as a campaign's would be."""
    keys = ("correction", "straight", "straight_transition", "inflow")
    for key in given.keys() - keys:
        raise InputError(f'There is no setting "{key}"', suggest(key, keys))
    inherited = {} if basis is None else campaign.settings["runs"][basis]
    if tube is None and basis is None and len(campaign.tubes) != 1:
        raise InputError("Name the tube", suggest("", campaign.tubes))
    tube = tube or inherited.get("tube") or next(iter(campaign.tubes))
    if tube not in campaign.tubes:
        raise InputError(f'There is no tube "{tube}"', suggest(tube, campaign.tubes))
    table = {key: inherited[key] for key in keys if key in inherited} | {"tube": tube}
    table |= {key: value for key, value in given.items() if value is not None}
    name = "prediction"
    while name in campaign.runs or name in campaign.fits:
        name += "'"
    try:
        return as_campaign(
            campaign.settings | {"runs": {**campaign.settings.get("runs", {}), name: table}}
        ).runs[name]
    except InputError as error:
        raise InputError(error.problem, error.remedy, key=(error.key or "").rpartition(".")[2]) from None


def _own_law(campaign: Campaign, law: Correlation, name: str, spec: RunSpec) -> Correlation:
    """A refit is in range only in a tube, and a direction, in which it was measured."""
    runs = [campaign.runs[run] for run in (campaign.fits[name].runs if name in campaign.fits else [name])]
    measured = any((run.tube, run.inflow) == (spec.tube, spec.inflow) for run in runs)
    same_rig = Limit("the tube and inflow of the fitted run", lambda reynolds, tube: measured)
    return replace(law, limits=(*law.limits, same_rig))


def _reference(
    campaign: Campaign, spec: RunSpec, tube: Tube, refits: Refits | None, from_run: bool
) -> Reference:
    named = "straight" in spec.model_fields_set
    if not tube.curved or not (named or from_run):
        return published_reference(default_correlation(straight_leads(tube)))
    if not named or spec.straight not in campaign.runs:
        return published_reference(get_correlation(spec.straight))
    if refits is None:
        raise InputError(
            f'The straight leads follow the measured run "{spec.straight}"',
            "Name its output folder as the fit, or a correlation as straight",
        )
    straight_tube = campaign.tubes[campaign.runs[spec.straight].tube].build()
    return own_reference(refits.law(spec.straight, straight_tube), straight_tube)


def _forward(line: Line, flow: str) -> Sheet:
    velocity = line.velocity_of(parse_rate(flow))
    with np.errstate(all="ignore"):
        state = line.at(velocity)
        possible = SEARCHED[0] <= state.reynolds <= SEARCHED[1] and 0 < state.pressure_drop < np.inf
    if not possible:
        raise InputError(
            f"There is no pressure drop from {line.law.name} at Re {state.reynolds:.4g}",
            "Check the flow and its unit, or name another correlation",
        )
    return sheet(line, velocity)


def _inverse(line: Line, text: str | None) -> tuple[list[Sheet], dict[str, str]]:
    if (pressure_drop := parse_quantity(text, "pressure").value) <= 0:
        raise InputError(f'The pressure drop "{text}" must be above zero', "Check its sign")
    velocities, gaps = solve(line, pressure_drop)
    solutions = sorted(
        (sheet(line, each) for each in velocities), key=lambda each: "out-of-range" in each.flags
    )
    if len(solutions) == 1:
        return solutions, {}
    if solutions:
        return solutions, {
            "several-solutions": f"{len(solutions)} flows give this pressure drop, because the loss falls "
            "between them. The law cannot tell which the rig will take."
        }
    reasons = [
        f"at Re {gap.reynolds:.5g} the pressure drop jumps from {gap.below:.5g} to {gap.above:.5g} Pa"
        for gap in gaps
    ] or [f"{line.law.name} does not reach it between Re {SEARCHED[0]:g} and {SEARCHED[1]:g}"]
    return [], {"no-solution": f"No steady flow gives this pressure drop: {'; '.join(reasons)}."}
