"""Input as the trade writes it. Each spelling must equal its twin in plain SI, from the units' definitions."""

import math
import re

import pytest
from conftest import ROOT, car, enea
from hypothesis import given
from hypothesis import strategies as st

from condenser_cfd import InputError, check, load_case, rate, size, sweep
from condenser_cfd.case.results import result_kind
from condenser_cfd.properties.backend import coolprop
from condenser_cfd.properties.fluid import moist_air

CAR, OUTDOOR = (ROOT / "cases" / f"{name}.toml" for name in ("car-r134a", "outdoor-r454b"))
INCH, FOOT, POUND, ATMOSPHERE = 0.0254, 0.3048, 0.45359237, 101325.0
PSI, GALLON, BTU_PER_HOUR = POUND * 9.80665 / INCH**2, 231 * INCH**3, 1055.056 / 3600
CAR_FACE = 0.6 * (38 * 0.0018 + 39 * 0.008)
SPELLINGS = [
    ("coolant.pressure", "220 psia", 220 * PSI),
    ("coolant.pressure", "200 psig", 200 * PSI + ATMOSPHERE),
    ("coolant.pressure", "200 psi (g)", 200 * PSI + ATMOSPHERE),
    ("coolant.pressure", "14 barg", 14e5 + ATMOSPHERE),
    ("coolant.pressure", "15 bara", 15e5),
    ("coolant.pressure", "1400 kPa(g)", 14e5 + ATMOSPHERE),
    ("coolant.pressure", "1.4 MPag", 14e5 + ATMOSPHERE),
    ("coolant.pressure", "15 kg/cm2", 15 * 98066.5),
    ("coolant.mass_flow", "400 lbm/h", 400 * POUND / 3600),
    ("coolant.mass_flow", "7 lb/min", 7 * POUND / 60),
    ("coolant.temperature", "176 F", 353.15),
    ("air.velocity", "500 fpm", 500 * FOOT / 60),
    ("air.velocity", "500 ft/min", 500 * FOOT / 60),
    ("air.pressure", "29.92 inHg", 29.92 * 3386.389),
    ("fins.thickness", "3 mil", 0.003 * INCH),
    ("fins.height", "5/16 in", 5 / 16 * INCH),
    ("fins.height", '5/16"', 5 / 16 * INCH),
    ("tubes.length", "25 1/2 in", 25.5 * INCH),
    ("tubes.length", "25½ inches", 25.5 * INCH),
    ("tubes.conductivity", "100 Btu/hr-ft-F", 100 * BTU_PER_HOUR / FOOT * 1.8),
    ("air.conductance", "1000 Btu/h/degF", 1000 * BTU_PER_HOUR * 1.8),
    ("coolant.liquid_viscosity", "0.16 cP", 1.6e-4),
    ("coolant.liquid_viscosity", "0.16 mPa-s", 1.6e-4),
    ("air.pressure", "29.92 in Hg", 29.92 * 3386.389),
    ("air.temperature", "300 Kelvin", 300),
    ("air.relative_humidity", "40 % RH", 0.4),
]


def held(case, key):
    section, name = key.split(".")
    return getattr(getattr(case, section), name)


@pytest.mark.parametrize(("key", "written", "si"), SPELLINGS)
def test_a_spelling_equals_its_twin_in_any_letter_case(key, written, si):
    for text in (written, written.upper(), written.lower()):
        assert held(car({key: text}), key) == pytest.approx(si, rel=1e-6), text


@pytest.mark.parametrize(
    ("key", "written", "si"),
    [
        ("heat_W", "36 MBH", 36e3 * BTU_PER_HOUR),
        ("heat_W", "3 ton", 36e3 * BTU_PER_HOUR),
        ("heat_W", "3 TR", 36e3 * BTU_PER_HOUR),
        ("air_pressure_drop_Pa", "0.5 inH2O", 124.54),
        ("air_pressure_drop_Pa", "0.5 in. w.g.", 124.54),
        ("pressure_drop_Pa", "3 psid", 3 * PSI),
        ("subcooling_K", "9 degF", 5),
        ("subcooling_K", "9 delta_degF", 5),
        ("subcooling_K", "5 °C", 5),
        ("charge_kg", "12 oz", 0.75 * POUND),
    ],
)
def test_the_units_of_targets_and_measurements(key, written, si):
    assert result_kind(key).read(written) == pytest.approx(si, rel=1e-4)


@pytest.mark.parametrize(("written", "volume"), [("2 gpm", 2 * GALLON / 60), ("6 LPM", 1e-4), ("0.36 m3/h", 1e-4)])
def test_a_liquids_flow_by_volume(written, volume):
    case = enea({"coolant.mass_flow": written, "coolant.temperature": "20 degC"})
    assert case.coolant.mass_flow == pytest.approx(volume * 998.23, rel=1e-4)


