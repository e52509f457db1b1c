"""What stays fixed while one port is solved: its mesh, its flow and its numerical settings."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from condenser_cfd.foam.fields import Array, Mesh
from condenser_cfd.meshing.blocks import Extrusion

_SLOW_BELOW = 0.5  # pace


@dataclass(frozen=True, kw_only=True)
class Port:
    """The mesh's first layer is an insulated lead-in, and its last an insulated tail.

    `half_sides` are those of a rectangular section, or None for the wedge of `diameter`. `pace` runs from 0, for a
    slow flow that is followed in time, to 1, for a fast one that is driven to a steady state in long, damped steps.
    `activation_temperature` is the solver's one saturation temperature.
    """

    shape: Extrusion
    diameter: float
    half_sides: tuple[float, float] | None
    gravity: float
    mass_flux: float
    wall_coefficient: float
    pace: float
    activation_temperature: float
    lee_coefficient: float
    time_step: float
    relaxation: float  # of the temperature, which damps the explicit latent heat
    max_time: float | None

    @cached_property
    def edges(self) -> Array:
        """Of the cooled layers, from the start of the cooled length."""
        return np.subtract(self.shape.layers[1:-1], self.shape.layers[1], dtype=float)

    @cached_property
    def centres(self) -> Array:
        return np.asarray((self.edges[1:] + self.edges[:-1]) / 2)

    @cached_property
    def lengths(self) -> Array:
        return np.diff(self.edges)

    @property
    def length(self) -> float:
        return float(self.edges[-1])

    @property
    def slow(self) -> bool:
        return self.pace < _SLOW_BELOW

    @property
    def smooth(self) -> bool:
        """Whether its film is kept so, as a wedge's is."""
        return self.half_sides is None

    def paced(self, slow: float, fast: float) -> float:
        return slow + self.pace * (fast - slow)

    def mean(self, values: Array) -> float:
        """Over the cooled length."""
        return float(values @ self.lengths) / self.length

    def has(self, mesh: Mesh) -> bool:
        """Whether `mesh` is this port's."""
        if mesh.cells != self.shape.cells:
            return False
        top = self.half_sides[1] if self.half_sides else self.diameter / 2
        levels = np.interp(self.layer_of(mesh.centres) + 0.5, range(len(self.shape.layers)), self.shape.layers)
        return bool(np.allclose([*mesh.centres[:, 2], mesh.face_centres[:, 1].max()], [*levels, top], rtol=1e-3))

    def layer_of(self, points: Array) -> Any:
        return np.searchsorted(self.shape.layers, points[:, 2]) - 1

    def spread(self, values: Any, points: Array) -> Array:
        """From a value, or a row, for each cooled layer to one for each point. The ends take their neighbours'."""
        return np.asarray(values[np.clip(self.layer_of(points) - 1, 0, len(values) - 1)])

    def _parabola(self, points: Array) -> Array:
        """Roughly the shape of developed laminar flow: 1 in the middle of the port, and 0 on its wall."""
        x, y, _ = points.T
        if self.half_sides is None:
            return np.asarray(1 - (2 * y / self.diameter) ** 2)
        return np.asarray((1 - (x / self.half_sides[0]) ** 2) * (1 - (y / self.half_sides[1]) ** 2))

    def rings(self, mesh: Mesh) -> tuple[Any, Array]:
        """Each cell's ring, counted from the wall, and the distances from the wall of the rings' edges.

        In a rectangle, they are those of a round port whose rings have the same shares of the area.
        """
        _, ring = np.unique(self._parabola(mesh.centres).round(7), return_inverse=True)
        outside = np.cumsum(np.bincount(ring, mesh.volumes)) / mesh.volumes.sum()
        return ring, self.diameter / 2 * (1 - np.sqrt(np.maximum(1 - np.concatenate([[0.0], outside]), 0)))

    def pressure_drops(self, shear: Array, momentum: Array) -> Array:
        """From the inlet to each of `edges`: the wall's friction, and the gain in the flux of momentum."""
        inner = np.interp(self.edges[1:-1], self.centres, momentum)
        # From the edges, not the layers, whose values zigzag behind the inlet.
        carried = np.concatenate([[2 * inner[0] - inner[1]], inner, [2 * inner[-1] - inner[-2]]])
        friction = np.concatenate([[0.0], np.cumsum(4 * shear / self.diameter * self.lengths)])
        return np.asarray(friction + carried - carried[0])
