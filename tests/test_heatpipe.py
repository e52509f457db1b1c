import math

import pytest
from conftest import ROOT
from CoolProp.CoolProp import PropsSI
from hypothesis import given, settings
from hypothesis import strategies as st

from condenser_cfd import InputError, heatpipe

AMMONIA, RECUPERATOR = (ROOT / "cases" / f"heat-pipe-{name}.toml" for name in ("ammonia", "recuperator"))
# The properties and the answers of the VDI Heat Atlas exercise.
OWN = {
    "properties.liquid_density": 624.6,
    "properties.vapour_density": 4.865,
    "properties.latent_heat": 1225.5e3,
    "properties.liquid_conductivity": 0.4996,
    "properties.liquid_viscosity": 2.49e-7 * 624.6,
    "properties.vapour_viscosity": 19.1e-7 * 4.865,
    "properties.surface_tension": 0.0239,
}
PUBLISHED = {
    "capillary_limit_W": 110,
    "entrainment_limit_W": 840,
    "boiling_limit_W": 4063,
    "sonic_limit_W": 63.6e3,
    "viscous_limit_W": 36.1e6,
    "resistance_K_per_W": 0.20,
}


@pytest.mark.parametrize(("properties", "within"), [(OWN, 0.02), ({}, 0.1)])
def test_the_ammonia_pipe(properties, within):
    result = heatpipe(AMMONIA, properties)
    assert {key: result.values[key] for key in PUBLISHED} == pytest.approx(PUBLISHED, rel=within)
    assert (result.status, result.values["binding_limit"], result.warnings) == ("converged", "capillary", ())


def test_tilt_takes_its_share_of_the_capillary_head():
    half = math.asin(86.6 / 2 / (619.7 * 9.81 * 0.98))
    tilted = heatpipe(AMMONIA, OWN | {"pipe.tilt": f"{half} rad"})
    assert tilted.values["capillary_limit_W"] == pytest.approx(55, rel=0.02)
    assert heatpipe(AMMONIA, {"pipe.tilt": "5 deg"}).limit.startswith("capillary")
    assert heatpipe(AMMONIA, {"pipe.tilt": "5 deg", "pipe.gravity": 0}).limit is None


@pytest.mark.parametrize(
    ("wick", "curvature"),
    [
        ({"kind": "sintered", "pore_radius": "41 um", "porosity": 0.5}, 2 / 41e-6),
        ({"kind": "mesh", "width": "0.1 mm", "wire": "0.05 mm"}, 4 / 0.15e-3),
    ],
)
def test_porous_wicks_follow_laplace_and_darcy(wick, curvature):
    changes = {f"wick.{name}": value for name, value in (wick | {"permeability": "1e-10 m2"}).items()}
    values = heatpipe(AMMONIA, OWN | changes).values
    assert values["capillary_head_Pa"] == pytest.approx(0.0239 * math.cos(math.radians(25)) * curvature)
    darcy = 2.49e-7 * 0.88 * 50 / 1225.5e3 / (1e-10 * math.pi / 4 * (0.0106**2 - 0.009**2))
    assert values["liquid_loss_Pa"] == pytest.approx(darcy)
    assert 0.4996 < values["wick_conductivity_W_per_mK"] < 221


def test_a_gas_reservoir_steadies_the_temperature():
    gas = {"reservoir.volume": "100 ml", "reservoir.open_temperature": "30 degC", "reservoir.sink_conductance": "5 W/K"}
    low, high = (heatpipe(AMMONIA, gas | {"duty.heat": heat}).values for heat in (10, 60))
    assert 0 < high["vapour_temperature_K"] - low["vapour_temperature_K"] < 1  # it would be 15 K without the gas
    assert low["open_condenser_share"] < high["open_condenser_share"] < 1
    sink, opened, working = (
        PropsSI("P", "T", t, "Q", 0, "Ammonia") for t in (283.15, 303.15, low["vapour_temperature_K"])
    )
    blocked = (1 - low["open_condenser_share"]) * math.pi / 4 * 0.009**2 * 0.1
    assert (working - sink) * (1e-4 + blocked) == pytest.approx((opened - sink) * 1e-4, rel=1e-4)


def test_ammonia_in_copper_is_warned_of():
    assert "incompatible" in heatpipe(AMMONIA, {"pipe.material": "copper"}).warnings[0]


def test_the_recuperators_wick_is_too_fine_for_its_load():
    result = heatpipe(RECUPERATOR)
    assert result.limit.startswith("capillary")
    t = result.values["vapour_temperature_K"]
    rho, mu, sigma = (PropsSI(name, "T", t, "Q", 0, "Water") for name in "DVI")
    latent = PropsSI("H", "T", t, "Q", 1, "Water") - PropsSI("H", "T", t, "Q", 0, "Water")
    capacity = 1.74e-12 * math.pi / 4 * (0.009**2 - 0.0064**2) * rho * latent / (mu * 0.535)
    assert result.values["capillary_limit_W"] == pytest.approx(
        capacity * (2 * sigma / 9e-6 + rho * 9.81 * 0.71), rel=0.01
    )


@settings(max_examples=15)
@given(st.integers(1, 8), st.floats(100, 500), st.floats(100, 500))
def test_a_bank_closes_both_air_balances(rows, hot, cold):
    values = heatpipe(
        RECUPERATOR, {"bank.rows": rows, "bank.hot_flow": f"{hot} m3/h", "bank.cold_flow": f"{cold} m3/h"}
    ).values
    for side, flow, inlet in (("hot", hot, 318.15), ("cold", cold, 297.15)):
        change = abs(values[f"{side}_outlet_temperature_K"] - inlet)
        assert flow / 3600 * 101325 / (287.05 * inlet) * 1007 * change == pytest.approx(values["heat_W"], rel=2e-3)
    assert 0 < values["effectiveness"] < 1


def test_the_limits_are_plotted(cli, tmp_path):
    assert cli("heatpipe", AMMONIA, "--out", tmp_path)[0] == 0
    assert (tmp_path / "system-limits.png").read_bytes().startswith(b"\x89PNG")
    assert "viscous_limit_W" in (tmp_path / "system-limits.csv").read_text()
    status, out, _ = cli("heatpipe", AMMONIA, "--set", "duty.heat=200 W")
    assert (status, "capillary: 200 W" in out) == (1, True)


def test_overlapping_grooves_are_refused():
    with pytest.raises(InputError, match=r"wick.count, wick.width"):
        heatpipe(AMMONIA, {"wick.count": 60})
