import math

import pytest
from conftest import ENEA, M13, enea

from condenser_cfd import InputError, load_case, rate, size


@pytest.mark.parametrize(
    ("change", "key", "target", "text", "si"),
    [
        ({}, "air.velocity", "outlet_temperature", "22 degC", 295.15),
        ({}, "coolant.mass_flow", "heat_W", "3 kW", 3000),
        ({}, "coolant.temperature", "heat", "-200 W", -200),
        ({"air.velocity": 0}, "air.velocity", "heat", 1000, 1000),
        (M13, "air.conductance", "outlet_quality", 0.3, 0.3),
        (M13, "tubes.length", "subcooling", "5 degC", 5),
    ],
)
def test_the_answer_gives_the_target_when_rated(change, key, target, text, si):
    found = size(enea(change), key, target, text)
    assert getattr(rate(enea(change | {key: found.value})), found.target) == pytest.approx(si, rel=1e-6)


def test_against_the_closed_form():
    ideal = enea({"air.velocity": 0, "coolant.liquid_conductivity": 100, "tubes.conductivity": 5000})
    found = size(ideal, "air.conductance", "outlet_temperature", "30 degC")
    assert found.value == pytest.approx(0.014 * 4179.5 * math.log(25.23 / 11.96), rel=1e-3)


def test_a_count_is_the_least_that_meets_the_duty(cli):
    status, found, _ = cli("size", ENEA, "--vary", "fins.per_row", "--target", "outlet_temperature=20 degC", "--json")
    fewer, enough = (rate(enea({"fins.per_row": found["value"] - n})).outlet_temperature_K for n in (1, 0))
    assert status == 0
    assert enough == found["achieved"] <= 293.15 < fewer


def test_passes_follow_the_tube_count():
    case = enea({"tubes.passes": [24, 12]})
    count = size(case, "tubes.count", "heat", 1200).value
    assert (
        rate(
            load_case(case, {"tubes.count": count, "tubes.passes": [count - round(count / 3), round(count / 3)]})
        ).heat_W
        >= 1200
    )


def test_an_unreachable_target_says_what_can_be_reached():
    with pytest.raises(InputError, match=r"cannot be reached\. From 1 m/s to 5 m/s") as error:
        size(enea(), "air.velocity", "heat", "5 kW", between=("1 m/s", "5 m/s"))
    assert f"{rate(enea({'air.velocity': 5})).heat_W:.5g} W" in str(error.value)


@pytest.mark.parametrize(
    ("key", "target", "words"),
    [
        ("air.velocty", "heat=1", "Did you mean air.velocity?"),
        ("coolant.fluid", "heat=1", "not a number"),
        ("air.velocity", "haet=1", "Did you mean heat?"),
        ("air.velocity", "outlet_temperature=25", "25 degC"),
        ("air.velocity", "subcooling=5 K", "has no subcooling"),
    ],
)
def test_bad_requests(cli, key, target, words):
    status, _, err = cli("size", ENEA, "--vary", key, "--target", target)
    assert status == 2
    assert words in err
