"""The checks of the `vof` model's transient route, through its templates and its rules for Lee's r and the step.

In the plane problems the fluid is R245fa at 5 bar, and the walls are 25 K below saturation. As with `--refine`, the
interface's conductance grows as the cells shrink.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from condenser_cfd.correlations.natural import GRAVITY
from condenser_cfd.foam import runner
from condenser_cfd.foam.fields import Mesh
from condenser_cfd.foam.install import OpenFoam
from condenser_cfd.foam.render import Templates
from condenser_cfd.models.job import Job
from condenser_cfd.models.vof.transient import (
    FINAL_FILM,
    SUBCOOLING,
    Slab,
    TransientPlan,
    TransientRoute,
    exact_phases,
    film,
    stefan_film,
)
from condenser_cfd.reduced.solution import Solution
from condenser_cfd.studies.verify.falling_film import over_nusselt
from condenser_cfd.studies.verify.port_flows import annular_flow, pipe_flow
from condenser_cfd.studies.verify.results import Comparison


def openfoam() -> OpenFoam:
    """Return the installation for these checks, or raise `ToolError` if the route can use none."""
    return TransientRoute().openfoam(Templates())


def verify_stefan(job: Job, folder: Path, meshes: Sequence[int] = (8, 12, 16)) -> list[Comparison]:
    """A film grows on a cold wall; `meshes` are the cells in the final film."""
    values = [stefan_film(job, folder / str(cells), cells) * 1e6 for cells in meshes]
    return [_comparison("stefan", "film thickness, um", FINAL_FILM * 1e6, values, [3 * n // 2 for n in meshes], 0.02)]


def verify_nusselt(job: Job, folder: Path, meshes: Sequence[int] = (4, 6, 8)) -> list[Comparison]:
    """A film falls down a cold plate, without surface tension; `meshes` are the cells in the film at the bottom.

    The meshes follow Nusselt's film, with Rohsenow's latent heat + 0.68 cp dT. The run starts from an even film, half
    as thick as that at the bottom.
    """
    phases, length = replace(exact_phases(), surface_tension=0.0), 0.01
    liquid = phases.liquid
    weight = (liquid.density - phases.vapour.density) * GRAVITY
    latent = phases.latent_heat + 0.68 * liquid.heat_capacity * SUBCOOLING
    bottom = (
        4 * liquid.conductivity * liquid.viscosity * SUBCOOLING * length / (liquid.density * weight * latent)
    ) ** 0.25
    rohsenows, transit, values = (
        4 / 3 * liquid.conductivity / bottom,
        length * 3 * liquid.viscosity / (weight * bottom**2),
        [],
    )

    def coefficient(mesh: Mesh, time: str) -> float:
        gradient = mesh.field(time, "T").slope("wall")
        return float(
            liquid.conductivity * np.average(gradient, weights=mesh.face_areas[mesh.patches["wall"]]) / SUBCOOLING
        )

    for cells in meshes:
        cell = bottom / cells
        lee = phases.lee_coefficient(rohsenows * cells / 4, cell)
        slab = Slab(
            height=2 * bottom,
            length=length,
            cells=(2 * cells, 3 * cells),
            patches=("wall", "outlet", "outlet", "midTop"),
            phases=phases,
            lee_coefficient=lee,
            time_step=phases.time_step(lee, SUBCOOLING, cell, math.inf),
            end_time=1.2 * transit,
            start=lambda y, z, cell=cell: film(y, bottom / 2, cell, phases),  # type: ignore[misc]
            gravity=GRAVITY,
            stretch=1 / 20,  # the coefficient is singular at the top
        )
        times, found = slab.solve(job, folder / str(cells), coefficient)
        values.append(float(found[times > transit].mean()))
    ratio = math.sqrt(liquid.density * liquid.viscosity / (phases.vapour.density * phases.vapour.viscosity))
    jakob = liquid.heat_capacity * SUBCOOLING / phases.latent_heat
    exact = rohsenows * (phases.latent_heat / latent) ** 0.25 * over_nusselt(jakob, liquid.prandtl, ratio)
    return [
        _comparison("nusselt-transient", "mean coefficient, W/m2K", exact, values, [6 * n * n for n in meshes], 0.02)
    ]


def verify_drop(job: Job, folder: Path, meshes: Sequence[int] = (16,)) -> list[Comparison]:
    """A square column of liquid rounds off; `meshes` are the cells along a side of the quarter that is solved.

    At rest its pressure exceeds the vapour's by sigma / R, and it reaches R along an axis and along a diagonal.
    """
    phases, side = exact_phases(), 2e-5
    radius = side / math.sqrt(math.pi)  # the square's half side is half of the domain's
    pressures, roundness = [], []

    def jump(mesh: Mesh, time: str) -> float:
        pressure, distance = mesh.field(time, "p_rgh").cells, np.hypot(*mesh.centres[:, 1:].T)
        return float(pressure[distance < 0.5 * radius].mean() - pressure[distance > 1.5 * radius].mean())

    for cells in meshes:
        cell, case = side / cells, folder / str(cells)
        slab = Slab(
            height=side,
            length=side,
            cells=(cells, cells),
            patches=("midHeight", "outlet", "midLength", "outlet"),
            phases=phases,
            lee_coefficient=1e-9,
            time_step=phases.time_step(1e-9, SUBCOOLING, cell, cell),
            end_time=phases.liquid.density * radius**2 / phases.liquid.viscosity,
            start=lambda y, z: (np.where(np.maximum(y, z) < side / 2, 1.0, 0.0), 0 * y + phases.saturation_temperature),
        )
        times, found = slab.solve(job, case, jump)
        pressures.append(float(found[times > 0.75 * slab.end_time].mean()))
        mesh = Mesh(case)
        liquid, (y, z) = mesh.field(runner.written_times(case)[-1], "alpha.liquid").cells, mesh.centres[:, 1:].T
        roundness.append(float(math.sqrt(2) * liquid[np.abs(y - z) < cell / 2].sum() / liquid[y < cell].sum()))
    counts = [n * n for n in meshes]
    return [
        _comparison("drop", "Laplace pressure, Pa", phases.surface_tension / radius, pressures, counts, 0.10),
        _comparison("drop", "diagonal / width (1.41 at first)", 1.0, roundness, counts, 0.05),
    ]


def verify_annular(job: Job, folder: Path, meshes: Sequence[float] = (1.0, 1.5)) -> list[Comparison]:
    """A laminar film condenses slowly around a laminar core; `meshes` are as `refine`."""
    return annular_flow("annular-transient", _one_pass, job, folder, meshes)


def verify_pipe(
    job: Job, folder: Path, meshes: Sequence[float] = (1.0, 1.5), reynolds_numbers: Sequence[float] = (6000, 30_000)
) -> list[Comparison]:
    """Turbulent liquid is cooled gently; `meshes` are as `refine`."""
    return pipe_flow("pipe-transient", _one_pass, job, folder, meshes, reynolds_numbers)


def _one_pass(solution: Solution, refine: float) -> TransientPlan:
    return TransientPlan(solution, refine, [0])


def _comparison(
    problem: str, quantity: str, exact: float, values: list[float], cells: list[int], tolerance: float
) -> Comparison:
    """These runs go to a set time, and one that does not get there raises."""
    return Comparison(
        problem=problem,
        quantity=quantity,
        exact=exact,
        values=tuple(values),
        cells=tuple(cells),
        tolerance=tolerance,
        converged=True,
        steadily=True,
    )
