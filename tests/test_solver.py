"""condenserFoam on single ports: exact solutions, other meshes, bad cases and random ones."""

import math
import shutil
from dataclasses import replace

import numpy as np
import pytest
from foamlib import FoamFile
from hypothesis import given, settings
from hypothesis import strategies as st

from condenser_cfd import ToolError
from condenser_cfd.foam.fields import Mesh
from condenser_cfd.foam.process import run_program
from condenser_cfd.foam.solver_build import openfoam_for_solver, with_solver
from condenser_cfd.meshing.blocks import Spacing
from condenser_cfd.meshing.port import rectangle
from condenser_cfd.models.convert import build_mesh
from condenser_cfd.models.job import Job
from condenser_cfd.models.vof.steady.balances import count_balances
from condenser_cfd.models.vof.steady.mesh import port_mesh
from condenser_cfd.models.vof.steady.port import TEMPLATES, PortProblem, solve_port
from condenser_cfd.models.vof.steady.tables import constant_tables, fluid_tables
from condenser_cfd.properties.backend import coolprop
from condenser_cfd.properties.fluid import fluid
from condenser_cfd.studies.verify import steady

DIAMETER, LENGTH = 1e-3, 0.4


@pytest.fixture(scope="module")
def job():
    return Job(with_solver(openfoam_for_solver()))


@pytest.fixture(scope="module")
def meshed(job, tmp_path_factory):
    """Gives a new folder that holds the default mesh."""
    first = tmp_path_factory.mktemp("mesh")
    build_mesh(job, TEMPLATES, port_mesh(DIAMETER, LENGTH, 1), {"max_iterations": 1}, first)
    return lambda: shutil.copytree(first, tmp_path_factory.mktemp("port"), dirs_exist_ok=True)


def problem(name="R134a", saturation=325.0, mass_flux=80.0, quality=1.1, cooler=30.0, coefficient=2500.0):
    """A quality above 1 or below 0 carries on the enthalpy beyond saturation."""
    coolant = fluid(name)
    pressure = coolant.pressure_at(saturation, 0)
    dome = coolant.saturation(pressure)
    inlet = coolant.state(pressure, dome.liquid.enthalpy + quality * dome.latent_heat)
    return PortProblem(
        mass_flux=mass_flux,
        inlet_pressure=pressure,
        inlet_enthalpy=inlet.enthalpy,
        segment_ends=[LENGTH],
        wall_coefficients=[coefficient],
        air_temperatures=[saturation - cooler],
        tables=fluid_tables(coolant, (0.8 * pressure, 1.02 * pressure), (saturation - cooler, inlet.temperature)),
        max_iterations=500,
    )


def test_nusselts_film(job, tmp_path):
    (film,) = steady.verify_nusselt(job, tmp_path)
    assert film.passed
    assert abs(film.error) < 1e-3


def test_core_annular_flow(job, tmp_path):
    for found in steady.verify_annular(job, tmp_path):
        assert found.passed
        assert abs(found.error) < 1e-3


def test_turbulent_pipe_flow(job, tmp_path):
    assert [found.passed for found in steady.verify_pipe(job, tmp_path, (1.0,))] == [True] * 4


def test_laminar_liquid_cools_as_graetz_found(job, tmp_path):
    """The developed Nusselt number is 3.657, and the entrance adds Lundgren's 4/3 heads to Poiseuille's drop."""
    dome = fluid("R134a").saturation(1e6)
    liquid = dome.liquid
    held = replace(
        problem(mass_flux=150),
        inlet_pressure=1e6,
        inlet_enthalpy=liquid.enthalpy - 1e4,
        wall_coefficients=[1e12],
        air_temperatures=[280.0],
        tables=constant_tables(dome, (9e5, 11e5)),
    )
    build_mesh(job, TEMPLATES, port_mesh(DIAMETER, LENGTH, 2), vars(held), tmp_path)
    port = solve_port(job, held, tmp_path)
    along = port.profile
    nusselt = along["heat_flux_W_per_m2"] / (along["temperature_K"] - 280) * DIAMETER / liquid.conductivity
    assert nusselt[-24:] == pytest.approx(3.657, rel=0.015)
    poiseuille = 32 * liquid.viscosity * 150 * LENGTH / (liquid.density * DIAMETER**2)
    assert (port.pressure_drop - poiseuille) / (150**2 / liquid.density / 2) == pytest.approx(4 / 3, rel=0.02)


