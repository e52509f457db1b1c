"""Each warning of the 1-D model comes on the right side of its limit, and with the right figure."""

import math
import re

import pytest
from conftest import M13, car, enea

from condenser_cfd import InputError, check, rate
from condenser_cfd.properties.backend import coolprop

props = coolprop().PropsSI
SHAH, CAVALLINI = ({"reduced.condensation": name} for name in ("shah", "cavallini"))
SATURATED = {"coolant.temperature": None, "coolant.quality": 1}


def said(case):
    return " ".join(rate(case).warnings)


@pytest.mark.parametrize("change", [{}, SHAH, {"coolant.fluid": "R410A", "coolant.pressure": "32 bar"}])
def test_an_ordinary_condenser_has_none(change):
    assert rate(car(change)).warnings == ()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (CAVALLINI, "correlation is used outside its range: diameter in mm 1.096 (fitted 3 to inf)"),
        ({"coolant.mass_flow": 0.01}, "mass flux in kg/m2s 45.91 (fitted 53 to 1403)."),
        (SHAH | {"coolant.mass_flow": 0.004}, "mass flux in kg/m2s 18.37 (fitted 20 to 1400)."),
        ({"coolant.mass_flow": 0.12}, "mass flux in kg/m2s 1653 (fitted 53 to 1403)."),
        ({"coolant.mass_flow": 5e-4}, "mass flux in kg/m2s 2.296 (fitted 4 to 8528)."),
        ({"tubes.height": "0.8 mm", "tubes.passes": [38]}, "diameter in mm 0.3338 (fitted 0.424 to 6.22)."),
        (SHAH | {"tubes.height": "4.6 mm", "tubes.ports": 3}, "diameter in mm 4.418 (fitted 0.1 to 2.8)"),
        ({"coolant.pressure": "38 bar", "coolant.temperature": "120 degC"}, "(fitted 0.04 to 0.91)."),
        ({"air.velocity": 1}, "Chang and Wang's louver heat transfer is used outside its range: louver Re 7"),
        ({"air.velocity": 50}, "(fitted 100 to 3000). Chang's louver friction is used outside"),
        ({"fins.louver_angle": "40 deg"}, "louver angle in degrees 40 (fitted 8 to 35)."),
        ({"fins.louver_pitch": "3.5 mm"}, "louver pitch in mm 3.5 (fitted 0.5 to 3)."),
        ({"fins.per_row": 150}, "fin pitch in mm 4 (fitted 0.5 to 3.3)."),
        ({"fins.height": "25 mm"}, "fin height in mm 25 (fitted 6 to 20)."),
        ({"fins.thickness": "0.2 mm"}, "fin thickness in mm 0.2 (fitted 0.04 to 0.16)."),
        (SATURATED | {"coolant.quality": 0.3, "air.temperature": "60 degC"}, "The air evaporates the coolant"),
        ({"coolant.fluid": "CO2", "coolant.pressure": "80 bar"}, "The coolant is supercritical"),
        ({"coolant.fluid": "R407C", "coolant.pressure": "20 bar"}, "The blend glides by 4.7 K."),
    ],
)  # fmt: skip
def test_ranges(change, words):
    assert words in said(car(change))


def test_slow_still_and_fast_air():
    assert "Below 0.2 m/s" in said(enea({"air.velocity": 0.19}))
    assert said(enea({"air.velocity": 0.2})) == said(enea({"air.velocity": 0, "air.conductance": 50})) == ""
    assert "Still air is a rough estimate" in said(enea({"air.velocity": 0}))
    assert re.search(r"plain-fin .* range: Re 2\d+ \(fitted 0 to 2300\)", said(enea({"air.velocity": 15})))


@pytest.mark.parametrize(("reynolds", "share"), [(2200, None), (2400, "50%"), (3900, "50%"), (4100, None)])
def test_transitional_flow_is_counted_along_the_path(reynolds, share):
    flow = reynolds * props("V", "P", 5e5, "T", 291.19, "Water") / 1.4846e-3 * (2 * 10 * 1.58e-3 * 1.4e-3)
    change = {"coolant.temperature": 291.19, "coolant.pressure": "5 bar", "tubes.passes": [34, 2]}
    warnings = rate(enea(change | {"coolant.mass_flow": flow})).warnings
    assert [f"along {share} of the path" in text for text in warnings] == ([True] if share else [])


