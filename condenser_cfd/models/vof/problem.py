"""One port's condensation problem, and the values that it gives the templates."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from condenser_cfd.foam.fields import Array, Mesh
from condenser_cfd.meshing.blocks import Extrusion
from condenser_cfd.models.vof.phases import Phases


@dataclass(frozen=True)
class Start:
    """Values at the distances `z` from the start of the cooled length."""

    z: Array
    quality: Array
    void_fraction: Array
    temperature: Array
    air_temperature: Array


@dataclass(frozen=True)
class PortProblem:
    """The mesh's first layer is an insulated lead-in, and its last an insulated tail.

    `half_sides` are those of a rectangular section, or None for the wedge of `diameter`. `drained` says whether the
    run starts with its flow set at the outlet, which needs liquid there.
    """

    shape: Extrusion
    diameter: float
    half_sides: tuple[float, float] | None
    phases: Phases
    mass_flux: float
    inlet_quality: float
    inlet_temperature: float
    wall_coefficient: float
    gravity: float
    lee_coefficient: float
    time_step: float
    end_time: float
    drained: bool
    start: Start
    start_length_factor: float

    @property
    def subcooling(self) -> float:
        return self.phases.saturation_temperature - float(self.start.air_temperature.min())

    @property
    def vapour_scale(self) -> float:
        """The share of the flow that is to condense, which is what places the liquid front."""
        return max(self.inlet_quality, 0.1)

    @property
    def inlet_enthalpy(self) -> float:
        return self.inlet_quality * self.phases.vapour_enthalpy(self.inlet_temperature)

    def settings(self) -> dict[str, Any]:
        """The template values that need no mesh."""
        return {
            "phases": self.phases,
            "lee_coefficient": self.lee_coefficient,
            "time_step": self.time_step,
            "end_time": self.end_time,
            "gravity": (0, -self.gravity, 0),
        }

    def cooled(self, mesh: Mesh) -> Array:
        """1 for each face of the wall that loses heat, else 0."""
        z = mesh.face_centres[mesh.patches["wall"], 2]
        return np.asarray((self.shape.layers[1] < z) & (z < self.shape.layers[-2]), dtype=float)

    def boundaries(self, mesh: Mesh, drain: float | None) -> dict[str, Any]:
        """`drain` is the outlet's flow as a multiple of the case's, or None to set the flow at the inlet."""
        phases, wall = self.phases, mesh.patches["wall"]
        z = mesh.face_centres[wall, 2] - self.shape.layers[1]
        feeding = (z < 0) * float(self.inlet_quality < 1)
        liquid_flow = (1 - self.inlet_quality) * self.mass_flux * mesh.face_areas[mesh.patches["inlet"]].sum()
        feed = feeding * liquid_flow / (phases.liquid.density * mesh.face_areas[wall][z < 0].sum())
        outer = self.wall_coefficient * self.cooled(mesh)
        air = np.interp(z, self.start.z, self.start.air_temperature)
        return {
            "drain": None if drain is None else self._through(mesh, "outlet", drain / phases.liquid.density),
            "inlet": {
                "U": self._through(mesh, "inlet", self.inlet_quality / phases.vapour.density),
                "T": self.inlet_temperature,
                "liquid": 0.0,
            },
            "wall": {
                "U": -(feed / mesh.face_areas[wall])[:, None] * mesh.face_vectors[wall],
                "temperature": np.where(feeding, phases.saturation_temperature, air),
                "weight": feeding + outer / (outer + phases.liquid.conductivity / mesh.wall_distance("wall")),
            },
        }

    def starting_fields(self, mesh: Mesh) -> dict[str, Any]:
        """The profile along the port, with its liquid laid on the wall."""
        phases, start = self.phases, self.start
        z = (mesh.centres[:, 2] - self.shape.layers[1]) / self.start_length_factor
        quality, void, bulk = (
            np.interp(z, start.z, one) for one in (start.quality, start.void_fraction, start.temperature)
        )
        profile, layer = self._profile(mesh.centres), layer_of(self.shape, mesh.centres)
        liquid = np.empty(mesh.cells)
        for cells in (np.flatnonzero(layer == index) for index in range(layer.max() + 1)):
            _, ring = np.unique(profile[cells].round(9), return_inverse=True)
            share = np.bincount(ring, mesh.volumes[cells]) / mesh.volumes[cells].sum()
            liquid[cells] = np.clip((1 - void[cells] - (np.cumsum(share) - share)[ring]) / share[ring], 0, 1)
        volume = quality / phases.vapour.density * (1 - liquid) + (1 - quality) / phases.liquid.density
        speed = self.mass_flux * volume * profile / np.average(profile, weights=mesh.volumes)
        return {
            "liquid": liquid,
            "T": np.where(liquid > 0, np.minimum(bulk, phases.saturation_temperature), bulk),
            "U": np.outer(speed, (0.0, 0.0, 1.0)),
            "p": 0.0,
        }

    def _profile(self, points: Array) -> Array:
        """Roughly the shape of developed flow: 1 in the middle of the port, and 0 on its wall."""
        x, y, _ = points.T
        if self.half_sides is None:
            return np.asarray(1 - (2 * y / self.diameter) ** 2)
        return np.asarray((1 - (x / self.half_sides[0]) ** 2) * (1 - (y / self.half_sides[1]) ** 2))

    def _through(self, mesh: Mesh, patch: str, volume_per_mass: float) -> Array:
        faces = mesh.patches[patch]
        profile = self._profile(mesh.face_centres[faces])
        speed = self.mass_flux * volume_per_mass * profile / np.average(profile, weights=mesh.face_areas[faces])
        return np.outer(speed, (0.0, 0.0, 1.0))


def layer_of(shape: Extrusion, points: Array) -> Any:
    return np.searchsorted(shape.layers, points[:, 2]) - 1
