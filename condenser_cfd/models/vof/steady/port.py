"""One port as an OpenFOAM case: what is written for condenserFoam, how it is run, and what is read back."""

import hashlib
import json
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from condenser_cfd.errors import ToolError
from condenser_cfd.files import to_json, write_text
from condenser_cfd.foam.fields import Array
from condenser_cfd.foam.process import run_program
from condenser_cfd.foam.runner import written_times
from condenser_cfd.foam.solver_build import SOLVER
from condenser_cfd.models.job import Job
from condenser_cfd.models.vof.steady.tables import FluidTables

TEMPLATES = "vof-steady"
RESULTS = "postProcessing"
RECORD = "port.json"
_RESIDUAL = "_residual"


@dataclass(frozen=True)
class Start:
    """A first guess of the quality, at these distances from the inlet in m."""

    positions: Sequence[float]
    qualities: Sequence[float]


@dataclass(frozen=True, kw_only=True)
class PortProblem:
    """All that a port's answer depends on, beside its mesh. These are the values of the templates, in SI units.

    The wall is given in segments, by the distance from the inlet at which each ends.
    """

    mass_flux: float
    inlet_pressure: float
    inlet_enthalpy: float
    segment_ends: Sequence[float]
    wall_coefficients: Sequence[float]
    air_temperatures: Sequence[float]
    tables: FluidTables
    max_iterations: int
    start: Start | None = None
    turbulence: str = "mixingLength"
    gravity: float = 0.0  # along the flow

    def digest(self) -> str:
        """Return a text that is the same only for the same problem."""
        return hashlib.sha256(repr(self).encode()).hexdigest()


@dataclass(frozen=True, kw_only=True)
class PortSolution:
    """What the solver reports, in SI units. `heat` is for each kilogram of the flow.

    `backflow` is the largest share of the flow that runs backward in any layer. `profile` has a value for each layer.
    """

    status: str
    iterations: int
    heat: float
    outlet_enthalpy: float
    pressure_drop: float
    condensing_length: float
    backflow: float
    residuals: dict[str, float]
    profile: dict[str, Array]

    @property
    def planes(self) -> Array:
        """The distances in m from the inlet to the ends of the layers, from 0."""
        return np.concatenate([[0.0], np.cumsum(self.profile["length_m"])])


def write_port(job: Job, problem: PortProblem, folder: Path) -> None:
    """Write the case around the mesh in `folder`, and remove any earlier answer."""
    with job.clock.stage("prepare"):
        (folder / RECORD).unlink(missing_ok=True)
        for name in [RESULTS, *written_times(folder)]:
            shutil.rmtree(folder / name, ignore_errors=True)
        job.templates.render(TEMPLATES, job.templates.names(TEMPLATES), vars(problem), folder)


def write_start_fields(job: Job, folder: Path) -> None:
    """Write the fields from which the solver would start, so that a prepared case can be viewed."""
    run_program(job.foam, folder, SOLVER, "-startOnly")


def solve_port(job: Job, problem: PortProblem, folder: Path) -> PortSolution:
    """Solve the problem on the mesh in `folder`, unless the folder already holds its answer."""
    if not _holds_answer(folder, problem):
        write_port(job, problem, folder)
        with job.clock.stage("solve"):
            _run_solver(job, folder)
        write_text(folder / RECORD, to_json({"problem": problem.digest()}))
    with job.clock.stage("measure"):
        return read_solution(folder)


def _holds_answer(folder: Path, problem: PortProblem) -> bool:
    try:
        recorded = json.loads((folder / RECORD).read_text(encoding="utf-8"))["problem"]
        return bool(recorded == problem.digest() and str(read_solution(folder).iterations) in written_times(folder))
    except (OSError, ValueError, KeyError, TypeError, ToolError):
        return False


def _run_solver(job: Job, folder: Path) -> None:
    if job.ranks == 1:
        run_program(job.foam, folder, SOLVER)
        return
    try:
        run_program(job.foam, folder, "decomposePar", "-force", "-no-fields")
        run_program(job.foam, folder, SOLVER, ranks=job.ranks)
        run_program(job.foam, folder, "reconstructPar")
    finally:
        for part in folder.glob("processor[0-9]*"):
            shutil.rmtree(part)


def read_solution(folder: Path) -> PortSolution:
    """Read what the solver has written in `folder`. A figure that is not finite is read as NaN."""
    path = folder / RESULTS / "summary.json"
    try:
        saved: dict[str, Any] = json.loads(path.read_text(encoding="utf-8"))
        figures = {key: np.nan if value is None else value for key, value in saved.items()}
        return PortSolution(
            status=saved["status"],
            iterations=saved["iterations"],
            heat=figures["heat_J_per_kg"],
            outlet_enthalpy=figures["outlet_enthalpy_J_per_kg"],
            pressure_drop=figures["pressure_drop_Pa"],
            condensing_length=figures["condensing_length_m"],
            backflow=figures["backflow"],
            residuals={key.removesuffix(_RESIDUAL): float(value) for key, value in figures.items() if _RESIDUAL in key},
            profile=read_columns(folder / RESULTS / "profile.csv"),
        )
    except (OSError, ValueError, KeyError, AttributeError) as error:
        raise ToolError(f"{path.parent}: {SOLVER}'s results cannot be read ({error}). Repeat the run.") from None


def read_columns(path: Path) -> dict[str, Array]:
    """Return the columns of one of the solver's CSV files, by their headings."""
    heading, *lines = path.read_text(encoding="utf-8").splitlines()
    rows = np.array([line.split(",") for line in lines], dtype=float)
    return dict(zip(heading.split(","), rows.T, strict=True))