def test_vapour_over_a_wet_wall_is_not_counted_as_transitional():
    assert "transitional" not in said(
        enea(M13 | {"coolant.mass_flow": 0.018, "coolant.temperature": "70 degC", "air.velocity": 9})
    )


def test_a_liquid_metal_is_outside_gnielinskis_range_once_it_is_turbulent():
    change = {"coolant.liquid_conductivity": 50, "coolant.pressure": "5 bar", "tubes.passes": [34, 2]}
    assert "(fitted 0.5 to 2000)" in said(enea(change | {"coolant.mass_flow": 0.1}))
    assert "Gnielinski" not in said(enea(change))


@pytest.mark.parametrize(("mach", "words"), [(0.28, ""), (0.33, "Its kinetic energy"), (1.2, "That cannot be")])
def test_fast_vapour_in_the_inlet_nozzle(mach, words):
    density = props("D", "P", 1.83e5, "T", 319.7, "R245fa")
    diameter = math.sqrt(0.006 / (mach * math.sqrt(1.83e5 * density)) * 4 / math.pi)
    text = said(enea(M13 | {"headers.nozzle_diameter": diameter}))
    assert (f"about Mach {mach:.1f} in the inlet nozzle. {words}" in text) == bool(words)


def test_fast_vapour_in_a_pass():
    change = {"coolant.fluid": "Nitrogen", "coolant.pressure": "3 bar", "coolant.mass_flow": 0.007}
    assert "in pass 2. Its kinetic" in said(
        enea(change | {"tubes.passes": [35, 1], "tubes.length": "33 mm", "fins.per_row": 30})
    )


def test_a_wall_below_the_melting_point():
    change = {"coolant.mass_flow": 0.3, "coolant.temperature": "6 degC", "air.conductance": 600}
    assert "may freeze on it" in said(enea(change | {"air.temperature": "-20 degC"}))
    assert said(enea(change | {"air.temperature": "1 degC"})) == ""


@pytest.mark.parametrize(
    ("above", "words"),
    [
        (0.9, "0.90 K from saturation (55.23 degC), and was taken as vapour"),
        (-0.02, "0.02 K from saturation (55.23 degC), and was taken as liquid"),
        (1.1, None),
        (-1.1, None),
    ],
)
def test_an_inlet_near_saturation(above, words):
    warnings = check(car({"coolant.temperature": props("T", "P", 15e5, "Q", 0, "R134a") + above})).warnings
    assert [words in text for text in warnings] == ([True] if words else [])


@pytest.mark.parametrize("quality", [0, 0.3, 0.8, 1])
def test_a_blends_inlet_from_its_quality(quality):
    blend = {"coolant.fluid": "R407C", "coolant.pressure": "20 bar", "coolant.quality": quality}
    bubble, dew = (props("T", "P", 20e5, "Q", q, "R407C") for q in (0, 1))
    expected = bubble + quality * (dew - bubble)
    described = check(car(blend | {"coolant.temperature": expected + 0.9}))
    assert (described.inlet_phase, described.inlet_temperature_K) == ("two-phase", pytest.approx(expected, abs=1e-3))
    assert described.saturation_temperature_K == pytest.approx(dew, abs=1e-3)
    with pytest.raises(InputError, match=f"is at {expected - 273.15:.2f} degC, .* the {expected - 274.25:.2f} degC"):
        check(car(blend | {"coolant.temperature": expected - 1.1}))
    with pytest.raises(InputError, match=f"{bubble - 273.15:.2f} to {dew - 273.15:.2f} degC"):
        check(car(blend | {"coolant.temperature": expected, "coolant.quality": None}))


def test_a_solution_that_may_boil_and_constants_from_the_case():
    glycol = {"coolant.fluid": "MEG-30%", "coolant.temperature": "90 degC"}
    assert "Water would boil" in said(enea(glycol | {"coolant.pressure": "0.6 bar"}))
    assert said(enea(glycol)) == ""
    assert "constants from the case: liquid_viscosity." in said(enea({"coolant.liquid_viscosity": 1e-3}))


