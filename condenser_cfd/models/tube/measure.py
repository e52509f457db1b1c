"""Measure one tube from its written fields, and judge whether it has settled."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from condenser_cfd.foam.fields import Array, Mesh
from condenser_cfd.meshing.tube import SHARE_OF_TUBE
from condenser_cfd.models.tube.problem import TubeProblem

_ENERGY_TOLERANCE = 5e-4
# The solver conducts heat in the coolant by enthalpy, and across the wall by temperature. Where the heat capacity
# varies, the two differ by a mesh error that no iteration removes: an imbalance that has stalled may be this large.
_STALLED_TOLERANCE = 5e-3
_HEAT_TOLERANCE = 2e-4
_PRESSURE_TOLERANCE = 2e-3
_WINDOW = 3
# With no temperature difference there is no heat to compare with; fractions are then of this temperature change.
_SMALLEST_CHANGE = 1e-3


@dataclass(frozen=True)
class Reading:
    """One whole tube at one iteration. `heat` is the coolant's loss; `layer_heat` leaves the wall of each layer."""

    iteration: int
    outlet_temperature: float
    heat: float
    layer_heat: Array
    pressure_drop: float
    mass_imbalance: float
    energy_imbalance: float
    heat_scale: float


def take_reading(problem: TubeProblem, coolant: Mesh, metal: Mesh, layers: Array, time: str) -> Reading:
    temperature, flux, pressure, velocity = (coolant.field(time, name) for name in ("T", "phi", "p_rgh", "U"))
    enthalpy = problem.coolant.heat_capacity.integ(lbnd=problem.inlet_temperature)
    entering, leaving = -flux.on("inlet") / SHARE_OF_TUBE, flux.on("outlet") / SHARE_OF_TUBE
    carried = float(leaving @ enthalpy(temperature.on("outlet")))
    heat = float(entering @ enthalpy(temperature.on("inlet"))) - carried
    mixed = float(leaving @ temperature.on("outlet") / leaving.sum())
    for _ in range(4):
        mixed += float((carried / leaving.sum() - enthalpy(mixed)) / problem.coolant.heat_capacity(mixed))

    # The solver's energy equation also carries kinetic energy, and conducts a little heat in through the inlet.
    speeding = (
        leaving @ (velocity.on("outlet") ** 2).sum(axis=1) - entering @ (velocity.on("inlet") ** 2).sum(axis=1)
    ) / 2
    inlet_areas = coolant.face_areas[coolant.patches["inlet"]] / SHARE_OF_TUBE
    gradient = (temperature.on("inlet") - temperature.beside("inlet")) / coolant.wall_distance("inlet")
    conducted = problem.coolant.conductivity(problem.inlet_temperature) * (inlet_areas @ gradient)

    wall, faces = metal.field(time, "T"), metal.patches["airSide"]
    through = (wall.beside("airSide") - wall.on("airSide")) / metal.wall_distance("airSide") * metal.face_areas[faces]
    through *= problem.tubes.metal_conductivity / SHARE_OF_TUBE
    scale = max(abs(heat), _SMALLEST_CHANGE * problem.mass_flow * float(problem.coolant.heat_capacity(mixed)))
    return Reading(
        iteration=int(float(time)),
        outlet_temperature=mixed,
        heat=heat,
        layer_heat=np.histogram(metal.face_centres[faces, 2], layers, weights=through)[0],
        pressure_drop=pressure.mean("inlet") - pressure.mean("outlet"),
        mass_imbalance=abs(float(leaving.sum()) / problem.mass_flow - 1),
        energy_imbalance=abs(float(through.sum() - (heat - speeding + conducted))) / scale,
        heat_scale=scale,
    )


def agree(one: Reading, other: Reading) -> bool:
    """Whether two solutions of one problem, a turn of an outer iteration apart, are the same."""
    return abs(one.heat - other.heat) <= _ENERGY_TOLERANCE * one.heat_scale and abs(
        one.pressure_drop - other.pressure_drop
    ) <= _PRESSURE_TOLERANCE * abs(one.pressure_drop)


def doubts(history: Sequence[Reading]) -> list[str]:
    """Why the last reading cannot yet be trusted; empty once it has settled."""
    if len(history) < _WINDOW:
        return ["too few iterations were written to judge"]
    last, window = history[-1], history[-_WINDOW:]
    heat, pressure = np.ptp([(one.heat, one.pressure_drop) for one in window], axis=0)
    stalled = np.ptp([one.energy_imbalance for one in window]) < _ENERGY_TOLERANCE / 20
    checks = (
        ("the energy imbalance is", last.energy_imbalance, _STALLED_TOLERANCE if stalled else _ENERGY_TOLERANCE),
        ("the mass imbalance is", last.mass_imbalance, _HEAT_TOLERANCE),
        ("the temperature change still moves by", heat / last.heat_scale, _HEAT_TOLERANCE),
        ("the pressure drop still moves by", pressure / max(abs(last.pressure_drop), 1e-9), _PRESSURE_TOLERANCE),
    )
    return [f"{what} {value:.3%}" for what, value, limit in checks if not value <= limit]
