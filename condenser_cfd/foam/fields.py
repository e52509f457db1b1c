"""Read meshes and fields in double precision.

No function objects are used, as some builds of OpenFOAM abort on them; and VTK's reader gives single precision,
which loses a few pascals on top of a bar.
"""

from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from foamlib import FoamFile
from numpy.typing import NDArray

from condenser_cfd.errors import ToolError

Array = NDArray[np.float64]


def _read(path: Path) -> Any:
    try:
        return FoamFile(path).as_dict(include_header=True)
    except (OSError, ValueError) as error:
        raise ToolError(
            f"{path}: cannot be read ({str(error)[:200]}). Did a template change what is written?"
        ) from None


class Mesh:
    """The geometry of one region, whose faces are triangles or quadrilaterals."""

    def __init__(self, case: Path, region: str = "") -> None:
        self._case, self.region = case, region
        folder = case / "constant" / region / "polyMesh"
        self.owner, self.neighbour = (np.asarray(_read(folder / name)[None]) for name in ("owner", "neighbour"))
        self.patches = {
            name: slice(entry["startFace"], entry["startFace"] + entry["nFaces"])
            for name, entry in _read(folder / "boundary")[None]
        }
        self.cells = int(max(self.owner.max(), self.neighbour.max(initial=0))) + 1
        offsets, labels = (np.asarray(part) for part in _read(folder / "faces")[None])
        # A triangle's last corner is taken twice.
        corners = np.minimum(offsets[:-1, None] + np.arange(4), offsets[1:, None] - 1)
        a, b, c, d = np.asarray(_read(folder / "points")[None])[labels[corners.T]]
        first, second = np.cross(b - a, c - a) / 2, np.cross(c - a, d - a) / 2
        self.face_vectors: Array = first + second
        self.face_areas: Array = np.linalg.norm(self.face_vectors, axis=1)
        share = (np.linalg.norm(first, axis=1) / self.face_areas)[:, None]
        self.face_centres: Array = (a + c + share * b + (1 - share) * d) / 3

    @cached_property
    def _cells(self) -> tuple[Array, Array]:
        inner = len(self.neighbour)
        cell = np.concatenate([self.owner, self.neighbour])
        centres = np.concatenate([self.face_centres, self.face_centres[:inner]])
        outward = np.concatenate([self.face_vectors, -self.face_vectors[:inner]])

        def mean(points: Array, weights: Array) -> Array:
            sums = np.stack([np.bincount(cell, weights * column) for column in points.T], axis=1)
            return np.asarray(sums / np.bincount(cell, weights)[:, None], dtype=float)

        apex = mean(centres, np.ones(len(cell)))[cell]
        pyramids = ((centres - apex) * outward).sum(axis=1) / 3
        return np.bincount(cell, pyramids).astype(float), mean(0.75 * centres + 0.25 * apex, pyramids)

    @property
    def volumes(self) -> Array:
        return self._cells[0]

    @property
    def centres(self) -> Array:
        return self._cells[1]

    def wall_distance(self, patch: str) -> Array:
        """From each face of a patch to its cell's centre, along the face's normal."""
        faces = self.patches[patch]
        offsets = self.face_centres[faces] - self.centres[self.owner[faces]]
        return np.asarray((offsets * self.face_vectors[faces]).sum(axis=1) / self.face_areas[faces])

    def field(self, time: str, name: str, case: Path | None = None) -> "Field":
        """Read a field of this mesh's own case, or of another `case` that has the same mesh."""
        return Field(self, (case or self._case) / time / self.region / name)


class Field:
    """One field at one time."""

    def __init__(self, mesh: Mesh, path: Path) -> None:
        self._mesh, self._data = mesh, _read(path)

    @property
    def cells(self) -> Array:
        return self._expanded(self._data["internalField"], self._mesh.cells)

    @property
    def inner_faces(self) -> Array:
        """The values of a flux."""
        return self._expanded(self._data["internalField"], len(self._mesh.neighbour))

    def beside(self, patch: str) -> Array:
        """The values in the cells that touch a patch."""
        return np.asarray(self.cells[self._mesh.owner[self._mesh.patches[patch]]])

    def on(self, patch: str) -> Array:
        """The values on a patch. A zero-gradient patch stores none, and has those of its cells."""
        entry, faces = self._data["boundaryField"][patch], self._mesh.patches[patch]
        return self._expanded(entry["value"], faces.stop - faces.start) if "value" in entry else self.beside(patch)

    def slope(self, patch: str) -> Array:
        """The gradient from a patch into its cells."""
        return (self.beside(patch) - self.on(patch)) / self._mesh.wall_distance(patch)

    def outflow(self, patch: str) -> Array:
        """Minus the outward gradient, times each face's area: with a conductivity, the heat that leaves."""
        return self.slope(patch) * self._mesh.face_areas[self._mesh.patches[patch]]

    def mean(self, patch: str) -> float:
        """The mean of a scalar over a patch's area."""
        return float(np.average(self.on(patch), weights=self._mesh.face_areas[self._mesh.patches[patch]]))

    def _expanded(self, value: Any, count: int) -> Array:
        """Only the field's class tells a uniform vector from three scalars."""
        shape = (count, 3) if "Vector" in self._data["FoamFile"]["class"] else (count,)
        return np.array(np.broadcast_to(np.asarray(value, dtype=float), shape))
