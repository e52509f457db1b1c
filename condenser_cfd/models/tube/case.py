"""The OpenFOAM case of one tube: generate it, solve it, and solve it again with other boundary values."""

import shutil
from pathlib import Path
from typing import Any

import numpy as np

from condenser_cfd.errors import ToolError
from condenser_cfd.foam import runner
from condenser_cfd.foam.fields import Mesh
from condenser_cfd.foam.logs import residuals_at
from condenser_cfd.meshing.tube import quarter_tube
from condenser_cfd.models.convert import build_mesh
from condenser_cfd.models.job import Job
from condenser_cfd.models.tube import flow
from condenser_cfd.models.tube.measure import Reading, agree, doubts, take_reading
from condenser_cfd.models.tube.problem import TubeProblem, walls

MODEL = "tube"
SOLVER = "chtMultiRegionSimpleFoam"
_MAX_TURNS = 8


class TubeCase:
    def __init__(self, job: Job, problem: TubeProblem, folder: Path, label: str = "") -> None:
        """Build the mesh in `folder`."""
        self._job, self.folder, self.problem = job, folder, problem
        self._label = label
        shape = quarter_tube(problem.tubes, problem.resolution)
        self.layers = np.array(shape.layers)
        self.quality = build_mesh(job, MODEL, shape, problem.settings(), folder)
        with job.clock.stage("prepare"):
            self.coolant, self.metal = Mesh(folder, "coolant"), Mesh(folder, "metal")
        self.history: list[Reading] = []
        self.doubts: list[str] = []
        self.iterations = 0

    @property
    def last_time(self) -> str:
        return str(self.history[-1].iteration)

    def prepare(self, problem: TubeProblem) -> None:
        """Write the case for `problem`, starting from the last solution if there is one."""
        with self._job.clock.stage("prepare"):
            start = self._last_fields() if self.history else problem.starting_fields(self.coolant, self.metal)
            names = self._job.templates.names(MODEL)
            cases = [self.folder]
            if problem.tubes.round_ports:
                cases.append(self.folder / flow.FOLDER)
                if not cases[-1].exists():
                    cases[-1].mkdir()
                    (cases[-1] / "constant").symlink_to("../constant/coolant")
            else:
                names = [name for name in names if not name.startswith(f"{flow.FOLDER}/")]
            for case in cases:
                for time in runner.written_times(case):
                    shutil.rmtree(case / time)
            values = problem.settings() | problem.air_values(self.metal, self.layers) | {"start": start}
            self._job.templates.render(MODEL, names, values, self.folder)
        self.problem, self.history = problem, []

    def solve(self) -> Reading:
        """Solve until settled or out of iterations; `doubts` then says which."""
        if not self.problem.tubes.round_ports:
            return self._solve_conjugate()
        previous = None
        for turn in range(_MAX_TURNS):
            if turn:
                self.prepare(self.problem)
            with self._job.clock.stage("solve"):
                flow_settled = flow.solve_flow(self._job, self.folder, self.coolant, self._label)
            reading = self._solve_conjugate()
            if not flow_settled or self.doubts:
                break
            if previous and agree(previous, reading):
                return reading
            previous = reading
        self.doubts.append("the flow and the wall temperatures have not settled together")
        return reading

    def _solve_conjugate(self) -> Reading:
        def finished(time: str) -> bool:
            reading = take_reading(self.problem, self.coolant, self.metal, self.layers, time)
            if not np.isfinite([reading.heat, reading.pressure_drop, reading.energy_imbalance]).all():
                raise ToolError(f"{SOLVER} diverged by iteration {time}. See {self.folder / f'log.{SOLVER}'}.")
            self.history.append(reading)
            self._job.progress(
                f"{self._label}iteration {time}: outlet {reading.outlet_temperature - 273.15:.3f} degC, "
                f"energy imbalance {reading.energy_imbalance:.3%}"
            )
            self.doubts = doubts(self.history)
            return not self.doubts

        with self._job.clock.stage("solve"):
            runner.solve(self._job.foam, self.folder, SOLVER, self._job.clock.counting("measure", finished))
        if not self.history:
            raise ToolError(f"{SOLVER} wrote no fields in {self.folder}. Check writeInterval in its controlDict.")
        self.iterations += self.history[-1].iteration
        return self.history[-1]

    def residuals(self) -> dict[str, float]:
        return residuals_at(self.folder / f"log.{SOLVER}", self.history[-1].iteration)

    def wall_y_plus(self) -> float:
        """The mean y+ of the cells on the port walls."""
        patch, properties = "coolant_to_metal", self.problem.coolant
        speed = np.linalg.norm(self.coolant.field(self.last_time, "U").beside(patch), axis=1)
        temperature = self.coolant.field(self.last_time, "T").beside(patch)
        reynolds = speed * self.coolant.wall_distance(patch) * properties.density(temperature)
        areas = self.coolant.face_areas[self.coolant.patches[patch]]
        return float(np.average(np.sqrt(reynolds / properties.viscosity(temperature)), weights=areas))

    def _last_fields(self) -> dict[str, Any]:
        names = ("T", "U", "p", "k", "omega") if self.problem.turbulent else ("T", "U", "p")
        fields = {name: self.coolant.field(self.last_time, name).cells for name in names}
        for mesh, patch in walls(self.coolant, self.metal):
            fields[patch] = mesh.field(self.last_time, "T").on(patch)
        return fields | {"metal_T": self.metal.field(self.last_time, "T").cells}
