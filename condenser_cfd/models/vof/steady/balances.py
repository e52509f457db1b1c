"""A port's balances of energy and mass, counted again from its written fields."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from condenser_cfd.circuit.air import rebin
from condenser_cfd.foam.fields import Mesh
from condenser_cfd.models.vof.steady.port import PortProblem, PortSolution

TOLERANCE = 1e-4
_LEAST_HEAT_SHARE = 1e-3  # a port that gives off less than this share of its latent heat is balanced against that


@dataclass(frozen=True)
class Balances:
    """`wall_heat` is in J for each kilogram of the flow. The imbalances are shares of the heat and of the flow."""

    wall_heat: float
    energy_imbalance: float
    mass_imbalance: float

    def failures(self) -> list[str]:
        """Return a phrase for each balance that does not close."""
        imbalances = {"energy": self.energy_imbalance, "mass": self.mass_imbalance}
        return [f"the {name} imbalance is {value:.2%}" for name, value in imbalances.items() if not value <= TOLERANCE]


def count_balances(mesh: Mesh, folder: Path, problem: PortProblem, solution: PortSolution) -> Balances:
    """Return the balances of the last written iteration in `folder`, which has this mesh.

    The heat that the air takes, from the wall's temperature, is set against the enthalpy that flows through the ends,
    and against the outlet enthalpy that the solver reports. The flows through both ends are set against the problem's,
    and each cell's inflow against its outflow.
    """
    time = str(solution.iterations)
    flux, enthalpy, temperature = (mesh.field(time, name, folder) for name in ("phi", "h", "T"))
    flow = problem.mass_flux * float(mesh.face_areas[mesh.patches["inlet"]].sum())

    wall = mesh.patches["wall"]
    order = np.argsort(mesh.face_centres[wall, 2])
    segments = np.array([0.0, *problem.segment_ends])
    per_breadth = np.array(problem.wall_coefficients) * np.diff(segments)
    breadth = float(mesh.face_areas[wall].sum()) / segments[-1]
    conductances = breadth * rebin(per_breadth, segments, solution.planes)
    air_terms = breadth * rebin(per_breadth * problem.air_temperatures, segments, solution.planes)
    layer_heats = (conductances * temperature.on("wall")[order] - air_terms) / flow
    wall_heat = float(layer_heats.sum())

    through_ends = -sum(float(flux.on(end) @ enthalpy.on(end)) for end in ("inlet", "outlet")) / flow
    reported = problem.inlet_enthalpy - solution.outlet_enthalpy
    latent_heat = problem.tables.vapour.saturation_enthalpies[-1] - problem.tables.liquid.saturation_enthalpies[-1]
    heat_scale = max(float(np.abs(layer_heats).sum()), _LEAST_HEAT_SHARE * latent_heat)

    inner = flux.inner_faces
    leaks = np.bincount(mesh.owner[: len(inner)], inner, mesh.cells) - np.bincount(mesh.neighbour, inner, mesh.cells)
    for patch in ("inlet", "outlet", "wall"):
        leaks += np.bincount(mesh.owner[mesh.patches[patch]], flux.on(patch), mesh.cells)
    mass_errors = [flux.on("inlet").sum() + flow, flux.on("outlet").sum() - flow, np.abs(leaks).sum()]
    return Balances(
        wall_heat=wall_heat,
        energy_imbalance=max(abs(through_ends - wall_heat), abs(reported - wall_heat)) / heat_scale,
        mass_imbalance=float(np.abs(mass_errors).max()) / flow,
    )
