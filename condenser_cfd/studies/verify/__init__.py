"""CFD against exact solutions."""

import os
import tempfile
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from condenser_cfd.case.values import suggestion
from condenser_cfd.errors import InputError, ToolError
from condenser_cfd.foam.install import OpenFoam, find_openfoam
from condenser_cfd.foam.solver_build import openfoam_for_solver, with_solver
from condenser_cfd.models.job import Job, Progress
from condenser_cfd.studies.verify import steady, transient
from condenser_cfd.studies.verify.duct import verify_duct
from condenser_cfd.studies.verify.plates import verify_plates
from condenser_cfd.studies.verify.results import Comparison, Verification
from condenser_cfd.studies.verify.strip import verify_strip
from condenser_cfd.version import versions
from condenser_cfd.workspace import claim

Problem = Callable[[Job, Path], list[Comparison]]
_ANY_BUILD: dict[str, Problem] = {"duct": verify_duct, "plates": verify_plates, "strip": verify_strip}
_TRANSIENT: dict[str, Problem] = {
    "stefan": transient.verify_stefan,
    "drop": transient.verify_drop,
    "nusselt-transient": transient.verify_nusselt,
    "annular-transient": transient.verify_annular,
    "pipe-transient": transient.verify_pipe,
}
_STEADY: dict[str, Problem] = {
    "nusselt": steady.verify_nusselt,
    "annular": steady.verify_annular,
    "pipe": steady.verify_pipe,
}
PROBLEMS = _ANY_BUILD | _STEADY | _TRANSIENT


def verify(
    name: str | None = None, *, out: str | os.PathLike[str] | None = None, progress: Progress | None = None
) -> Verification:
    """Solve one verification problem, or all. The cases are kept only if `out` is given.

    Of all the problems, those whose solver has no OpenFOAM here are listed as not run. One that is asked for by
    name raises `ToolError` instead.
    """
    if name is not None and name not in PROBLEMS:
        raise InputError(f"verify: {name!r} is not one of {', '.join(PROBLEMS)}.{suggestion(name, PROBLEMS)}")
    show = progress or (lambda message: None)
    jobs: dict[str, Job] = {}
    not_run: dict[str, str] = {}
    for one in [name] if name else PROBLEMS:
        try:
            foam = _openfoam_for(one)
        except ToolError as error:
            if name or one in _ANY_BUILD:
                raise
            not_run[one] = str(error)
        else:
            jobs[one] = Job(with_solver(foam, show) if one in _STEADY else foam, progress=show)
    used = versions() | {"openfoam": ", ".join(sorted({f"v{job.foam.version}" for job in jobs.values()}))}
    with ExitStack() as stack:
        folder = Path(out or stack.enter_context(tempfile.TemporaryDirectory(prefix="condenser-")))
        stack.enter_context(claim(folder, "verify", list(jobs)))
        comparisons = tuple(found for one, job in jobs.items() for found in PROBLEMS[one](job, folder / one))
    return Verification(comparisons, used, not_run)


def _openfoam_for(problem: str) -> OpenFoam:
    if problem in _STEADY:
        return openfoam_for_solver()
    if problem in _TRANSIENT:
        return transient.openfoam()
    return find_openfoam()