def test_a_flow_that_cannot_pass_the_outlet_nozzle():
    with pytest.raises(InputError, match="in the outlet nozzle"):
        rate(car({"headers.nozzle_diameter": "1 mm", "air.velocity": 1}))
    result = rate(enea({"coolant.mass_flow": 0.768}))
    nozzle = 0.75 * (0.768 / (math.pi * 0.004**2)) ** 2 / 991.6
    assert f"takes {nozzle / 1e5:.3g} bar, and {1.5 - (result.pressure_drop_Pa - nozzle) / 1e5:.3g} bar" in said(
        enea({"coolant.mass_flow": 0.768})
    )


def test_derived_geometry():
    found, width = check(car({"tubes.rows": 2})).to_dict(), 12.1e-3 / 12
    length, gap = 2 * 38 * 12 * 0.6, 1.25e-3 - 8e-5
    expected = {
        "core_height_m": 38 * 1.8e-3 + 39 * 8e-3,
        "coolant_area_m2": length * 2 * (width + 1.2e-3),
        "port_volume_m3": length * width * 1.2e-3,
        "fin_gap_m": gap,
        "air_area_m2": 2 * 480 * 2 * 0.016 * (39 * 8e-3 + 38 * gap),
    }
    assert {key: found[key] for key in expected} == pytest.approx(expected)
    assert found["mass_flux_kg_per_m2s"] == pytest.approx([0.045 / (n * 12.1e-3 * 1.2e-3) for n in (15, 11, 7, 5)])


@pytest.mark.parametrize(
    ("method", "ranges"),
    [
        ("kim-mudawar", ["0.424 to 6.22", "53 to 1403", "0.04 to 0.91"]),
        ("shah", ["0.1 to 2.8", "20 to 1400", "0.0055 to 0.94"]),
        ("cavallini", ["3 to inf"]),
    ],
)
def test_every_fitted_range_is_the_published_one(method, ranges):
    change = {
        "coolant.fluid": "Ethanol",
        "coolant.pressure": "0.2 bar",
        "coolant.mass_flow": 2e-6,
        "air.velocity": 0.01,
    }
    change |= {"reduced.condensation": method, "tubes.height": "0.63 mm", "tubes.length": 0.002, "fins.per_row": 2}
    found = [re.findall(r"fitted ([^)]+)", text) for text in rate(car(change)).warnings if "Chang" not in text]
    assert [one for one in found if one] == [ranges, ["0.0695 to 6.22", "4 to 8528", "0.0052 to 0.91"]]


def test_the_end_of_a_fitted_range_is_inside_it():
    for angle, warned in (("35 deg", False), ("35.001 deg", True), ("8 deg", False), ("7.999 deg", True)):
        assert any("louver angle" in text for text in rate(car({"fins.louver_angle": angle})).warnings) == warned


def test_the_louvers_fitted_ranges():
    change = {"fins.louver_pitch": "4 mm", "fins.louver_angle": "40 deg", "fins.per_row": 100, "fins.height": "25 mm"}
    text = rate(car(change | {"fins.thickness": "0.2 mm", "air.velocity": 14})).warnings[0]
    assert re.findall(r"([\d.]+) \(fitted ([^)]+)", text)[1:] == [
        ("40", "8 to 35"),
        ("4", "0.5 to 3"),
        ("6", "0.5 to 3.3"),
        ("25", "6 to 20"),
        ("0.2", "0.04 to 0.16"),
    ]


@pytest.mark.parametrize(("celsius", "warned"), [(27.5, True), (28.5, False)])
def test_a_wall_below_the_airs_dew_point(celsius, warned):
    """Air at 35 degC and 68 % has its dew point at 28.2 degC."""
    change = {"coolant.fluid": "Water", "coolant.temperature": f"{celsius} degC", "air.relative_humidity": 0.68}
    assert ("water condenses below 28.2 degC" in said(car(change | {"air.velocity": 0.5}))) == warned


@pytest.mark.parametrize(("bar", "warned"), [(69.8, False), (70.4, True), (74, False)])
def test_near_the_critical_pressure(bar, warned):
    change = {
        "coolant.fluid": "CO2",
        "coolant.pressure": bar * 1e5,
        "air.temperature": "15 degC",
        "reduced.segments": 4,
    }
    assert ("within 5% of its critical" in said(car(change))) == warned


def test_a_liquid_is_not_warned_of_its_vapours_estimates():
    (text,) = [one for one in rate(enea({"coolant.fluid": "perfluorohexane"})).warnings if "estimated" in one]
    assert ("liquid_viscosity" in text, "vapour" in text, "tension" in text) == (True, False, False)