def test_a_volume_stays_a_volume_as_the_state_varies(tmp_path):
    case, hot = enea({"coolant.mass_flow": "6 l/min"}), {"coolant.temperature": "80 degC"}
    twin = rate(enea(hot | {"coolant.mass_flow": 1e-4 * 971.81}))
    assert sweep(case, tmp_path, vary=hot).columns["reduced.heat_W"] == pytest.approx([twin.heat_W], rel=1e-5)
    assert load_case(case, {"coolant.mass_flow": 0.02}).coolant.mass_flow == 0.02
    sized = size(load_case(case, hot), "coolant.mass_flow", "heat", twin.heat_W, between=("1 gpm", "2 gpm"))
    assert sized.value == pytest.approx(0.097181, rel=1e-4)


def test_a_key_in_other_terms_is_not_dropped_or_left_assumed(cli, tmp_path):
    assert "air.velocity" not in enea({"air.flow": "700 cfm"}).assumed
    status, _, err = cli("sweep", CAR, "--vary", "air.velocity=1,2", "--set", "air.flow=900 cfm", "--out", tmp_path)
    assert (status, "also set" in err) == (2, True)
    (tmp_path / "a.csv").write_text("coolant.pressure [bar],measured.heat\n15,8000\n16,8100\n")
    status, _, err = cli("compare", CAR, tmp_path / "a.csv", "--fit", "coolant.saturation_temperature")
    assert (status, "column coolant.pressure" in err) == (2, True)


def test_a_bare_flow_in_text_is_a_mass():
    assert enea({"coolant.mass_flow": "0.03"}).coolant.mass_flow == 0.03


def test_gauge_is_above_the_cases_own_air_and_follows_it():
    high = car({"coolant.pressure": "14 barg", "air.pressure": "0.8 bar"})
    assert high.coolant.pressure == pytest.approx(14.8e5)
    assert load_case(high, {"air.pressure": "0.7 bar"}).coolant.pressure == pytest.approx(14.7e5)
    with pytest.raises(InputError, match=r"air\.pressure.*gauge"):
        car({"air.pressure": "0 psig"})


@given(st.floats(1, 400), st.sampled_from([("psi", PSI), ("kPa", 1e3), ("mbar", 100.0)]))
def test_gauge_and_absolute_differ_by_the_atmosphere(number, unit):
    changes = {"coolant.pressure": f"{number!r} {unit[0]}g"}
    assert car(changes).coolant.pressure == pytest.approx(number * unit[1] + ATMOSPHERE)


def saturated(what, *state):
    return coolprop().PropsSI(what, *state, "R134a")


@pytest.mark.parametrize(
    ("trade", "plain"),
    [
        (
            {"coolant.saturation_temperature": "55 degC", "coolant.superheat": "18 degF"},
            {"coolant.pressure": saturated("P", "T", 328.15, "Q", 1), "coolant.temperature": 338.15},
        ),
        (
            {"coolant.pressure": None, "coolant.temperature": "55 degC", "coolant.quality": 0.9},
            {
                "coolant.pressure": saturated("P", "T", 328.15, "Q", 1),
                "coolant.temperature": None,
                "coolant.quality": 0.9,
            },
        ),
        ({"coolant.superheat": 0}, {"coolant.temperature": None, "coolant.quality": 1}),
        ({"air.flow": "1500 cfm"}, {"air.velocity": 1500 * FOOT**3 / 60 / CAR_FACE}),
        (
            {"air.flow": "0.9 kg/s", "air.temperature": 308.15},
            {"air.velocity": 0.9 / 1.14579 / CAR_FACE, "air.temperature": 308.15},
        ),
        ({"fins.pitch": "1.2 mm"}, {"fins.per_row": 500}),
        ({"fins.pitch": "20 fpi", "tubes.length": "25 in"}, {"fins.per_row": 500, "tubes.length": 0.635}),
        ({"tubes.ports": 1, "tubes.web": None}, {"tubes.ports": 1}),
    ],
)
def test_another_way_to_say_it_rates_the_same(trade, plain):
    case, twin = car(trade), rate(car(plain))
    assert (rate(case).heat_W, rate(case).pressure_drop_Pa) == pytest.approx(
        (twin.heat_W, twin.pressure_drop_Pa), rel=2e-5
    )
    assert load_case(case.to_dict()) == case


def test_a_blends_saturation_temperature_is_its_dew_point():
    case = car({"coolant.fluid": "R407C", "coolant.saturation_temperature": "50 degC", "coolant.superheat": "10 K"})
    assert case.coolant.pressure == pytest.approx(coolprop().PropsSI("P", "T", 323.15, "Q", 1, "R407C"), rel=1e-5)
    assert case.coolant.temperature == pytest.approx(333.15, abs=1e-3)


