"""From a shape to a checked OpenFOAM mesh."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from condenser_cfd.files import write_text
from condenser_cfd.foam.process import run_program
from condenser_cfd.foam.quality import MeshQuality, check_mesh
from condenser_cfd.models.job import Job, Shape

MSH = "mesh.msh"


def build_mesh(
    job: Job, model: str, shape: Shape, values: Mapping[str, Any], case: Path, steps: Sequence[Sequence[str]] = ()
) -> dict[str, MeshQuality]:
    """Mesh, convert and check; `values` fill the templates under system/. Returns each region's quality."""
    job.progress(f"meshing {shape.cells:,} cells")
    with job.clock.stage("mesh"):
        shape.write(case / MSH)
    with job.clock.stage("prepare"):
        job.templates.render(model, [n for n in job.templates.names(model) if n.startswith("system/")], values, case)
        write_text(case / "case.foam", "")
    with job.clock.stage("convert"):
        run_program(job.foam, case, "gmshToFoam", MSH)
        run_program(job.foam, case, "changeDictionary", "-constant")
        if len(shape.regions) == 1:
            return {region: check_mesh(job.foam, case) for region in shape.regions}
        run_program(job.foam, case, "splitMeshRegions", "-cellZonesOnly", "-overwrite")
        for step in steps:
            run_program(job.foam, case, *step)
        return {region: check_mesh(job.foam, case, region) for region in shape.regions}
