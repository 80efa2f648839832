"""Everything about a tube at one flow, and the reasons to doubt it."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from reduction.physics.balance import GRAVITY, entrance_length, smooth_friction
from reduction.physics.correlations import relative_roughness
from reduction.prediction.line import Line, Operation

#: The share of a gas's absolute pressure beyond which its density cannot be taken as constant.
COMPRESSIBLE = 0.1


def _row(label: str, unit: str = "") -> Any:
    return field(metadata={"label": label, "unit": unit})


@dataclass(frozen=True)
class Sheet:
    """In SI, named as in points.csv. For a curved tube, f and K are those of the curved part."""

    pressure_drop_pa: float = _row("Pressure drop", "Pa")
    head_m: float = _row("Head loss", "m")
    power_w: float = _row("Hydraulic power lost", "W")
    volume_flow_m3_s: float = _row("Volume flow", "m³/s")
    mass_flow_kg_s: float = _row("Mass flow", "kg/s")
    velocity_m_s: float = _row("Mean velocity", "m/s")
    reynolds: float = _row("Reynolds number")
    dean: float | None = _row("Dean number")
    regime: str = _row("Regime")
    friction_darcy: float = _row("Darcy factor")
    friction_fanning: float = _row("Fanning factor")
    straight_friction_darcy: float | None = _row("Darcy factor of the straight tube")
    loss_coefficient: float = _row("Loss coefficient")
    total_loss_coefficient: float = _row("Loss coefficient with leads and entrance")
    loss_ratio: float | None = _row("Ratio to the straight tube's loss")
    equivalent_length_m: float = _row("Straight length of equal loss", "m")
    area_m2: float = _row("Cross-section", "m²")
    length_m: float = _row("Length along the axis", "m")
    curved_length_m: float | None = _row("Length of the curved part", "m")
    length_ratio: float = _row("L/d")
    radius_ratio: float | None = _row("R/d")
    curvature_ratio: float | None = _row("δ = d/2R")
    relative_roughness: float = _row("Relative roughness")
    volume_m3: float = _row("Volume of fluid", "m³")
    mass_kg: float = _row("Mass of fluid", "kg")
    density_kg_m3: float = _row("Density", "kg/m³")
    viscosity_pa_s: float = _row("Viscosity", "Pa·s")
    kinematic_viscosity_m2_s: float = _row("Kinematic viscosity", "m²/s")
    #: By flag, a sentence that explains it.
    flags: dict[str, str] = field(default_factory=dict)


def sheet(line: Line, velocity: float) -> Sheet:
    tube, state = line.tube, line.at(velocity)
    drop, density, reynolds = float(state.pressure_drop), float(state.density), float(state.reynolds)
    friction, straight = float(state.friction), float(state.straight_friction)
    diameter, length, flow = tube.diameter, float(tube.total_length), velocity * tube.area

    def if_curved(value: Any) -> float | None:
        return float(value) if tube.curved else None

    return Sheet(
        pressure_drop_pa=drop,
        head_m=drop / (density * GRAVITY),
        power_w=drop * flow,
        volume_flow_m3_s=flow,
        mass_flow_kg_s=flow * density,
        velocity_m_s=velocity,
        reynolds=reynolds,
        dean=if_curved(reynolds * tube.curvature_ratio**0.5),
        regime=line.law.regime_at(reynolds, tube),
        friction_darcy=friction,
        friction_fanning=friction / 4,
        straight_friction_darcy=if_curved(straight),
        loss_coefficient=float(friction * tube.test_length / diameter),
        total_loss_coefficient=float(state.total_loss),
        loss_ratio=if_curved(friction / straight),
        equivalent_length_m=float(state.total_loss) * diameter / straight,
        area_m2=tube.area,
        length_m=length,
        curved_length_m=if_curved(tube.arc_length),
        length_ratio=length / diameter,
        radius_ratio=0.5 / tube.curvature_ratio if tube.curved else None,
        curvature_ratio=if_curved(tube.curvature_ratio),
        relative_roughness=float(relative_roughness(tube)),
        volume_m3=tube.area * length,
        mass_kg=tube.area * length * density,
        density_kg_m3=density,
        viscosity_pa_s=float(state.viscosity),
        kinematic_viscosity_m2_s=float(state.viscosity) / density,
        flags=_law_flags(line, state) | _entrance_flags(line, state) | _fluid_flags(line, state),
    )


def _law_flags(line: Line, state: Operation) -> dict[str, str]:
    tube, law, reynolds = line.tube, line.law, float(state.reynolds)
    flags = {}
    if exceeded := [text for text, beyond in law.exceeded(reynolds, tube).items() if beyond]:
        flags["out-of-range"] = (
            f"Re {reynolds:.5g} in this tube is outside the range of {law.name}: {'; '.join(exceeded)}."
        )
    if law.regime_at(reynolds, tube) == "transition":
        flags["transition"] = "The flow is in transition, where friction varies from rig to rig."
    if state.friction < 0.99 * smooth_friction(reynolds, False):
        flags["below-laminar"] = (
            f"Here {law.name} gives less friction than laminar flow in a straight tube has."
        )
    if tube.curved and not state.straight_in_range and tube.total_length > 1.001 * tube.arc_length:
        flags["reference-range"] = f"The straight leads are outside the range of {line.reference.name}."
    return flags


def _entrance_flags(line: Line, state: Operation) -> dict[str, str]:
    if line.correction == "none":
        return {}
    tube = line.tube
    needed = (
        float(entrance_length(state.reynolds, state.reynolds >= line.straight_transition)) * tube.diameter
    )
    room = tube.total_length - tube.arc_length
    if tube.curved:
        room = room / 2 if tube.inlet_length is None else min(tube.inlet_length, room - tube.inlet_length)
    if needed <= room:
        return {}
    return {
        "entrance-length": f"The flow needs {needed * 1e3:.3g} mm of straight tube to develop, and has less."
    }


def _fluid_flags(line: Line, state: Operation) -> dict[str, str]:
    fluid = line.fluid
    flags = {
        flag: f"The temperature is outside the range of the {fluid.name} model."
        for flag, raised in fluid.flags(line.temperature, line.pressure).items()
        if np.any(raised)
    }
    if fluid.gas and (share := float(state.pressure_drop) / line.pressure) > COMPRESSIBLE:
        flags["compressible"] = (
            f"The pressure drop is {100 * share:.0f} % of the absolute pressure, so the gas's density is not constant."
        )
    if fluid.name == "power-law" and (
        line.tube.curved or line.law.regime_at(float(state.reynolds), line.tube) != "laminar"
    ):
        flags["non-newtonian"] = (
            "The generalised Re is exact only for laminar flow in a straight tube: rely on a law fitted to this fluid."
        )
    return flags
