"""The checks of condenserFoam, through the steady route's own templates and meshes.

The exact solutions are for constant properties, so the two films are solved with tables that hold those of saturation.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq

from condenser_cfd.correlations.natural import GRAVITY
from condenser_cfd.meshing.blocks import Extrusion, Spacing
from condenser_cfd.meshing.port import channel
from condenser_cfd.models.convert import build_mesh
from condenser_cfd.models.job import Job
from condenser_cfd.models.vof.steady.mesh import port_mesh
from condenser_cfd.models.vof.steady.plan import SteadyPortsPlan
from condenser_cfd.models.vof.steady.port import TEMPLATES, PortProblem, PortSolution, Start, solve_port
from condenser_cfd.models.vof.steady.tables import constant_tables
from condenser_cfd.properties.fluid import fluid
from condenser_cfd.properties.states import Saturation
from condenser_cfd.reduced.solution import Solution
from condenser_cfd.studies.verify.falling_film import over_nusselt
from condenser_cfd.studies.verify.port_flows import pipe_flow
from condenser_cfd.studies.verify.results import Comparison

_TOLERANCE = 0.01
_ORDERS = (1.8, 5.0)  # the schemes are of second order along the port, and of higher order across it
_HELD_WALL = 1e12  # W/(m2 K): a coefficient that holds the wall at the air's temperature


def verify_nusselt(job: Job, folder: Path, meshes: Sequence[int] = (1, 2, 4)) -> list[Comparison]:
    """R245fa at 5 bar condenses on a plate 10 mm high and 25 K below saturation. Each of `meshes` doubles the last.

    The plate is one wall of a channel so wide that its vapour is all but still.
    """
    pressure, subcooling, height, width, mass_flux = 5e5, 25.0, 0.01, 0.08, 0.075
    saturation = _saturation("R245fa", pressure)
    liquid, vapour, _ = saturation
    problem = _held_wall(saturation, pressure, mass_flux, 1.0, subcooling, height, gravity=GRAVITY)
    problem = replace(problem, start=Start([0, height], [1 - 1e-6, 1 - 1e-6]))  # a dry wall would take any heat
    shapes = []
    for factor in meshes:
        planes = height * np.linspace(0, 1, 12 * factor + 1) ** 3  # the coefficient has no limit at the top
        shapes.append(channel(width, Spacing(28 * factor, 1e5), planes.tolist()))
    ports = _solve(job, folder, shapes, problem)

    buoyancy = liquid.density * (liquid.density - vapour.density) * GRAVITY
    group = buoyancy * saturation.latent_heat * liquid.conductivity**3 / (liquid.viscosity * subcooling * height)
    jakob = liquid.heat_capacity * subcooling / saturation.latent_heat
    drag_ratio = math.sqrt(liquid.density * liquid.viscosity / (vapour.density * vapour.viscosity))
    exact = 4 / 3 * (group / 4) ** 0.25 * over_nusselt(jakob, liquid.prandtl, drag_ratio)
    found = [port.heat * mass_flux * width / (height * subcooling) for port in ports]
    return [_ordered("nusselt", "mean coefficient, W/m2K", exact, found, shapes, ports)]


def verify_annular(job: Job, folder: Path, meshes: Sequence[float] = (0.25, 0.5, 1.0)) -> list[Comparison]:
    """R134a at 9 bar condenses from a quality of 0.9 in a port of 1 mm. `meshes` are as `refine`, and each doubles.

    The wall is only 0.01 K below saturation, so the flow is developed core-annular flow all along. With the void
    fraction a and the pressure gradient P, the liquid's volume flux is R^2 P (1 - a)^2 / (8 mu_l), the vapour's is
    R^2 P (a^2 / mu_v + 2 a (1 - a) / mu_l) / 8, and conduction gives h = k_l / (R ln(1 / sqrt(a))).
    """
    pressure, subcooling, radius, length, mass_flux, inlet_quality = 9e5, 0.01, 5e-4, 40.0, 10.0, 0.9
    saturation = _saturation("R134a", pressure)
    liquid, vapour, _ = saturation
    problem = _held_wall(saturation, pressure, mass_flux, inlet_quality, subcooling, length)
    shapes = [port_mesh(2 * radius, length, refine) for refine in meshes]
    ports = _solve(job, folder, shapes, problem)

    def void(quality: float) -> float:
        viscosity_ratio = vapour.viscosity / liquid.viscosity
        volume_ratio = quality * liquid.density / ((1 - quality) * vapour.density)
        area_ratio = math.sqrt(viscosity_ratio * (viscosity_ratio + volume_ratio)) - viscosity_ratio
        return area_ratio / (1 + area_ratio)

    def gradient(quality: float) -> float:
        return 8 * liquid.viscosity * mass_flux * (1 - quality) / (liquid.density * (radius * (1 - void(quality))) ** 2)

    def length_per_quality(quality: float) -> float:
        coefficient = -2 * liquid.conductivity / (radius * math.log(void(quality)))
        return mass_flux * radius * saturation.latent_heat / (2 * coefficient * subcooling)

    outlet = brentq(lambda end: quad(length_per_quality, end, inlet_quality)[0] - length, 1e-6, inlet_quality)
    exact = {
        "heat, J/kg": (inlet_quality - outlet) * saturation.latent_heat,
        "pressure drop, Pa": quad(lambda x: gradient(x) * length_per_quality(x), outlet, inlet_quality)[0],
        "mean void fraction": quad(lambda x: void(x) * length_per_quality(x), outlet, inlet_quality)[0] / length,
    }
    found = [
        (port.heat, port.pressure_drop, float(port.profile["void_fraction"] @ port.profile["length_m"]) / length)
        for port in ports
    ]
    return [
        _ordered("annular", quantity, value, values, shapes, ports)
        for (quantity, value), values in zip(exact.items(), zip(*found, strict=True), strict=True)
    ]


def verify_pipe(
    job: Job, folder: Path, meshes: Sequence[float] = (1.0, 1.5), reynolds_numbers: Sequence[float] = (6000, 30_000)
) -> list[Comparison]:
    """Turbulent liquid is cooled gently, through the whole model; `meshes` are as `refine`."""
    return pipe_flow("pipe", _one_pass, job, folder, meshes, reynolds_numbers)


def _one_pass(solution: Solution, refine: float) -> SteadyPortsPlan:
    return SteadyPortsPlan(solution, refine, case=solution.case, transient_settings=lambda index: (0, 0), indices=[0])


def _saturation(name: str, pressure: float) -> Saturation:
    saturation = fluid(name).saturation(pressure)
    assert saturation
    return saturation


def _held_wall(
    saturation: Saturation,
    pressure: float,
    mass_flux: float,
    quality: float,
    subcooling: float,
    length: float,
    gravity: float = 0.0,
) -> PortProblem:
    """Return a laminar problem with constant properties, whose wall is so many kelvins below saturation."""
    return PortProblem(
        mass_flux=mass_flux,
        inlet_pressure=pressure,
        inlet_enthalpy=saturation.liquid.enthalpy + quality * saturation.latent_heat,
        segment_ends=[length],
        wall_coefficients=[_HELD_WALL],
        air_temperatures=[saturation.liquid.temperature - subcooling],
        tables=constant_tables(saturation, (pressure / 2, pressure * 2)),
        max_iterations=2000,
        turbulence="laminar",
        gravity=gravity,
    )


def _solve(job: Job, folder: Path, shapes: Sequence[Extrusion], problem: PortProblem) -> list[PortSolution]:
    ports = []
    for shape in shapes:
        case = folder / f"{shape.cells}-cells"
        build_mesh(job, TEMPLATES, shape, vars(problem), case)
        ports.append(solve_port(job, problem, case))
    return ports


def _ordered(
    problem: str,
    quantity: str,
    exact: float,
    values: Sequence[float],
    shapes: Sequence[Extrusion],
    ports: Sequence[PortSolution],
) -> Comparison:
    """Return a comparison with the order that the last three meshes show, each twice as fine as the one before."""
    coarse, middle, fine = values[-3:]
    shrinking = (middle - coarse) / (fine - middle)
    return Comparison(
        problem=problem,
        quantity=quantity,
        exact=exact,
        values=tuple(values),
        cells=tuple(shape.cells for shape in shapes),
        tolerance=_TOLERANCE,
        converged=all(port.status == "converged" for port in ports),
        order=math.log2(shrinking) if shrinking > 0 else None,
        order_range=_ORDERS,
    )
