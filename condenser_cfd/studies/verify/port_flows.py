"""Two flows with known answers, through either route of the `vof` model: R134a at 9 bar in a round port of 1 mm."""

import math
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from condenser_cfd.correlations import ducts
from condenser_cfd.foam.fields import Array
from condenser_cfd.loading import load_case
from condenser_cfd.models.job import Job, Outcome, Plan
from condenser_cfd.properties.fluid import fluid
from condenser_cfd.reduced.solution import Solution, solve
from condenser_cfd.studies.verify.results import Comparison

_FLUID, _PRESSURE, _DIAMETER, _LENGTH = "R134a", 9e5, 1e-3, 0.3
Planner = Callable[[Solution, float], Plan]  # plans the one pass, whether or not anything condenses, at a refinement


def _solve(
    planner: Planner,
    job: Job,
    folder: Path,
    refine: float,
    mass_flux: float,
    inlet: Mapping[str, float],
    air: float,
    coefficient: float,
) -> Outcome:
    """The wall loses heat through `coefficient` to air at one temperature."""
    tubes = {"count": 1, "length": _LENGTH, "depth": 2e-3, "height": 2e-3, "ports": 1, "wall": 5e-4, "web": 5e-4}
    coolant = {"fluid": _FLUID, "mass_flow": mass_flux * math.pi / 4 * _DIAMETER**2, "pressure": _PRESSURE}
    values: dict[str, Any] = {
        "tubes": tubes | {"port_shape": "circle", "material": "copper"},
        "fins": {"per_row": 100, "height": 8e-3, "thickness": 1e-4, "material": "copper"},
        "coolant": coolant | dict(inlet),
        "air": {"temperature": air, "velocity": 0, "conductance": coefficient * math.pi * _DIAMETER * _LENGTH},
    }
    plan = planner(solve(load_case(values)), refine)
    plan.prepare(job, folder)
    return plan.solve(job)


def _developed(outcome: Outcome, name: str) -> Array:
    """A profile, without the inlet's third."""
    values = np.array(outcome.result["profile"][name], dtype=float)
    return values[len(values) // 3 :]


def _comparisons(
    problem: str, outcomes: Sequence[Outcome], found: Sequence[Mapping[str, tuple[float, float, float]]]
) -> list[Comparison]:
    """`found` has each mesh's value, the exact one at that mesh's own state, and the tolerance, by quantity."""
    return [
        Comparison(
            problem=problem,
            quantity=quantity,
            exact=exact,
            values=tuple(mesh[quantity][0] / mesh[quantity][1] * exact for mesh in found),
            cells=tuple(outcome.result.cells for outcome in outcomes),
            tolerance=tolerance,
            converged=not any(outcome.doubts for outcome in outcomes),
            must_improve=False,
        )
        for quantity, (_, exact, tolerance) in found[-1].items()
    ]


def annular_flow(problem: str, planner: Planner, job: Job, folder: Path, meshes: Sequence[float]) -> list[Comparison]:
    """A laminar film around a laminar core, which condenses slowly from a quality of 0.3; `meshes` are as `refine`.

    With void fraction a and pressure gradient P, the liquid's volume flux is R^2 P (1 - a)^2 / (8 mu_l), the vapour's
    R^2 P (a^2 / mu_v + 2 a (1 - a) / mu_l) / 8, and conduction gives h = k_l / (R ln(1 / sqrt(a))).
    """
    saturation, mass_flux, radius = fluid(_FLUID).saturation(_PRESSURE), 45.0, _DIAMETER / 2
    assert saturation
    liquid, vapour, _ = saturation
    outcomes, found = [], []
    for refine in meshes:
        outcomes.append(
            _solve(
                planner,
                job,
                folder / f"x{refine:g}",
                refine,
                mass_flux,
                {"quality": 0.3},
                liquid.temperature - 3,
                300.0,
            )
        )
        quality = _developed(outcomes[-1], "quality")
        wet, dry = mass_flux * (1 - quality) / liquid.density, mass_flux * quality / vapour.density
        thin = vapour.viscosity / liquid.viscosity
        odds = np.sqrt(thin**2 + thin * dry / wet) - thin  # a / (1 - a)
        void = odds / (1 + odds)
        exact = {
            "void_fraction": ("void fraction", void),
            "wall_shear_Pa": ("wall shear, Pa", 4 * liquid.viscosity * wet / (radius * (1 - void) ** 2)),
            "coefficient_W_per_m2K": ("coefficient, W/m2K", -2 * liquid.conductivity / (radius * np.log(void))),
        }
        found.append(
            {
                label: (float(_developed(outcomes[-1], key).mean()), float(values.mean()), 0.03)
                for key, (label, values) in exact.items()
            }
        )
    return _comparisons(problem, outcomes, found)


def pipe_flow(
    problem: str, planner: Planner, job: Job, folder: Path, meshes: Sequence[float], reynolds_numbers: Sequence[float]
) -> list[Comparison]:
    """Turbulent liquid that is cooled gently, against Colebrook's friction and Gnielinski's heat transfer."""
    liquid = fluid(_FLUID).equation.at_temperature(_PRESSURE, 280.0, "liquid")
    comparisons = []
    for reynolds in reynolds_numbers:
        mass_flux = reynolds * liquid.viscosity / _DIAMETER
        outcomes = [
            _solve(
                planner,
                job,
                folder / f"{reynolds:g}-x{refine:g}",
                refine,
                mass_flux,
                {"temperature": 280.5},
                275.0,
                2000.0,
            )
            for refine in meshes
        ]
        found = [
            {
                f"friction factor at Re {reynolds:g}": (
                    float(_developed(outcome, "wall_shear_Pa").mean()) * 2 * liquid.density / mass_flux**2,
                    ducts.turbulent_friction(reynolds),
                    0.05,
                ),
                f"Nusselt number at Re {reynolds:g}": (
                    float(_developed(outcome, "coefficient_W_per_m2K").mean()) * _DIAMETER / liquid.conductivity,
                    ducts.turbulent_nusselt(reynolds, liquid.prandtl),
                    0.10,
                ),
            }
            for outcome in outcomes
        ]
        comparisons += _comparisons(problem, outcomes, found)
    return comparisons
