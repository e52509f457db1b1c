"""The wedge of a round port, which serves every tube of a condenser."""

import numpy as np

from condenser_cfd.meshing import port
from condenser_cfd.meshing.blocks import Extrusion, Spacing
from condenser_cfd.reduced.solution import Solution

_LAYERS = 48
_RINGS = 20
_RING_STRETCH = 30.0  # the ring on the axis is about this many times as thick as that at the wall
_TIP_SHARE = 1e-3  # of the radius, which is cut off the wedge so that every cell is a hexahedron
_INLET_GRADING = 1.5


def port_mesh(solution: Solution, refine: float) -> Extrusion:
    """Return a wedge with the ports' hydraulic diameter and length."""
    tubes = solution.case.tubes
    inward = Spacing(round(_RINGS * refine), _RING_STRETCH)
    planes = tubes.length * np.linspace(0, 1, round(_LAYERS * refine) + 1) ** _INLET_GRADING
    return port.wedge(tubes.hydraulic_diameter / 2, inward, planes.tolist(), _TIP_SHARE)
