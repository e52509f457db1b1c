"""The OpenFOAM case of one tube: generate it, solve it, and solve it again with other boundary values."""

from pathlib import Path
from typing import Any

import numpy as np

from condenser_cfd.foam.fields import Mesh
from condenser_cfd.meshing.tube import SHARE_OF_TUBE, quarter_tube
from condenser_cfd.models import flow
from condenser_cfd.models.convert import build_mesh
from condenser_cfd.models.job import Job
from condenser_cfd.models.readings import Reading, Stream, agree, y_plus
from condenser_cfd.models.steady import SteadyCase
from condenser_cfd.models.tube.problem import TubeProblem, walls

MODEL = "tube"
_MAX_TURNS = 8


class TubeCase(SteadyCase):
    def __init__(self, job: Job, problem: TubeProblem, folder: Path, label: str = "") -> None:
        """Build the mesh in `folder`."""
        super().__init__(job, folder, label)
        self.problem = problem
        shape = quarter_tube(problem.tubes, problem.resolution)
        self.layers = np.array(shape.layers)
        self.quality = build_mesh(job, MODEL, shape, problem.settings(), folder)
        with job.clock.stage("prepare"):
            self.coolant, self.metal = Mesh(folder, "coolant"), Mesh(folder, "metal")

    def prepare(self, problem: TubeProblem) -> None:
        """Write the case for `problem`, starting from the last solution if there is one."""
        with self.job.clock.stage("prepare"):
            start = self._last_fields() if self.history else problem.starting_fields(self.coolant, self.metal)
            values = problem.settings() | problem.air_values(self.metal, self.layers) | {"start": start}
            self.write(MODEL, values, "coolant" if problem.tubes.round_ports else None)
        self.problem = problem

    def solve(self) -> Reading:
        """Solve until settled or out of iterations; `doubts` then says which."""
        if not self.problem.tubes.round_ports:
            return self.settle(self._read)
        previous = None
        for turn in range(_MAX_TURNS):
            if turn:
                self.prepare(self.problem)
            flow_settled = flow.solve_flow(self.job, self.folder, self.coolant, self.label)
            reading = self.settle(self._read)
            if not flow_settled or self.doubts:
                break
            if previous and agree(previous, reading):
                return reading
            previous = reading
        self.doubts.append("the flow and the wall temperatures have not settled together")
        return reading

    def _read(self, time: str) -> Reading:
        """A whole tube, with the heat that leaves the air-side wall of each layer."""
        problem = self.problem
        through = self.metal.field(time, "T").outflow("airSide") * problem.tubes.metal_conductivity / SHARE_OF_TUBE
        by_layer = np.histogram(
            self.metal.face_centres[self.metal.patches["airSide"], 2], self.layers, weights=through
        )[0]
        stream = Stream(self.coolant, problem.coolant, problem.inlet_temperature, problem.mass_flow, SHARE_OF_TUBE)
        return stream.read(time, by_layer)

    def wall_y_plus(self) -> float:
        return y_plus(self.coolant, self.last_time, "coolant_to_metal", self.problem.coolant)[0]

    def _last_fields(self) -> dict[str, Any]:
        names = ("T", "U", "p", "k", "omega") if self.problem.turbulent else ("T", "U", "p")
        fields = {name: self.coolant.field(self.last_time, name).cells for name in names}
        for mesh, patch in walls(self.coolant, self.metal):
            fields[patch] = mesh.field(self.last_time, "T").on(patch)
        return fields | {"metal_T": self.metal.field(self.last_time, "T").cells}
