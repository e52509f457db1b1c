"""From a shape to a checked OpenFOAM mesh."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from condenser_cfd.files import write_text
from condenser_cfd.foam.process import run_program
from condenser_cfd.foam.quality import MeshQuality, check_mesh
from condenser_cfd.meshing.blocks import Extrusion, write_msh
from condenser_cfd.models.job import Job

MSH = "mesh.msh"


def build_mesh(job: Job, model: str, shape: Extrusion, values: Mapping[str, Any], case: Path) -> dict[str, MeshQuality]:
    """Mesh, convert and check; `values` fill the templates under system/. Returns each region's quality."""
    job.progress(f"meshing {shape.cells:,} cells")
    with job.clock.stage("mesh"):
        write_msh(shape, case / MSH)
    with job.clock.stage("prepare"):
        job.templates.render(model, [n for n in job.templates.names(model) if n.startswith("system/")], values, case)
        write_text(case / "case.foam", "")
    with job.clock.stage("convert"):
        run_program(job.foam, case, "gmshToFoam", MSH)
        run_program(job.foam, case, "changeDictionary", "-constant")
        if len(shape.ends) == 1:
            return {region: check_mesh(job.foam, case) for region in shape.ends}
        run_program(job.foam, case, "splitMeshRegions", "-cellZonesOnly", "-overwrite")
        return {region: check_mesh(job.foam, case, region) for region in shape.ends}
