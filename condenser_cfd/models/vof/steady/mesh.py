"""The wedge of a round port, which serves every tube of a condenser."""

import numpy as np

from condenser_cfd.meshing import port
from condenser_cfd.meshing.blocks import Extrusion, Spacing

_LAYERS = 36
_RINGS = 18
_RING_STRETCH = 30.0  # the ring on the axis is about this many times as thick as that at the wall
_TIP_SHARE = 1e-3  # of the radius, which is cut off the wedge so that every cell is a hexahedron
_LEAD_IN = 5e-6  # of the length


def port_mesh(diameter: float, length: float, refine: float) -> Extrusion:
    """Return a wedge of a port with this diameter and length, in m.

    The layers shorten toward both ends. A very short one leads in, so that the flow has the momentum and the holdup of
    the inlet's own quality before a film begins to grow.
    """
    angles = np.linspace(0, np.pi, round(_LAYERS * refine) + 1)
    planes = length * (1 - np.cos(angles)) / 2
    planes = np.insert(planes, 1, _LEAD_IN * length)
    inward = Spacing(round(_RINGS * refine), _RING_STRETCH)
    return port.wedge(diameter / 2, inward, planes.tolist(), _TIP_SHARE)
