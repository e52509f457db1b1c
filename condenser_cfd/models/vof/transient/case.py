"""The files of one port: an OpenFOAM case, its samples, and the record of the turn that it is set up for."""

import json
import shutil
from collections.abc import Sequence
from dataclasses import dataclass, replace
from dataclasses import fields as fields_of
from pathlib import Path
from typing import Any, Self

import numpy as np

from condenser_cfd.circuit.passes import Feed
from condenser_cfd.files import to_json, write_text
from condenser_cfd.foam import runner
from condenser_cfd.foam.fields import Array, Mesh
from condenser_cfd.models.job import Job
from condenser_cfd.models.vof.transient.boundaries import boundaries, eddy_viscosity
from condenser_cfd.models.vof.transient.phases import MODEL
from condenser_cfd.models.vof.transient.port import Port
from condenser_cfd.models.vof.transient.problem import PortProblem, Profile, pose
from condenser_cfd.models.vof.transient.sampling import SAMPLES, Sample, as_lines, read_samples
from condenser_cfd.properties.fluid import Fluid

TURN = "turn.json"
_FEWEST_STEPS = 200


@dataclass(frozen=True, kw_only=True)
class Turn:
    """All that a run of the solver depends on, beside the port and the fields at the flow time `begun`.

    A stage is a series of turns with one feed and one time step; `renewals` counts its profiles. The feed arrived at
    the time `fed`. `kept_wet` are layers that have been dry and become wet: they stay so, or might alternate.
    """

    feed: Feed
    profile: Profile
    step_share: float = 1.0
    drain: float | None = None
    begun: float = 0.0
    stage: int = 1
    stage_begun: float = 0.0
    renewals: int = 0
    fed: float = 0.0
    kept_wet: Sequence[int] = ()

    def next_stage(self, time: float) -> Self:
        return replace(self, stage=self.stage + 1, stage_begun=time, renewals=0)

    def problem(self, port: Port, fluid: Fluid) -> PortProblem:
        return pose(port, fluid, self.feed, self.profile, self.step_share, self.kept_wet)


class PortCase:
    turn: Turn
    problem: PortProblem

    def __init__(self, job: Job, port: Port, folder: Path) -> None:
        """The mesh is already in `folder`."""
        self.job, self.port, self.folder, self.mesh = job, port, folder, Mesh(folder)
        self.samples = read_samples(folder / SAMPLES)

    @property
    def time(self) -> float:
        return float(self.samples[-1].time) if self.samples else 0.0

    @property
    def end_time(self) -> float:
        """A later stage always has time for a few samples."""
        turn = self.turn
        least = turn.stage_begun + _FEWEST_STEPS * self.problem.time_step if turn.stage_begun else 0.0
        return max(turn.fed + self.problem.duration, least)

    def write(self, turn: Turn, problem: PortProblem, fields: dict[str, Any] | None = None) -> None:
        """Set the case up to go on from its last sample, with `fields` if there is none."""
        with self.job.clock.stage("prepare"):
            time, mesh = self.samples[-1].time if self.samples else "0", self.mesh
            if fields is None:
                names = {"liquid": "alpha.liquid", "T": "T", "U": "U", "p": "p_rgh"}
                fields = {key: mesh.field(time, name).cells for key, name in names.items()}
            self.turn = replace(turn, begun=self.time, drain=turn.drain if problem.may_drain else None)
            self.problem = problem
            values = problem.settings() | boundaries(problem, mesh, self.turn.drain)
            values |= {"start": fields, "end_time": self.end_time}
            if self.port.pace:
                values["eddy_viscosity"] = eddy_viscosity(problem, mesh, fields["liquid"])
            self.job.templates.render(MODEL, self.job.templates.names(MODEL), values, self.folder, time)
            # The solver forgets its condensation rate, and loses liquid in its first step: make that step tiny.
            (self.folder / time / "uniform" / "time").unlink(missing_ok=True)
            self.record()

    def record(self, pressure: Array | None = None) -> None:
        """Save the turn, and what a viewer needs to show true values: the shift, and any pressure yet measured."""
        feed = self.turn.feed
        values = vars(self.turn) | {
            "feed": {"header": feed.header[:2], "inlet": feed.inlet[:2], "air": list(feed.air)},
            "profile": {name: values.tolist() for name, values in self.turn.profile.items()},
            "z_m": (self.port.centres + self.port.shape.layers[1]).tolist(),
            "shift_K": self.problem.shift.tolist(),
            "pressure_Pa": None if pressure is None else pressure.tolist(),
        }
        write_text(self.folder / TURN, to_json(values))

    def read_turn(self, fluid: Fluid) -> None:
        """Raises OSError, ValueError, KeyError or TypeError if its record is missing or damaged."""
        saved = json.loads((self.folder / TURN).read_text(encoding="utf-8"))
        header, inlet = (fluid.state(*saved["feed"][name]) for name in ("header", "inlet"))
        saved["feed"] = Feed(header, inlet, saved["feed"]["air"])
        saved["profile"] = {name: np.array(values) for name, values in saved["profile"].items()}
        self.turn = Turn(**{entry.name: saved[entry.name] for entry in fields_of(Turn)})
        self.problem = self.turn.problem(self.port, fluid)

    def add(self, sample: Sample) -> None:
        self.samples.append(sample)
        with (self.folder / SAMPLES).open("a", encoding="utf-8") as stream:
            stream.write(as_lines([sample]))

    def go_back(self, time: float) -> None:
        """To the last sample up to `time` whose fields are still there."""
        while self.samples and (self.time > time or not (self.folder / self.samples[-1].time).is_dir()):
            self.samples.pop()
        write_text(self.folder / SAMPLES, as_lines(self.samples))
        for name in runner.written_times(self.folder):
            if float(name) > self.time:
                shutil.rmtree(self.folder / name)
        self.shorten_last_time()

    def shorten_last_time(self) -> None:
        """OpenFOAM lengthens the names of times as it runs, and cannot always find such a folder when it restarts."""
        name = f"{self.time:.9g}"  # the timePrecision of controlDict
        if self.samples and name != self.samples[-1].time:
            (self.folder / self.samples[-1].time).rename(self.folder / name)
            self.samples[-1] = replace(self.samples[-1], time=name)
            write_text(self.folder / SAMPLES, as_lines(self.samples))