def test_the_order_of_the_cells_and_the_direction_of_the_port_do_not_matter(job, meshed):
    plain = solve_port(job, problem(), meshed())
    folder = meshed()
    before = Mesh(folder).centres
    with FoamFile(folder / "system" / "renumberMeshDict") as controls:
        controls["method"] = "random"
    run_program(job.foam, folder, "renumberMesh", "-constant", "-overwrite", "-dict", "system/renumberMeshDict")
    assert np.abs(Mesh(folder).centres - before)[:, 2].mean() > LENGTH / 10
    run_program(job.foam, folder, "transformPoints", "-rollPitchYaw", "(90 0 180)", "-translate", "(0.1 0 0.2)")
    shuffled = solve_port(job, problem(), folder)
    assert plain.status == shuffled.status == "converged"
    assert 0.1 < plain.condensing_length < 0.9 * LENGTH
    for name in ("heat", "pressure_drop", "condensing_length"):
        assert getattr(shuffled, name) == pytest.approx(getattr(plain, name), rel=1e-6)


def test_a_mesh_of_several_columns_is_refused(job, tmp_path):
    shape = rectangle(1e-3, 1e-3, Spacing(3), [0, 0.2, 0.4], quarter=True)
    build_mesh(job, TEMPLATES, shape, {"max_iterations": 1}, tmp_path)
    with pytest.raises(ToolError, match="not that of a straight port"):
        solve_port(job, problem(), tmp_path)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"wall_coefficients": [1.0, 2.0]}, "one value for each segment"),
        ({"wall_coefficients": [0.0]}, "above zero"),
        ({"turbulence": "kOmega"}, "mixingLength"),
        ({"mass_flux": -1.0}, "massFlux"),
    ],
)
def test_a_bad_dictionary_is_named(job, meshed, change, words):
    with pytest.raises(ToolError, match=words):
        solve_port(job, replace(problem(), **change), meshed())


def test_a_film_dries_again_where_the_air_is_hot(job, meshed):
    cooled_then_heated = replace(
        problem(quality=1.0, mass_flux=300),
        segment_ends=[0.1, LENGTH],
        wall_coefficients=[500.0, 500.0],
        air_temperatures=[315.0, 345.0],
        tables=problem(quality=1.2).tables,
    )
    port = solve_port(job, cooled_then_heated, meshed())
    assert port.status == "converged"
    assert port.profile["quality"].min() < 0.97
    assert (port.profile["quality"][-1], port.profile["void_fraction"][-1]) == (1, 1)
    assert port.heat < 0


def test_the_tables_hold_coolprops_properties():
    tables = fluid_tables(fluid("R134a"), (14e5, 15e5), (300.0, 360.0))
    assert tables.pressures[0] <= 14e5 and tables.pressures[-1] >= 15e5
    props = coolprop().PropsSI
    for phase, outward, quality in ((tables.liquid, -1, 0), (tables.vapour, 1, 1)):
        pressure = tables.pressures[2]
        temperature = props("T", "P", pressure, "Q", quality, "R134a") + outward * phase.kelvins[-1]
        assert not 300 < temperature < 360
        gain = props("H", "P", pressure, "T", temperature, "R134a") - props("H", "P", pressure, "Q", quality, "R134a")
        found = [table[2][-1] for table in (phase.density, phase.viscosity, phase.conductivity, phase.heat_capacity)]
        assert found == pytest.approx(
            [props(key, "P", pressure, "T", temperature, "R134a") for key in "DVLC"], rel=1e-4
        )
        assert phase.mean_heat_capacity[2][-1] * outward * phase.kelvins[-1] == pytest.approx(gain, rel=1e-4)


def test_water_is_tabulated_past_its_freezing_point():
    liquid = fluid_tables(fluid("Water"), (2e4, 2.1e4), (274.0, 340.0)).liquid
    assert liquid.saturation_temperatures[0] - liquid.kelvins[-1] < 273
    assert liquid.mean_heat_capacity[0][-1] == pytest.approx(4190, rel=0.01)


@settings(max_examples=30)
@given(
    duty=st.sampled_from([("R134a", 325.0, 800), ("Water", 372.0, 10), ("Ammonia", 315.0, 200), ("R407C", 320.0, 800)]),
    flux_share=st.floats(0, 1),
    quality=st.floats(-0.02, 1.05),
    cooler=st.floats(1, 40),
    coefficient=st.floats(30, 3000),
)
def test_any_port_converges_balances_and_stays_warmer_than_the_air(
    job, meshed, duty, flux_share, quality, cooler, coefficient
):
    name, saturation, most_flux = duty
    given_port = problem(name, saturation, 2 * math.pow(most_flux / 2, flux_share), quality, cooler, coefficient)
    folder = meshed()
    port = solve_port(job, given_port, folder)
    assert port.status == "converged"
    assert count_balances(Mesh(folder), folder, given_port, port).failures() == []
    inlet, outlet = (
        fluid(name).state(given_port.inlet_pressure - drop, given_port.inlet_enthalpy - heat)
        for drop, heat in ((0, 0), (port.pressure_drop, port.heat))
    )
    if inlet.temperature > saturation - cooler < port.profile["saturation_temperature_K"].min():
        assert outlet.temperature > saturation - cooler - 0.01
    assert ((port.profile["void_fraction"] >= 0) & (port.profile["void_fraction"] <= 1)).all()
