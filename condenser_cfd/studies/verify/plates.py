"""The `fin` model's solver on isothermal plates, and on a fin under a uniform coefficient."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from condenser_cfd.correlations import fins
from condenser_cfd.meshing.fin import AIR, METAL, NEAR, REGIONS, FinCell, plain_fin
from condenser_cfd.meshing.layered import Array, Layered, joined, middles, rectangular
from condenser_cfd.models.fin.case import FinCase, FinProblem
from condenser_cfd.models.job import Job
from condenser_cfd.models.readings import Reading
from condenser_cfd.properties.fluid import dry_air
from condenser_cfd.studies.verify.results import Comparison

_REYNOLDS, _GAP, _LENGTH = 2000.0, 1e-3, 0.04
_PRESSURE, _AIR = 101325.0, 293.15


def verify_plates(job: Job, folder: Path, refinements: Sequence[float] = (1, 2)) -> list[Comparison]:
    air = dry_air(_PRESSURE, _AIR)
    stephan = 7.55 + fins.stephan_entry_gain(_REYNOLDS, air.prandtl, _LENGTH / (2 * _GAP))
    found = []
    for quantity, solve, exact, tolerance in (
        ("mean Nu, developing flow", _nusselt, stephan, 0.03),
        ("fin efficiency", _efficiency, fins.fin_efficiency(500, 200, 1e-4, 5e-3), 0.02),
    ):
        runs = [solve(job, folder / f"{solve.__name__[1:]}-x{refine:g}", refine) for refine in refinements]
        found.append(
            Comparison(
                problem="plates",
                quantity=quantity,
                exact=exact,
                values=tuple(value for value, _ in runs),
                cells=tuple(case.problem.shape.cells for _, case in runs),
                tolerance=tolerance,
                converged=not any(case.doubts for _, case in runs),
                must_improve=False,
            )
        )
    return found


def _nusselt(job: Job, folder: Path, refine: float) -> tuple[float, FinCase]:
    """Air enters between the plates with uniform velocity and temperature, as Stephan's formula assumes."""
    air, cell = dry_air(_PRESSURE, _AIR), FinCell(_LENGTH, 0.0, _GAP + 1e-4, 1e-3, 1e-4, refine)
    xs, ys = joined(0, (_LENGTH, cell.spacing(24, 12))), cell.half_pitch()

    def patch(region: str, axis: int, centre: Array) -> str:
        if axis == 0:
            return "ends" if region == "metal" else "inlet" if centre[0] < NEAR else "outlet"
        if axis == 1:
            return "tubeCore" if region == "metal" else "midGap"
        return "midTube" if centre[2] < NEAR else "midHeight"

    owner = np.tile(np.where(middles(ys) < cell.thickness / 2, METAL, AIR), len(xs) - 1)[:, None]
    shape = Layered(rectangular(xs, ys), np.array([0.0, 1e-3]), owner, REGIONS, patch)
    speed = _REYNOLDS * air.viscosity / (air.density * 2 * _GAP)
    case = FinCase(job, FinProblem(shape, air, _PRESSURE, speed, 200.0, 3000, refine), folder)
    case.solve()
    coefficient = case.transfer_units() * case.capacity / (_LENGTH * 1e-3)
    return coefficient * 2 * _GAP / air.conductivity, case


def _efficiency(job: Job, folder: Path, refine: float) -> tuple[float, FinCase]:
    """The default mesh of a plain fin, 5 mm from root to middle, under 500 W/m2K."""
    cell = FinCell(0.02, 2e-3, 1.1e-3, 0.01, 1e-4, refine)
    problem = FinProblem(plain_fin(cell), dry_air(_PRESSURE, _AIR), _PRESSURE, 1.0, 200.0, 200, 1.0)
    case = FinCase(job, problem, folder, {"uniform_coefficient": 500})

    def read(time: str) -> Reading:
        """The metal's own balance: the air takes no part."""
        field = case.metal.field(time, "T")
        lost, gained = (field.outflow(patch) * 200.0 for patch in ("metal_to_air", "tubeCore"))
        return Reading(int(time), _AIR, lost.sum(), gained, 0.0, 0.0, abs(lost.sum() / gained.sum() + 1), lost.sum())

    case.settle(read)
    centres, areas, temperature = case.surface()
    side = centres[:, 2] > cell.root + NEAR
    heights, layer = np.unique(centres[side, 2].round(10), return_inverse=True)
    excess = np.bincount(layer, (areas * (temperature - _AIR))[side]) / np.bincount(layer, areas[side])
    root = np.polyval(np.polyfit(heights[:3] - cell.root, excess[:3], 2), 0.0)
    return float(np.average(temperature[side] - _AIR, weights=areas[side]) / root), case
