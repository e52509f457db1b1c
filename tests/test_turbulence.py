"""The closure of the vof model's transient route: alone, and in OpenFOAM against known answers."""

import numpy as np
import pytest
from conftest import ROOT
from hypothesis import given, settings
from hypothesis import strategies as st

from condenser_cfd import load_case
from condenser_cfd.models.job import Job
from condenser_cfd.models.vof.transient import setup
from condenser_cfd.models.vof.transient.developed import developed
from condenser_cfd.models.vof.transient.phases import phases_at
from condenser_cfd.models.vof.transient.turbulence import Annulus
from condenser_cfd.properties.fluid import fluid
from condenser_cfd.reduced.solution import solve
from condenser_cfd.studies.verify.transient import openfoam, verify_annular, verify_pipe

R134A = phases_at(fluid("R134a"), 8.87e5, 0, 1e3)  # at 35 degC
RADIUS = 5e-4


def test_turbulent_pipe_flow_in_openfoam(tmp_path):
    found = verify_pipe(Job(openfoam()), tmp_path, (1.0,), (10_000,))
    assert [one.passed for one in found] == [True, True]


def test_laminar_core_annular_flow_in_openfoam(tmp_path):
    found = verify_annular(Job(openfoam()), tmp_path, (1.0,))
    assert [one.converged and abs(one.error) < 0.05 for one in found] == [True] * 3


def test_developed_flow_is_within_a_quarter_of_dobson_and_chatos_measurements():
    quality, measured = np.loadtxt(ROOT / "benchmarks" / "dobson-chato.csv", delimiter=",", unpack=True)
    assert 1 / developed(R134A, 3.52e-3, 300, quality).film_resistance == pytest.approx(measured, rel=0.25)


def test_the_eddy_viscosity_at_two_points_worked_by_hand():
    liquid, vapour = R134A.liquid, R134A.vapour
    annulus = Annulus(R134A, RADIUS, 400, *np.array([[0.5], [1e-4], [5.0]]))
    _, ((film, core),) = annulus.viscosities(np.array([[5e-5, 4e-4]]))
    length = 0.4 * 5e-5 * (1 - np.exp(-5e-5 * np.sqrt(5 * liquid.density) / liquid.viscosity / 26))
    # Prandtl's mu_t = rho l^2 du/dy, with (mu + mu_t) du/dy equal to the shear there.
    undamped = film / 0.5**0.1
    assert undamped * (liquid.viscosity + undamped) == pytest.approx(liquid.density * length**2 * 5 * 0.9)
    assert core * (vapour.viscosity + core) == pytest.approx(vapour.density * (0.12 * 4e-4) ** 2 * 5 * 0.2, rel=1e-3)


@given(st.floats(1, 20), st.floats(0.02, 0.98))
@settings(max_examples=25)
def test_slow_flow_is_the_exact_laminar_one(mass_flux, quality):
    annulus = developed(R134A, RADIUS, mass_flux, np.array([quality])).annulus
    void, gradient = (1 - annulus.thickness[0] / RADIUS) ** 2, 2 * annulus.shear[0] / RADIUS
    liquid, vapour, scale = R134A.liquid, R134A.vapour, RADIUS**2 * gradient / 8
    wet = scale * (1 - void) ** 2 / liquid.viscosity * liquid.density
    dry = scale * (void**2 / vapour.viscosity + 2 * void * (1 - void) / liquid.viscosity) * vapour.density
    assert (wet, dry) == pytest.approx((mass_flux * (1 - quality), mass_flux * quality), rel=5e-3)


@given(st.floats(15, 900), st.sampled_from([0.0, 0.01, 0.1, 0.5, 0.9, 0.99, 1.0]))
@settings(max_examples=60)
def test_friction_rises_smoothly_from_laminar_to_turbulent_flow(mass_flux, quality):
    slower, faster = (
        developed(R134A, RADIUS, g, np.array([quality])).annulus.shear[0] for g in (mass_flux, 1.01 * mass_flux)
    )
    assert 1.005 < faster / slower < 1.06


def test_a_port_passes_smoothly_from_the_slow_settings_to_the_fast():
    flows = np.linspace(0.007, 0.022, 31)
    cases = (load_case(ROOT / "cases" / "two-phase" / "m13.toml", {"coolant.mass_flow": flow}) for flow in flows)
    ports = [setup.port_of(solve(case), 0, 1) for case in cases]
    assert (ports[0].pace, ports[-1].pace) == (0, 1)
    assert np.abs(np.diff(np.log([(one.lee_coefficient, one.time_step) for one in ports]), axis=0)).max() < 0.3
