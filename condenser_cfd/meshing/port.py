"""One port's fluid alone, along z: as a thin wedge of a round port, or as part of a rectangular one."""

import math
from collections.abc import Sequence
from itertools import pairwise

from condenser_cfd.meshing.blocks import Block, Extrusion, Point, Spacing

_HALF_ANGLE = math.radians(2.5)
_AXIS = 0.01  # of the radius: the wedge's tip is cut off, so that every cell is a hexahedron
_ENDS = {"coolant": ("inlet", "outlet")}


def wedge(radius: float, inward: Spacing, layers: Sequence[float], tip_share: float = _AXIS) -> Extrusion:
    """y is the radius. `inward` runs from the wall to the axis, where `tip_share` of the radius is cut off."""
    slope, tip = math.tan(_HALF_ANGLE), tip_share * radius
    corners = (-slope * radius, radius), (slope * radius, radius), (slope * tip, tip), (-slope * tip, tip)

    def side(start: Point, end: Point) -> str:
        if start[1] == end[1]:
            return "wall" if start[1] == radius else "midAxis"
        return "wedgeFront" if start[0] > 0 else "wedgeBack"

    return Extrusion([Block("coolant", corners, Spacing(1), inward)], layers, _ENDS, side)


def channel(depth: float, inward: Spacing, layers: Sequence[float]) -> Extrusion:
    """Return a plane channel one cell wide, from its wall at y = `depth` to its middle at y = 0."""
    # Each ring is a block of its own, as Gmsh does not grade two opposite edges exactly alike.
    heights = [depth - distance for distance in inward.nodes(depth)[:-1]] + [0.0]
    blocks = [
        Block("coolant", ((0.0, outer), (depth, outer), (depth, inner), (0.0, inner)), Spacing(1), Spacing(1))
        for outer, inner in pairwise(heights)
    ]

    def side(start: Point, end: Point) -> str:
        if start[1] == end[1]:
            return "wall" if start[1] == depth else "midHeight"
        return "flat"

    return Extrusion(blocks, layers, _ENDS, side)


def rectangle(width: float, height: float, inward: Spacing, layers: Sequence[float], quarter: bool) -> Extrusion:
    """The side x > 0 of a port, with y up; or the top of that. `inward` runs from each wall to the centre."""

    def side(start: Point, end: Point) -> str:
        return "midDepth" if start[0] == end[0] == 0 else "midHeight" if start[1] == end[1] == 0 else "wall"

    blocks = [
        Block("coolant", ((width / 2, y), (0.0, y), (0.0, 0.0), (width / 2, 0.0)), inward, inward)
        for y in (-height / 2, height / 2)[int(quarter) :]
    ]
    return Extrusion(blocks, layers, _ENDS, side)
