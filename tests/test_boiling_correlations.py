import math
from dataclasses import replace

import ht
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from condenser_cfd.correlations.boiling import Boiling
from condenser_cfd.correlations.boiling_methods import METHODS
from condenser_cfd.correlations.condensation import Flow


def r134a(mass_flux, quality, diameter, heat_flux, length, aspect=None):
    flow = Flow(mass_flux, quality, diameter, aspect, 1240, 24.3, 2.2e-4, 1.13e-5, 0.085, 1390, 0.0093, 186e3, 5 / 40.6)
    return Boiling(flow, heat_flux, 0.0129, 975, 289, 5e5, 102, length, 9.80665, True, 1.63, lambda dt: 16500 * dt)


def water(mass_flux, quality, diameter, heat_flux, length, aspect=None):
    reduced = 1.013 / 220.6
    flow = Flow(mass_flux, quality, diameter, aspect, 958, 0.6, 2.8e-4, 1.23e-5, 0.68, 4216, 0.059, 2257e3, reduced)
    return Boiling(flow, heat_flux, 0.025, 2080, 373, 1.013e5, 18, length, 9.80665, True, 1.0, lambda dt: 3600 * dt)


POINTS = {
    "laminar": r134a(200, 0.3, 0.8e-3, 30e3, 0.2),
    "turbulent": r134a(500, 0.7, 8e-3, 20e3, 2.0),
    "stratified": water(80, 0.011, 30e-3, 100e3, 2.0),
}
# W/m2K at the three points, from a separate calculation of each formula. Where versions differ, it follows the
# product's choice: Gnielinski's value takes Colebrook's friction and has no switch to Petukhov's, Warrier's base is
# laminar, and Liu and Winterton's pool boiling is at the wall superheat.
EXPECTED = {
    "chen": (5992.422, 6208.034, 8648.299),
    "shah": (5904.005, 5939.842, 4885.984),
    "gungor-winterton": (9871.212, 5921.957, 4863.885),
    "kandlikar": (7549.766, 6055.716, 5541.184),
    "liu-winterton": (4691.179, 5751.078, 9003.28),
    "lazarek-black": (5587.554, 3430.82, 7549.318),
    "kew-cornwell": (5879.937, 4075.394, 7561.269),
    "li-wu": (9493.909, 5669.574, 21390.33),
    "bertsch": (4730.891, 2561.232, 9649.226),
    "tran": (3296.657, 5157.259, 705.2543),
    "kandlikar-balasubramanian": (4408.481, 6364.028, 5456.281),
    "zhang": (5415.537, 6412.422, 9323.127),
    "warrier": (1897.138, 51.41812, 455.5987),
    "lee-mudawar": (4004.917, 719.5957, 302.2685),
    "saitoh": (5525.928, 5538.916, 1875.662),
    "mikielewicz": (4360.878, 4610.917, 9155.873),
    "mahmoud-karayiannis": (5773.652, 6958.141, 9074.106),
    "three-zone": (6745.515, 7630.761, 110947.9),
}
at_each_point = pytest.mark.parametrize("b", POINTS.values(), ids=POINTS)


def coefficient(name, b):
    return METHODS[name].function(b)


def for_ht(b, names):
    f = b.flow
    known = {
        "m": f.mass_flux * math.pi * f.diameter**2 / 4,
        "x": f.quality,
        "D": f.diameter,
        "rhol": f.rho_l,
        "rhog": f.rho_g,
        "mul": f.mu_l,
        "mug": f.mu_g,
        "kl": f.k_l,
        "kg": b.k_g,
        "Cpl": f.cp_l,
        "Cpg": b.cp_g,
        "Hvap": f.latent_heat,
        "sigma": f.sigma,
        "MW": b.molar_mass,
        "P": b.pressure,
        "Pc": b.pressure / f.reduced_pressure,
        "q": b.heat_flux,
    }
    return {name: known[name] for name in names.split()}


@pytest.mark.parametrize("name", METHODS)
def test_each_method_matches_a_separate_calculation(name):
    assert [coefficient(name, b) for b in POINTS.values()] == pytest.approx(EXPECTED[name], rel=1e-6)


@at_each_point
def test_flow_boiling_agrees_with_ht(b):
    lazarek_black = ht.Lazarek_Black(**for_ht(b, "m D mul kl Hvap q"))
    li_wu = ht.Li_Wu(**for_ht(b, "m x D rhol rhog mul kl Hvap sigma q"))
    assert coefficient("lazarek-black", b) == pytest.approx(lazarek_black, rel=1e-6)
    assert coefficient("li-wu", b) == pytest.approx(li_wu, rel=1e-6)
    ours = coefficient("liu-winterton", b)
    theirs = ht.Liu_Winterton(**for_ht(b, "m x D rhol rhog mul kl Cpl MW P Pc"), Te=b.heat_flux / ours)
    assert ours == pytest.approx(theirs, rel=1e-6)


@at_each_point
def test_pool_boiling_agrees_with_ht(b):
    forster_zuber = ht.Forster_Zuber(**for_ht(b, "rhol rhog mul kl Cpl Hvap sigma"), dPsat=b.pressure_rise(5), Te=5)
    assert b.forster_zuber(5) == pytest.approx(forster_zuber, rel=1e-6)
    assert b.cooper == pytest.approx(ht.Cooper(**for_ht(b, "P Pc MW q")), rel=1e-6)


@pytest.mark.parametrize(("aspect", "nusselt"), [(1.0, 3.570), (0.5, 4.541), (0.25, 5.765)])
def test_lee_mudawar_stands_on_the_duct_with_three_heated_walls(aspect, nusselt):
    # Nu is a finite-volume solution on 80 x 80 cells, with a short side adiabatic. Both phases are laminar.
    martinelli = math.sqrt(2.2e-4 / 1.13e-5 * 24.3 / 1240 * 0.97 / 0.03)
    expected = 3.856 * martinelli**0.267 * nusselt * 0.085 / 0.35e-3
    assert coefficient("lee-mudawar", r134a(200, 0.03, 0.35e-3, 2e5, 0.025, aspect)) == pytest.approx(
        expected, rel=0.015
    )


def test_li_wu_takes_its_bond_number_at_the_local_gravity():
    mars = replace(POINTS["laminar"], gravity=3.71)
    assert coefficient("li-wu", mars) == pytest.approx(EXPECTED["li-wu"][0] * (3.71 / 9.80665) ** 0.4, rel=1e-6)


@settings(max_examples=100)
@given(
    fluid=st.sampled_from([r134a, water]),
    mass_flux=st.floats(20, 1500),
    quality=st.floats(0.001, 0.99),
    diameter=st.floats(2e-4, 0.03),
    heat_flux=st.floats(2e3, 5e5),
    aspect=st.none() | st.floats(0.1, 1),
    horizontal=st.booleans(),
)
def test_every_coefficient_is_finite_and_positive(fluid, mass_flux, quality, diameter, heat_flux, aspect, horizontal):
    b = replace(fluid(mass_flux, quality, diameter, heat_flux, 0.5, aspect), horizontal=horizontal)
    for name in METHODS:
        if name != "warrier" or quality < 0.4:  # that formula itself turns negative at high quality and low Bo
            assert 0 < coefficient(name, b) < math.inf, name