def test_a_pitch_is_not_rounded_to_a_count():
    assert check(car({"fins.pitch": "1.3 mm"})).fin_pitch_m == pytest.approx(1.3e-3, rel=1e-12)


def test_humid_air_against_ideal_gases():
    """At 35 degC water's vapour pressure is 5629 Pa; its vapour has 0.622 of air's molar mass, and 1.87 kJ/kg/K."""
    dry, wet, moles = moist_air(ATMOSPHERE, 308.15, None), moist_air(ATMOSPHERE, 308.15, 0.8), 0.8 * 5629 / ATMOSPHERE
    water = 0.622 * moles / (1 - 0.378 * moles)
    assert wet.density / dry.density == pytest.approx(1 - 0.378 * moles, rel=3e-4)
    assert wet.heat_capacity == pytest.approx((1 - water) * dry.heat_capacity + water * 1870, rel=2e-3)
    rating = rate(case := car({"air.relative_humidity": "80 %", "air.temperature": 308.15}))
    capacity = wet.density * wet.heat_capacity * case.air.velocity * CAR_FACE
    assert rating.air_outlet_temperature_K - 308.15 == pytest.approx(rating.heat_W / capacity, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"air.flow": "1 m3/s", "air.velocity": 2}, "air.velocity, air.flow"),
        ({"fins.pitch": "1 mm", "fins.per_row": 500}, "fins.per_row, fins.pitch"),
        ({"coolant.saturation_temperature": "50 degC", "coolant.pressure": "9 bar"}, "Keep one"),
        ({"coolant.superheat": "5 K", "coolant.temperature": "90 degC"}, "Keep one"),
        ({"coolant.saturation_temperature": "120 degC"}, "coolant.saturation_temperature: R134a does not condense"),
        ({"coolant.gauge_pressure": "200 psia"}, "this one is gauge"),
        ({"coolant.pressure": "-20 psig"}, "vacuum"),
        ({"coolant.pressure": "60 bar", "coolant.superheat": "5 K"}, "no dew point"),
        ({"air.relative_humidity": 50}, "50 %"),
        ({"air.flow": "900 m3/s"}, "air.flow: is"),
        ({"fins.pitch": "0 fpi"}, "fins.pitch"),
        ({"tubes.web": None}, "tubes.web: missing"),
    ],
)
def test_what_contradicts_itself_is_refused_by_its_keys(changes, words):
    with pytest.raises(InputError, match=re.escape(words)):
        check(car(changes))


def test_sizing_a_length_warns_unless_the_pitch_is_held(tmp_path):
    packed = size(car(), "tubes.length", "subcooling", "3 K")
    kept = size(car({"fins.pitch": check(car()).fin_pitch_m}), "tubes.length", "subcooling", "3 K")
    assert any("pitch changes" in text for text in packed.warnings)
    assert not kept.warnings
    assert packed.value < kept.value < 0.6
    assert "pitch changes" in sweep(car(), tmp_path, vary={"tubes.length": "0.6,0.7"}).warnings[0]


def test_the_example_is_its_twin_in_si():
    face = 60 * INCH**2 * (64 * 0.051 + 65 * 5 / 16)
    case = load_case(OUTDOOR)
    assert case.air.velocity == pytest.approx(3000 * FOOT**3 / 60 / face)
    assert (case.fins.per_row, case.coolant.temperature) == pytest.approx((60 * 21, (161 + 459.67) / 1.8))
    assert math.isclose(check(case).saturation_temperature_K, (116 + 459.67) / 1.8, abs_tol=1e-3)


def test_us_units_are_printed_and_files_stay_si(cli, tmp_path):
    rating = rate(load_case(OUTDOOR))
    _, out, _ = cli("rate", OUTDOOR, "--units", "US", "--out", tmp_path)
    for text in (
        f"{rating.outlet_temperature_K * 1.8 - 459.67:.2f} degF",
        f"{rating.subcooling_K * 1.8:.2f} degF",
        f"{rating.heat_W / BTU_PER_HOUR:.0f} Btu/h",
        f"{rating.pressure_drop_Pa / PSI:.3f} psi",
        f"{rating.air_pressure_drop_Pa / 249.089:.5f} inH2O",
        f"{rating.charge_kg / POUND:.4f} lb",
    ):
        assert text in out
    assert cli("rate", OUTDOOR, "--units", "us", "--json")[1]["heat_W"] == rating.heat_W
    assert "temperature_K" in (tmp_path / "profile.csv").read_text()
    assert "degC" in cli("rate", OUTDOOR)[1]
    assert (
        "psia"
        in cli("size", OUTDOOR, "--vary", "coolant.pressure", "--target", "subcooling=10 degF", "--units", "us")[1]
    )
