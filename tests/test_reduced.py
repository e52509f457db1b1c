import csv
import math

import numpy as np
import pytest
from conftest import M13, ROOT, enea

from condenser_cfd import InputError, load_case, profile, rate
from condenser_cfd.properties.backend import coolprop

props = coolprop().PropsSI
AIR = 291.19
# With these the coolant's film and the metal do not resist, so UA is air.conductance. The span is 1 K.
IDEAL = {
    "coolant.liquid_conductivity": 100,
    "tubes.conductivity": 5000,
    "coolant.temperature": AIR + 1,
    "headers.nozzle_diameter": "18 mm",
    "coolant.liquid_viscosity": 2e-4,
}
AIR_CAPACITY = 3 * 0.33 * 0.357788 * props("D", "P", 101325, "T", AIR, "Air") * props("C", "P", 101325, "T", AIR, "Air")


def water_capacity(flow):
    return flow * props("C", "P", 1.5e5, "T", AIR + 0.7, "Water")


@pytest.mark.parametrize("passes", [[36], [20, 10, 6]])
@pytest.mark.parametrize(("flow", "conductance"), [(0.004, 50), (0.02, 100), (0.04, 300)])
def test_cross_flow_effectiveness(flow, conductance, passes):
    result = rate(enea(IDEAL | {"coolant.mass_flow": flow, "air.conductance": conductance, "tubes.passes": passes}))
    coolant, unmixed = water_capacity(flow), AIR_CAPACITY * (1 - math.exp(-conductance / AIR_CAPACITY))
    assert result.heat_W == pytest.approx(coolant * (1 - math.exp(-unmixed / coolant)), rel=1e-3)


def test_two_rows_in_counter_cross_flow():
    """The closed form for two rows, two passes and unmixed air: 1 / (1 - P) = K / 2 + (1 - K / 2) exp(2 K / R)."""
    result = rate(enea(IDEAL | {"coolant.mass_flow": 0.04, "air.conductance": 600, "tubes.rows": 2}))
    coolant, k = water_capacity(0.04), 1 - math.exp(-300 / AIR_CAPACITY)
    effectiveness = 1 - 1 / (k / 2 + (1 - k / 2) * math.exp(2 * k * AIR_CAPACITY / coolant))
    assert result.heat_W == pytest.approx(coolant * effectiveness, rel=1e-3)


@pytest.mark.parametrize("rows", [1, 3])
def test_condensing_at_one_temperature(rows):
    change = {"coolant.temperature": None, "coolant.quality": 0.9, "coolant.pressure": "20 bar", "tubes.rows": rows}
    result = rate(enea(IDEAL | change | {"coolant.mass_flow": 0.03, "air.conductance": 200}))
    heat = AIR_CAPACITY * (1 - math.exp(-200 / AIR_CAPACITY)) * (props("T", "P", 20e5, "Q", 0, "Water") - AIR)
    latent = props("H", "P", 20e5, "Q", 1, "Water") - props("H", "P", 20e5, "Q", 0, "Water")
    assert result.heat_W == pytest.approx(heat, rel=1e-3)
    assert result.outlet_quality == pytest.approx(0.9 - heat / 0.03 / latent, abs=1e-3)


def test_isothermal_pressure_drop_and_charge():
    result = rate(enea({"coolant.temperature": AIR}))
    density, viscosity = (props(what, "P", 1.5e5, "T", AIR, "Water") for what in "DV")
    speed, nozzle = 0.014 / density / (360 * 1.58e-3 * 1.4e-3), 0.014 / density / (math.pi * 0.004**2)
    poiseuille = 2 * 14.27 * viscosity * speed * 0.33 / 1.4846e-3**2
    assert result.tube_pressure_drop_Pa == pytest.approx(poiseuille, rel=5e-3)
    assert result.pressure_drop_Pa == pytest.approx(poiseuille + 0.75 * density * (speed**2 + nozzle**2), rel=5e-3)
    volume = 360 * 1.58e-3 * 1.4e-3 * 0.33 + 2 * math.pi * 0.009**2 * 0.357788
    assert result.charge_kg == pytest.approx(density * volume, rel=1e-4)


def test_saturation_follows_the_local_pressure_through_all_three_zones():
    found = profile(load_case(ROOT / "cases" / "car-r134a.toml"))
    inside = [i for i, quality in enumerate(found["quality"]) if quality is not None]
    assert 0 < inside[0] < inside[-1] < len(found["quality"]) - 1
    assert found["temperature_K"][inside[0]] - found["temperature_K"][inside[-1]] > 0.2
    for i in inside:
        assert found["temperature_K"][i] == pytest.approx(
            props("T", "P", found["pressure_Pa"][i], "Q", 0, "R134a"), abs=1e-3
        )


