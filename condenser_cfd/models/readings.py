"""Measure a steady stream from its written fields, and judge whether it has settled."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from condenser_cfd.foam.fields import Array, Mesh
from condenser_cfd.properties.polynomials import Polynomials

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
    """One stream at one iteration. `heat` is its loss; `wall_heat` is the same heat, found in the metal, in parts."""

    iteration: int
    outlet_temperature: float
    heat: float
    wall_heat: Array
    pressure_drop: float
    mass_imbalance: float
    energy_imbalance: float
    heat_scale: float


@dataclass(frozen=True)
class Stream:
    """A fluid region with patches `inlet` and `outlet`, which holds `share` of the whole `mass_flow`."""

    mesh: Mesh
    properties: Polynomials
    inlet_temperature: float
    mass_flow: float
    share: float = 1.0

    def read(self, time: str, wall_heat: Array) -> Reading:
        mesh, properties = self.mesh, self.properties
        temperature, flux, pressure, velocity = (mesh.field(time, name) for name in ("T", "phi", "p_rgh", "U"))
        enthalpy = properties.heat_capacity.integ(lbnd=self.inlet_temperature)
        entering, leaving = -flux.on("inlet") / self.share, flux.on("outlet") / self.share
        carried = float(leaving @ enthalpy(temperature.on("outlet")))
        heat = float(entering @ enthalpy(temperature.on("inlet"))) - carried
        mixed = float(leaving @ temperature.on("outlet") / leaving.sum())
        for _ in range(4):
            mixed += float((carried / leaving.sum() - enthalpy(mixed)) / properties.heat_capacity(mixed))

        # The solver's energy equation also carries kinetic energy, and conducts a little heat through the inlet.
        fast_out, fast_in = ((velocity.on(patch) ** 2).sum(axis=1) / 2 for patch in ("outlet", "inlet"))
        lost = temperature.outflow("inlet").sum() * properties.conductivity(self.inlet_temperature) / self.share
        expected = heat - (leaving @ fast_out - entering @ fast_in) - lost
        scale = max(abs(heat), _SMALLEST_CHANGE * self.mass_flow * float(properties.heat_capacity(mixed)))
        return Reading(
            iteration=int(float(time)),
            outlet_temperature=mixed,
            heat=heat,
            wall_heat=wall_heat,
            pressure_drop=pressure.mean("inlet") - pressure.mean("outlet"),
            mass_imbalance=abs(float(leaving.sum()) / self.mass_flow - 1),
            energy_imbalance=abs(float(wall_heat.sum() - expected)) / scale,
            heat_scale=scale,
        )


def agree(first: Reading, other: Reading) -> bool:
    """Whether two solutions of one problem, a turn of an outer iteration apart, are the same."""
    return abs(first.heat - other.heat) <= _ENERGY_TOLERANCE * first.heat_scale and abs(
        first.pressure_drop - other.pressure_drop
    ) <= _PRESSURE_TOLERANCE * abs(first.pressure_drop)


def growing_window(history: Sequence[Reading]) -> int:
    """The last fifth of a run. The longer a flow has swung, the less can it pass in the lull at a crest."""
    return max(_WINDOW, len(history) // 5)


def doubts(history: Sequence[Reading], slack: float = 1.0, length: int = _WINDOW) -> list[str]:
    """Why the last `length` readings cannot yet be trusted; empty once they have settled. `slack` widens the limits."""
    if len(history) < length:
        return ["too few iterations were written to judge"]
    last, window = history[-1], history[-length:]
    heat, pressure = np.ptp([(reading.heat, reading.pressure_drop) for reading in window], axis=0)
    stalled = np.ptp([reading.energy_imbalance for reading in window]) < _ENERGY_TOLERANCE / 20
    checks = (
        (
            "the energy imbalance is",
            last.energy_imbalance,
            _STALLED_TOLERANCE / slack if stalled else _ENERGY_TOLERANCE,
        ),
        ("the mass imbalance is", last.mass_imbalance, _HEAT_TOLERANCE),
        ("the temperature change still moves by", heat / last.heat_scale, _HEAT_TOLERANCE),
        ("the pressure drop still moves by", pressure / max(abs(last.pressure_drop), 1e-9), _PRESSURE_TOLERANCE),
    )
    return [f"{what} {value:.3%}" for what, value, limit in checks if not value <= limit * slack]


def y_plus(mesh: Mesh, time: str, patch: str, properties: Polynomials) -> tuple[float, float]:
    """The mean and the largest y+ of the cells on a wall of a turbulent case."""
    temperature, distance = mesh.field(time, "T").beside(patch), mesh.wall_distance(patch)
    viscosity = properties.viscosity(temperature) / properties.density(temperature)
    speed = np.linalg.norm(mesh.field(time, "U").beside(patch), axis=1)
    values = np.sqrt((viscosity + mesh.field(time, "nut").on(patch)) * speed * distance) / viscosity
    return float(np.average(values, weights=mesh.face_areas[mesh.patches[patch]])), float(values.max())
