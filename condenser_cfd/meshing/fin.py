"""One fin pitch with its tube: x runs with the air, y along the pitch, z from the tube's mid-height to the fin's."""

from dataclasses import dataclass

import numpy as np

from condenser_cfd.meshing.blocks import Spacing
from condenser_cfd.meshing.layered import Array, Layered, joined, middles, rectangular

AIR, METAL = 0, 1
REGIONS = ("air", "metal")
NEAR = 1e-10


@dataclass(frozen=True)
class FinCell:
    depth: float
    tube_height: float
    pitch: float
    height: float
    thickness: float
    refine: float = 1.0

    @property
    def root(self) -> float:
        return self.tube_height / 2

    @property
    def top(self) -> float:
        return (self.tube_height + self.height) / 2

    @property
    def ahead(self) -> float:
        return 2 * max(self.tube_height, self.pitch)

    @property
    def behind(self) -> float:
        """Long enough for the tube's wake to close."""
        return 7 * max(self.tube_height, self.pitch)

    def spacing(self, cells: int, stretch: float = 1.0) -> Spacing:
        return Spacing(max(1, round(cells * self.refine)), stretch)

    def half_pitch(self) -> Array:
        return joined(
            0, (self.thickness / 2, self.spacing(1)), ((self.pitch - self.thickness) / 2, self.spacing(8, 2.5))
        )

    def patch(self, region: str, axis: int, centre: Array) -> str:
        """Planes of symmetry bound the cell, but for the tube's mid-height, which is held at a temperature."""
        if axis == 0:
            return "inlet" if centre[0] < 0 else "outlet"
        if axis == 1:
            return "midFin" if centre[1] < NEAR else "midGap"
        return "midHeight" if centre[2] > NEAR else "tubeCore" if region == "metal" else "midTube"


def plain_fin(cell: FinCell) -> Layered:
    """Half a pitch, from the middle of the fin to the middle of the gap."""
    front, back = cell.spacing(16, 12), cell.spacing(8, 1 / 4)
    xs = joined(
        -cell.ahead,
        (cell.ahead, cell.spacing(8, 1 / 12)),
        (0.6 * cell.depth, front),
        (0.4 * cell.depth, back),
        (cell.behind, cell.spacing(10, 12)),
    )
    ys, zs = cell.half_pitch(), joined(0, (cell.root, cell.spacing(4, 1 / 3)), (cell.height / 2, cell.spacing(12, 8)))
    x, y, z = np.meshgrid(middles(xs), middles(ys), middles(zs), indexing="ij")
    metal = (x > 0) & (x < cell.depth) & ((y < cell.thickness / 2) | (z < cell.root))
    return Layered(rectangular(xs, ys), zs, np.where(metal, METAL, AIR).reshape(-1, len(zs) - 1), REGIONS, cell.patch)
