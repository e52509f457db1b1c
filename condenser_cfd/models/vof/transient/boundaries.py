"""A problem laid on its mesh: the values for each face and cell that the templates take."""

from typing import Any

import numpy as np

from condenser_cfd.foam.fields import Array, Mesh
from condenser_cfd.models.vof.transient.developed import developed
from condenser_cfd.models.vof.transient.problem import PortProblem

_POINTS_IN_CELL = 8
_FULL = 0.99  # of liquid
_NO_EDDIES = 1e-14  # m2/s


def on_wall(problem: PortProblem, mesh: Mesh, name: str) -> Array:
    """The conductivity or viscosity with which each face of the wall touches the fluid."""
    wet = problem.port.spread(problem.wetted, mesh.face_centres[mesh.patches["wall"]])
    return np.asarray(np.where(wet, getattr(problem.phases.liquid, name), getattr(problem.phases.vapour, name)))


def cooled(problem: PortProblem, mesh: Mesh) -> Array:
    """1 for each face of the wall that loses heat, else 0."""
    z, layers = mesh.face_centres[mesh.patches["wall"], 2], problem.port.shape.layers
    return np.asarray((layers[1] < z) & (z < layers[-2]), dtype=float)


def boundaries(problem: PortProblem, mesh: Mesh, drain: float | None) -> dict[str, Any]:
    """`drain` is the outlet's flow as a multiple of the case's, or None to set the flow at the inlet.

    A drained port draws its own vapour, so any liquid that comes with that is fed through the wall of the lead-in.
    """
    port, phases, wall, quality = problem.port, problem.phases, mesh.patches["wall"], problem.inlet_quality
    points, areas = mesh.face_centres[wall], mesh.face_areas[wall]
    lead_in = port.layer_of(points) == 0
    feeding = lead_in * float(drain is not None and quality < 1)
    liquid_flow = (1 - quality) * port.mass_flux * mesh.face_areas[mesh.patches["inlet"]].sum()
    feed = feeding * liquid_flow / (phases.liquid.density * areas[lead_in].sum())
    velocity, liquid = _developed(problem, mesh, "inlet", quality if drain is None else 1.0)
    outer = port.wall_coefficient * cooled(problem, mesh)
    air = port.spread(problem.air_temperature - problem.shift, points)
    return {
        "drain": None if drain is None else drain * _developed(problem, mesh, "outlet", 0.0)[0],
        "inlet": {
            "U": velocity * (1.0 if drain is None else quality),
            "T": problem.inlet_temperature,
            "liquid": liquid,
        },
        "wall": {
            "U": -(feed / areas)[:, None] * mesh.face_vectors[wall],
            "temperature": np.where(feeding, phases.saturation_temperature, air),
            "weight": feeding + outer / (outer + on_wall(problem, mesh, "conductivity") / mesh.wall_distance("wall")),
            "liquid": port.spread(problem.wetted, points).astype(float),
        },
        "vapour_returns": problem.vapour_returns,
    }


def _developed(problem: PortProblem, mesh: Mesh, patch: str, quality: float) -> tuple[Array, Array]:
    """The velocity and the liquid fraction on an end of the port, which carry each phase's flow exactly."""
    port, phases, faces = problem.port, problem.phases, mesh.patches[patch]
    rings, edges = port.rings(mesh)
    ring, areas = rings[mesh.owner[faces]], mesh.face_areas[faces]
    flow = developed(phases, port.diameter / 2, port.mass_flux, np.array([quality]))
    speed = np.interp((edges[1:] + edges[:-1]) / 2, flow.y[0], flow.speed[0])[ring]
    volumes = (1 - quality) / phases.liquid.density, quality / phases.vapour.density
    speed *= port.mass_flux * sum(volumes) / np.average(speed, weights=areas)
    share = np.bincount(ring, speed * areas) / (speed @ areas)
    liquid = np.clip((volumes[0] / sum(volumes) - (np.cumsum(share) - share)) / share, 0, 1).round(12)
    return np.outer(speed, (0.0, 0.0, 1.0)), liquid[ring]


def eddy_viscosity(problem: PortProblem, mesh: Mesh, liquid: Array) -> Array:
    """Kinematic, for a wedge whose cells have these liquid fractions.

    Each cell is to slip under shear as much as the closure's profile does across it. One that holds the film's edge
    cannot, as the solver gives it the mean of the two viscosities; the cells further in make up for that.
    """
    port, wet, dry = problem.port, problem.phases.liquid, problem.phases.vapour
    (ring, edges), layer = port.rings(mesh), port.layer_of(mesh.centres)
    widths, middles = np.diff(edges), np.array(port.shape.layers[:-1]) + np.diff(port.shape.layers) / 2
    share = np.zeros((len(middles), len(widths)))
    share[layer, ring] = np.clip(liquid, 0, 1)
    y = edges[:-1, None] + widths[:, None] * (np.arange(_POINTS_IN_CELL) + 0.5) / _POINTS_IN_CELL
    places = np.outer(middles, (0, 0, 1.0))
    molecular, eddy = (
        port.spread(viscosity, places).reshape(-1, *y.shape)
        for viscosity in problem.annulus.viscosities(np.tile(y.ravel(), (len(port.centres), 1)))
    )
    slip = widths * (1 / (molecular + eddy)).mean(axis=2)
    laminar = dry.viscosity + share * (wet.viscosity - dry.viscosity)
    # Half of the first cell has the viscosity of the wall.
    owed = widths[0] / 2 * port.spread(problem.wetted, places) * (1 / laminar[:, 0] - 1 / wet.viscosity)
    for index, width in enumerate(widths):
        wanted = slip[:, index] + owed
        slip[:, index] = np.minimum(wanted, width / laminar[:, index])
        owed = (wanted - slip[:, index]) * (share[:, index] < _FULL)
    # Where the film has moved since it was measured, the liquid's own viscosity must not pass for an eddy.
    extra = np.minimum(widths / slip - laminar, eddy.mean(axis=2))
    return np.asarray(np.maximum(extra / (dry.density + share * (wet.density - dry.density)), _NO_EDDIES)[layer, ring])