def test_a_blend_condenses_from_its_dew_point_to_its_bubble_point():
    found = profile(enea({"coolant.fluid": "R407C", "coolant.pressure": "18 bar", "coolant.temperature": "70 degC"}))
    inside = [t for t, quality in zip(found["temperature_K"], found["quality"], strict=True) if quality is not None]
    assert [inside[0], inside[-1]] == pytest.approx([props("T", "P", 18e5, "Q", q, "R407C") for q in (1, 0)], abs=0.1)


@pytest.mark.parametrize("method", ["kim-mudawar", "shah", "cavallini"])
def test_results_are_smooth_while_the_front_crosses_segments(method):
    flows = np.linspace(0.0065, 0.009, 60)
    results = [rate(enea(M13 | {"coolant.mass_flow": flow, "reduced.condensation": method})) for flow in flows]
    assert results[-1].condensing_length_m - results[0].condensing_length_m > 3 * 0.33 / 24
    for name in ("outlet_temperature_K", "condensing_length_m", "charge_kg"):
        steps = np.diff([getattr(result, name) for result in results])
        assert np.abs(steps[1:] / steps[:-1] - 1).max() < 0.1


def test_a_dry_wall_needs_more_length_to_desuperheat():
    wet, dry = (rate(enea(M13 | {"reduced.desuperheating": wall})) for wall in ("wet-wall", "dry-wall"))
    assert dry.condensing_length_m > 1.2 * wet.condensing_length_m


def test_still_air_radiates_from_both_faces():
    change = {"air.velocity": 0, "coolant.mass_flow": 0.1}
    black, shiny = (rate(enea(change | {"air.emissivity": value})) for value in (1, 0))
    assert black.heat_W - shiny.heat_W == pytest.approx(2 * 0.33 * 0.3578 * 5.670e-8 * (316.3**4 - AIR**4), rel=0.02)
    assert 2 < shiny.heat_W / (2 * 0.33 * 0.3578 * (316.3 - AIR)) < 8  # the usual range of free convection


def test_warm_air_gives_negative_heat():
    assert rate(enea({"air.temperature": "60 degC"})).heat_W == pytest.approx(-0.014 * 4182 * 16.73, rel=0.05)


def test_each_correlation_out_of_range_warns_once():
    warnings = rate(enea(M13 | {"coolant.mass_flow": 0.001, "tubes.passes": [18, 18]})).warnings
    assert [text.partition(" correlation")[0] for text in warnings] == [
        "Kim and Mudawar's condensation",
        "Kim and Mudawar's friction",
    ]
    assert rate(enea()).warnings == ()


@pytest.mark.parametrize(("celsius", "phase"), [(99.5, "liquid"), (100.5, "vapour")])
def test_near_saturation_the_phase_taken_is_named(celsius, phase):
    case = enea({"coolant.pressure": 101325, "coolant.temperature": celsius + 273.15, "coolant.mass_flow": 0.002})
    assert f"taken as {phase}" in rate(case).warnings[0]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"coolant.pressure": 101325, "coolant.temperature": "99.97 degC"}, "Add coolant.quality"),
        ({"coolant.quality": 1}, "more than 1 K"),
        ({"coolant.quality": 1, "coolant.pressure": "300 bar"}, "no two-phase state"),
        ({"coolant.mass_flow": 30}, "uses up the inlet pressure"),
        (M13 | {"coolant.mass_flow": 0.5}, "uses up the inlet pressure"),
        ({"air.temperature": "-20 degC"}, "freeze"),
        ({"coolant.fluid": "MEG-30%", "coolant.temperature": "130 degC"}, "outside CoolProp's range"),
    ],
)
def test_impossible_states(change, words):
    with pytest.raises(InputError, match=words):
        rate(enea(change))


@pytest.mark.parametrize("flow", [0.695, 0.768])
def test_a_liquid_that_cannot_pass_the_nozzle_is_rated_with_a_warning(flow):
    result = rate(enea({"coolant.mass_flow": flow}))
    assert "uses up the inlet pressure" in result.warnings[-1]
    assert result.outlet_temperature_K == pytest.approx(316.42 - result.heat_W / flow / 4180, abs=0.01)


def test_profile_files(cli, tmp_path):
    _, result, _ = cli("rate", ROOT / "cases" / "car-r134a.toml", "--out", tmp_path, "--json", "--set", "name=$\\oops$")
    rows = list(csv.DictReader((tmp_path / "profile.csv").read_text().splitlines()))
    assert [float(row["position_m"]) for row in (rows[0], rows[-1])] == [0, 2.4]
    assert float(rows[-1]["temperature_K"]) == pytest.approx(result["outlet_temperature_K"], abs=0.01)
    assert all(308.15 < float(row["wall_temperature_K"]) < float(row["temperature_K"]) for row in rows[1:20])
    assert (tmp_path / "profile.png").read_bytes().startswith(b"\x89PNG")
