"""Plane problems with exact answers, through the model's templates and its rules for Lee's r and the step."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from condenser_cfd.foam import runner
from condenser_cfd.foam.fields import Array, Mesh
from condenser_cfd.meshing.blocks import Block, Extrusion, Spacing
from condenser_cfd.models.convert import build_mesh
from condenser_cfd.models.job import Job
from condenser_cfd.models.vof.transient.phases import MODEL, SOLVER, Phases, phases_at
from condenser_cfd.models.vof.transient.turbulence import PRANDTL
from condenser_cfd.properties.fluid import fluid

SUBCOOLING = 25.0
FINAL_FILM = 2e-4


def exact_phases() -> Phases:
    return phases_at(fluid("R245fa"), 5e5, 0.0, math.inf)


@dataclass(frozen=True)
class Slab:
    """A plane problem in y and z. `patches` names the sides y = 0, y = height, z = 0 and z = length."""

    height: float
    length: float
    cells: tuple[int, int]
    patches: tuple[str, str, str, str]
    phases: Phases
    lee_coefficient: float
    time_step: float
    end_time: float
    start: Callable[[Array, Array], tuple[Array, Array]]  # liquid fraction and temperature, from y and z
    gravity: float = 0.0
    stretch: float = 1.0  # of the cells along z
    cooled: bool = True  # else the wall is insulated
    smooth: bool = False  # with a wedge's schemes

    def solve(self, job: Job, folder: Path, look: Callable[[Mesh, str], float]) -> tuple[Array, Array]:
        """The written times, and what `look` finds at each."""
        thickness, height = self.height / self.cells[0], self.height
        corners = (0.0, 0.0), (thickness, 0.0), (thickness, height), (0.0, height)
        shape = Extrusion(
            [Block("coolant", corners, Spacing(1), Spacing(self.cells[0]))],
            Spacing(self.cells[1], self.stretch).nodes(self.length),
            {"coolant": self.patches[2:]},
            lambda a, b: "flat" if a[1] != b[1] else self.patches[a[1] > 0],
        )
        values = {name: getattr(self, name) for name in ("phases", "lee_coefficient", "time_step", "end_time")}
        values |= {"gravity": (0, 0, -self.gravity), "vapour_returns": True, "turbulent_prandtl": PRANDTL}
        values |= {"pace": 0.0, "one_phase": False, "relaxation": 1.0}
        values |= {"smooth": self.smooth, "least_vapour": 0.0, "evaporation": 1.0}
        build_mesh(job, MODEL, shape, values, folder)
        mesh = Mesh(folder)
        liquid, temperature = self.start(mesh.centres[:, 1], mesh.centres[:, 2])
        still = np.zeros((mesh.cells, 3))
        wall_faces = len(mesh.face_areas[mesh.patches.get("wall", slice(1))])
        values |= {
            "drain": None,
            "inlet": None,
            "wall": {
                "U": still[:wall_faces],
                "temperature": self.phases.saturation_temperature - SUBCOOLING,
                "weight": int(self.cooled),
                "liquid": 1.0,
            },
            "start": {"liquid": liquid, "T": temperature, "U": still, "p": 0},
        }
        job.templates.render(MODEL, job.templates.names(MODEL), values, folder)
        found: list[tuple[float, float]] = []

        def finished(time: str) -> bool:
            found.append((float(time), look(mesh, time)))
            job.progress(f"{folder.parent.name}, {mesh.cells} cells: {float(time) / self.end_time:.0%}")
            return False

        runner.solve(job.foam, folder, SOLVER, finished)
        times, values_found = np.array(found).T
        return times, values_found


def film(y: Array, thickness: Array | float, cell: float, phases: Phases) -> tuple[Array, Array]:
    """A film on the wall y = 0, with a straight temperature profile."""
    temperature = phases.saturation_temperature - SUBCOOLING * np.clip(1 - y / thickness, 0, 1)
    return np.clip((thickness - y) / cell + 0.5, 0, 1), temperature


def stefan_film(job: Job, folder: Path, cells: int) -> float:
    """The thickness, when it should be `FINAL_FILM`, of a film that grows on a cold wall from a quarter of that.

    Exactly, it is 2 s sqrt(a t), where s exp(s^2) erf(s) = St / sqrt(pi). `cells` are those in the final film.
    """
    from scipy.optimize import brentq

    phases, final, cell = exact_phases(), FINAL_FILM, FINAL_FILM / cells
    liquid = phases.liquid
    stefan = liquid.heat_capacity * SUBCOOLING / phases.latent_heat
    root = brentq(lambda s: s * math.exp(s * s) * math.erf(s) - stefan / math.sqrt(math.pi), 0, 2)
    growth = 4 * root**2 * liquid.conductivity / (liquid.density * liquid.heat_capacity)  # of the thickness squared
    duration = final**2 * 15 / 16 / growth
    slab = column(phases, cells, 1.05 * duration, lambda y, z: film(y, final / 4, cell, phases))
    times, filled = slab.solve(job, folder, liquid_share)
    return float(np.interp(duration, times, filled)) * slab.height


def column(phases: Phases, cells: int, end_time: float, start: Callable[[Array, Array], tuple[Array, Array]]) -> Slab:
    """One row of cells from a wall, half as high again as `FINAL_FILM`, in which there are `cells`."""
    cell = FINAL_FILM / cells
    lee = phases.lee_coefficient(phases.liquid.conductivity / FINAL_FILM * cells / 8, cell)
    return Slab(
        height=1.5 * FINAL_FILM,
        length=cell,
        cells=(3 * cells // 2, 1),
        patches=("wall", "outlet", "flat", "flat"),
        phases=phases,
        lee_coefficient=lee,
        time_step=phases.time_step(lee, SUBCOOLING, cell, math.inf),
        end_time=end_time,
        start=start,
    )


def liquid_share(mesh: Mesh, time: str) -> float:
    return float(mesh.field(time, "alpha.liquid").cells.mean())
