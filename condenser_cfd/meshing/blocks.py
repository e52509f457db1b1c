"""Hexahedral meshes from a cross-section of four-sided blocks, extruded along z."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from condenser_cfd.errors import DiskFull, ToolError
from condenser_cfd.files import replacing, require_room
from condenser_cfd.libraries import import_gmsh

Point = tuple[float, float]  # (x, y)


@dataclass(frozen=True)
class Spacing:
    """Cells that grow by the factor `stretch` from start to end.

    The nodes lie on (stretch^s - 1) / (stretch - 1) for every cell count, so refinement is systematic.
    """

    cells: int
    stretch: float = 1.0

    @property
    def growth(self) -> float:
        return float(self.stretch ** (1 / self.cells))

    def reversed(self) -> "Spacing":
        return Spacing(self.cells, 1 / self.stretch)

    def nodes(self, length: float) -> list[float]:
        if math.isclose(self.stretch, 1):
            return [length * i / self.cells for i in range(self.cells + 1)]
        return [length * (self.stretch ** (i / self.cells) - 1) / (self.stretch - 1) for i in range(self.cells + 1)]


@dataclass(frozen=True)
class Block:
    """`along` spaces corners 0 to 1 and 3 to 2; `across` spaces 0 to 3 and 1 to 2.

    `arc` is a side (0 for corners 0 to 1, 2 for 3 to 2) that is a circular arc, and its centre.
    """

    region: str
    corners: tuple[Point, Point, Point, Point]
    along: Spacing
    across: Spacing
    arc: tuple[int, Point] | None = None


@dataclass(frozen=True)
class Extrusion:
    """`ends` names each region's two end patches; `side` names the patch of an outer edge from its end points."""

    blocks: Sequence[Block]
    layers: Sequence[float]  # the z of every plane of nodes, from 0 up
    ends: dict[str, tuple[str, str]]
    side: Callable[[Point, Point], str]

    @property
    def cells(self) -> int:
        return (len(self.layers) - 1) * sum(block.along.cells * block.across.cells for block in self.blocks)

    @property
    def regions(self) -> list[str]:
        return list(self.ends)

    def identity(self) -> bytes:
        return repr((self.blocks, list(self.layers), self.ends)).encode()

    def write(self, path: Path) -> None:
        _write_msh(self, path)


@contextmanager
def gmsh_session() -> Iterator[Any]:
    """Gmsh, quiet and on one thread. It is not thread-safe: mesh in parallel with processes."""
    gmsh = import_gmsh()
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        for option, value in {"General.Terminal": 0, "General.NumThreads": 1, "Mesh.MshFileVersion": 2.2}.items():
            gmsh.option.setNumber(option, value)
        yield gmsh
    except Exception as error:
        if type(error) is not Exception:  # Gmsh raises nothing more specific
            raise
        raise ToolError(f"Gmsh could not mesh this geometry: {error}") from None
    finally:
        gmsh.finalize()


def write_whole(gmsh: Any, path: Path) -> None:
    """Gmsh takes no notice of a write that fails, and gmshToFoam never ends on a file that is cut short."""
    require_room(path.parent)
    gmsh.write(str(path))
    with path.open("rb") as written:
        written.seek(max(path.stat().st_size - 32, 0))
        if b"$EndElements" not in written.read():
            raise DiskFull(path.parent)


def _write_msh(shape: Extrusion, path: Path) -> None:
    """Mesh `shape`, and write it as ASCII MSH 2.2 in metres."""
    with gmsh_session() as gmsh, replacing(path) as scratch:
        geo = gmsh.model.geo
        gmsh.option.setNumber("Geometry.Tolerance", 1e-12)
        section = _Section(geo)
        faces = [section.add(block) for block in shape.blocks]
        length = shape.layers[-1]
        layers = [z / length for z in shape.layers[1:]]
        made = geo.extrude([(2, face) for face, _ in faces], 0, 0, length, [1] * len(layers), layers, True)
        groups: dict[tuple[int, str], list[int]] = {}
        for index, (block, (face, edges)) in enumerate(zip(shape.blocks, faces, strict=True)):
            far_end, volume, *sides = (tag for _, tag in made[6 * index : 6 * index + 6])
            first, last = shape.ends[block.region]
            named = [(3, block.region, volume), (2, first, face), (2, last, far_end)]
            for i, (edge, side) in enumerate(zip(edges, sides, strict=True)):
                if section.uses[abs(edge)] == 1:
                    named.append((2, shape.side(block.corners[i], block.corners[(i + 1) % 4]), side))
            for dimension, name, tag in named:
                groups.setdefault((dimension, name), []).append(tag)
        geo.synchronize()
        for (dimension, name), tags in groups.items():
            gmsh.model.addPhysicalGroup(dimension, tags, name=name)
        gmsh.model.mesh.generate(3)
        _align(gmsh.model.mesh)
        write_whole(gmsh, scratch)


def _align(mesh: Any) -> None:
    """Make nearly equal coordinates equal.

    Gmsh grades each edge to about 1e-12 m, which tilts faces that should lie along the axes. Debian's OpenFOAM
    multiplies such a tilt by a million or more when it rebuilds velocities from face fluxes.
    """
    tags, flat, _ = mesh.getNodes(returnParametricCoord=False)
    nodes = flat.reshape(-1, 3)
    aligned = nodes.copy()
    for axis in range(3):
        values, which = np.unique(nodes[:, axis], return_inverse=True)
        first = np.concatenate([[True], np.diff(values) > 2e-11])
        aligned[:, axis] = values[first][np.cumsum(first) - 1][which]
    for index in np.flatnonzero((aligned != nodes).any(axis=1)):
        mesh.setNode(tags[index], aligned[index], [])


class _Section:
    """Adds blocks to a Gmsh model, sharing the points and edges that they have in common."""

    def __init__(self, geo: Any) -> None:
        self._geo = geo
        self._points: dict[Point, int] = {}
        self._edges: dict[tuple[int, int], int] = {}
        self.uses: dict[int, int] = {}

    def add(self, block: Block) -> tuple[int, list[int]]:
        corners = [self._point(corner) for corner in block.corners]
        spacings = block.along, block.across, block.along.reversed(), block.across.reversed()
        edges = [
            self._edge(
                corners[i], corners[(i + 1) % 4], spacing, block.arc[1] if block.arc and block.arc[0] == i else None
            )
            for i, spacing in enumerate(spacings)
        ]
        face = self._geo.addPlaneSurface([self._geo.addCurveLoop(edges)])
        self._geo.mesh.setTransfiniteSurface(face)
        self._geo.mesh.setRecombine(2, face)
        return face, edges

    def _point(self, point: Point) -> int:
        key = round(point[0], 12), round(point[1], 12)
        if key not in self._points:
            self._points[key] = self._geo.addPoint(*point, 0)
        return self._points[key]

    def _edge(self, start: int, end: int, spacing: Spacing, centre: Point | None) -> int:
        if (start, end) not in self._edges:
            geo = self._geo
            tag = geo.addCircleArc(start, self._point(centre), end) if centre else geo.addLine(start, end)
            geo.mesh.setTransfiniteCurve(tag, spacing.cells + 1, "Progression", spacing.growth)
            self._edges[start, end], self._edges[end, start] = tag, -tag
        tag = self._edges[start, end]
        self.uses[abs(tag)] = self.uses.get(abs(tag), 0) + 1
        return int(tag)
