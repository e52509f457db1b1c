"""From a case and its 1-D solution to one problem for each pass."""

import math
from dataclasses import replace

import numpy as np

from condenser_cfd.case import Case
from condenser_cfd.correlations import ducts
from condenser_cfd.meshing.blocks import Spacing
from condenser_cfd.meshing.tube import Resolution
from condenser_cfd.models.tube.problem import Guess, TubeProblem
from condenser_cfd.properties import polynomials
from condenser_cfd.reduced.circuit import Solution
from condenser_cfd.reduced.inlet import blaming
from condenser_cfd.reduced.march import Pass, segment_edges

# From Re 2300 to about here, turbulence comes in isolated puffs, while k-omega SST would fill the port with it.
TURBULENT_FROM = 2700.0
_WORST_FIT = 0.02
_WALL_Y_PLUS = 0.5


def mean_reynolds(case: Case, one: Pass) -> float:
    fluidity = sum(step.length / step.state.bulk.viscosity for step in one.steps if step.state.bulk)
    return one.mass_flux * case.tubes.hydraulic_diameter * fluidity / case.tubes.length


def is_turbulent(case: Case, one: Pass) -> bool:
    if case.cfd.flow_model == "auto":
        return mean_reynolds(case, one) > TURBULENT_FROM
    return case.cfd.flow_model != "laminar"


def resolution(case: Case, one: Pass, refine: float) -> Resolution:
    """The default mesh, or for turbulent flow one whose wall cells lie inside the viscous sublayer."""
    laminar = Resolution(refine=refine)
    if not is_turbulent(case, one):
        return laminar
    reynolds = max(mean_reynolds(case, one), ducts.LAMINAR_LIMIT)
    half_gap = min(case.tubes.port_width, case.tubes.port_height) / 2 / case.tubes.hydraulic_diameter
    span = reynolds * math.sqrt(ducts.turbulent_friction(reynolds) / 2) * half_gap  # wall to centre, in wall units
    for cells in range(8, 42, 2):
        spacing = Spacing(cells, 1.45**cells)
        if spacing.nodes(span)[1] / 2 < _WALL_Y_PLUS:
            break
    return replace(laminar, port=spacing.cells, wall_stretch=spacing.stretch, axial=16)


def check_supported(solution: Solution) -> None:
    """Refuse what one phase cannot represent."""
    case, inlet = solution.case, solution.inlet.state
    steps = [step for one in solution.passes for step in one.steps]
    states = [inlet, solution.passes[-1].outlet, *(step.state for step in steps)]
    changes = any(state.saturation and (state.bulk is None or state.phase != inlet.phase) for state in states)
    for step in steps:
        if (saturation := step.state.saturation) and step.state.phase == "liquid":
            changes |= step.local.wall_temperature > saturation.liquid.temperature
        elif saturation:
            changes |= step.local.wet or step.local.wall_temperature < saturation.vapour.temperature
    if changes:
        raise case.error(
            "coolant.fluid, coolant.pressure, coolant.temperature",
            f"{case.coolant.fluid} would change phase here, and the tube model holds one phase only. "
            "Use --model vof, or `condenser rate` for the 1-D model.",
        )


def problems(solution: Solution, refine: float) -> list[TubeProblem]:
    case, tubes, fluid = solution.case, solution.case.tubes, solution.inlet.fluid
    assert solution.air.conductance
    flat_area = tubes.count * 2 * tubes.depth * tubes.length
    air = solution.air_entering.reshape(len(solution.passes), -1)
    made: list[TubeProblem] = []
    for one, size, air_temperature in zip(solution.passes, tubes.pass_sizes * tubes.rows, air, strict=True):
        met = [one.inlet.temperature, *(step.local.wall_temperature for step in one.steps)]
        margin = 0.25 * (max(met) - min(met))  # the walls of the CFD are not those of the 1-D model
        bounds = sorted((solution.inlet.state.temperature, case.air.temperature))
        with blaming(case, "coolant.fluid, coolant.pressure"):
            coolant = polynomials.fit(
                fluid,
                (one.inlet.pressure + one.outlet.pressure) / 2,
                one.inlet.phase,
                max(min(met) - margin - 2, bounds[0]),
                min(max(met) + margin + 2, bounds[1]),
            )
        if coolant.error > _WORST_FIT:
            raise case.error(
                "coolant.pressure, coolant.temperature",
                f"the properties change too sharply for OpenFOAM's polynomials, which miss by {coolant.error:.0%}. "
                "Move away from the critical point, narrow the temperature range, or use `condenser rate`.",
            )
        guess = Guess(
            *np.array(
                [
                    (
                        step.start + step.length / 2,
                        step.state.temperature,
                        step.local.wall_temperature,
                        step.state.pressure - one.outlet.pressure,
                    )
                    for step in one.steps
                ]
            ).T
        )
        made.append(
            TubeProblem(
                tubes=tubes,
                resolution=resolution(case, one, refine),
                coolant=coolant,
                mass_flow=case.coolant.mass_flow / size,
                pressure=one.outlet.pressure,
                inlet_temperature=one.inlet.temperature if made else solution.inlet.state.temperature,
                air_coefficient=solution.air.effective(solution.air.conductance) / flat_area,
                air_edges=tubes.length * np.array(segment_edges(len(air_temperature))),
                air_temperature=air_temperature,
                turbulent=is_turbulent(case, one),
                max_iterations=case.cfd.max_iterations,
                guess=guess,
            )
        )
    return made
