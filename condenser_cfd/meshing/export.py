"""A mesh as a .vtu file, for ParaView or PyVista."""

from pathlib import Path

import meshio
import numpy as np

from condenser_cfd.files import replacing


def write_vtu(msh: Path, vtu: Path) -> list[str]:
    """Write the volume cells. The cell array `region` counts through the returned names from 0."""
    mesh = meshio.read(msh, file_format="gmsh")
    regions = sorted((int(tag), name) for name, (tag, dimension) in mesh.field_data.items() if dimension == 3)
    tags = [tag for tag, _ in regions]
    volumes = [pair for pair in zip(mesh.cells, mesh.cell_data["gmsh:physical"], strict=True) if pair[0].dim == 3]
    data = {"region": [np.searchsorted(tags, physical).astype(np.int32) for _, physical in volumes]}
    with replacing(vtu) as scratch:
        meshio.Mesh(mesh.points, [cells for cells, _ in volumes], cell_data=data).write(scratch)
    return [name for _, name in regions]
