"""Which OpenFOAM the model may use. Its releases differ in what they take the latent heat to be, and in silence."""

import hashlib
import json
import tempfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from condenser_cfd.errors import ToolError
from condenser_cfd.files import cache_folder, to_json, write_text
from condenser_cfd.foam.install import HOW_TO_INSTALL, TESTED_VERSION, OpenFoam, debians_openfoam, find_openfoam
from condenser_cfd.foam.process import Exited
from condenser_cfd.foam.render import Templates
from condenser_cfd.foam.runner import Diverged
from condenser_cfd.models.job import Job
from condenser_cfd.models.vof.phases import MODEL, SOLVER
from condenser_cfd.models.vof.slab import FINAL_FILM, SUBCOOLING, column, exact_phases, liquid_share, stefan_film
from condenser_cfd.version import __version__

_CELLS = 4
_TOLERANCE, _FILM_TOLERANCE = 0.04, 0.08  # the film has the error of so few cells; the layer has none
_DIFFUSION_TIMES = 5  # by which a layer is within 1 % of saturation
_FAULTS: dict[Path, str | None] = {}  # for a cache that cannot be written


def trusted(templates: Templates) -> OpenFoam:
    """The usual installation, if it is tested or passes a trial; else Debian's."""
    foam = find_openfoam()
    if foam.tested:
        return foam
    verdict, name = _verdict_file(foam, templates), f"OpenFOAM v{foam.version}"
    if (found := _remembered(verdict, Job(foam, templates))) is None:
        return replace(foam, note=f"{name} is untested, but for its trial of condensation, which it passed.")
    failed = f"{name} failed its trial of condensation{' with your templates' * bool(templates.overridden())}: {found}"
    again = f"To repeat the trial, delete {verdict}."
    if tested := debians_openfoam():
        return replace(tested, note=f"{failed}. So {MODEL} uses Debian's v{TESTED_VERSION}. {again}")
    raise ToolError(
        f"{failed}. So {MODEL} cannot use it. Install v{TESTED_VERSION} beside it: {HOW_TO_INSTALL} "
        f"(on Debian 12). {again}",
        problem=failed,
    )


def fault(job: Job) -> str | None:
    """What two exact problems, of a few seconds, find wrong with the sign and the heat of condensation."""
    if job.foam.which(SOLVER) is None:
        return f"it has no {SOLVER}"
    with tempfile.TemporaryDirectory(prefix="condenser-") as scratch:
        try:
            if not (share := _warmed_layer(job, Path(scratch, "layer"))) > 0.01:
                return "cold liquid condenses no vapour"
            if abs(share - 1) > _TOLERANCE:
                return f"the latent heat is {1 / share - 1:+.0%} from the true one"
            error = stefan_film(job, Path(scratch, "stefan"), _CELLS) / FINAL_FILM - 1
        except ToolError as failure:
            if not isinstance(failure, Diverged | Exited):
                raise  # such as a missing library or a killed solver, which is no verdict on the release
            return f"it stopped with: {' '.join(str(failure).split())[-300:].rstrip('.')}"
    return None if abs(error) <= _FILM_TOLERANCE else f"Stefan's film is {error:+.0%} from its exact thickness"


def _warmed_layer(job: Job, folder: Path) -> float:
    """What condenses on an insulated layer of cold liquid, over the exact cp dT / latent heat of its mass."""
    phases, thickness = exact_phases(), FINAL_FILM / 2
    liquid, saturation = phases.liquid, phases.saturation_temperature
    duration = _DIFFUSION_TIMES * thickness**2 * liquid.density * liquid.heat_capacity / liquid.conductivity
    slab = column(
        phases,
        _CELLS,
        duration,
        lambda y, z: (np.where(y < thickness, 1.0, 0.0), saturation - SUBCOOLING * (y < thickness)),
    )
    filled = replace(slab, cooled=False, smooth=True).solve(job, folder, liquid_share)[1][-1]
    return float(filled * slab.height / thickness - 1) * phases.latent_heat / (liquid.heat_capacity * SUBCOOLING)


def _verdict_file(foam: OpenFoam, templates: Templates) -> Path:
    """A solver that is rebuilt, and templates that are changed, are tried anew."""
    solver = Path(foam.which(SOLVER) or "/").resolve()
    inputs = [__version__, str(solver), solver.stat().st_size, solver.stat().st_mtime, templates.sources(MODEL)]
    return (
        cache_folder() / f"openfoam-v{foam.version}-{hashlib.sha256(json.dumps(inputs).encode()).hexdigest()[:16]}.json"
    )


def _remembered(verdict: Path, job: Job) -> str | None:
    with suppress(OSError, ValueError, KeyError, TypeError):
        saved = json.loads(verdict.read_text(encoding="utf-8"))["fault"]
        return None if saved is None else str(saved)
    if verdict in _FAULTS:
        return _FAULTS[verdict]
    found = fault(job)
    try:
        write_text(verdict, to_json({"fault": found}))
    except OSError:
        _FAULTS[verdict] = found
    return found
