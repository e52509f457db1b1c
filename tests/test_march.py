"""The march's own error, where each of its limits on a step is the one that matters."""

import numpy as np
import pytest
from conftest import M13, enea

from condenser_cfd import rate
from condenser_cfd.properties.backend import coolprop
from condenser_cfd.reduced import marcher
from condenser_cfd.reduced.solution import solve

props = coolprop().PropsSI
SATURATED = {"coolant.temperature": None, "coolant.quality": 1}
IDEAL_AIR = {"air.conductance": 1e5, "air.velocity": 0}
OIL = {"coolant.fluid": "INCOMP::T66", "coolant.temperature": "250 degC", "coolant.pressure": "5 bar"}
CO2 = {"coolant.fluid": "CO2", "coolant.pressure": "80 bar", "coolant.temperature": "110 degC"}
BLEND = {"coolant.fluid": "R407C", "coolant.pressure": "10 bar", "air.temperature": "20 degC", **SATURATED}
HARD = {
    "cools at once": OIL | {"coolant.mass_flow": 0.001},
    "cools far": OIL | {"coolant.mass_flow": 0.03},
    "is heated": OIL | {"coolant.temperature": "20 degC", "air.temperature": "200 degC", "coolant.mass_flow": 0.004},
    "all entry": IDEAL_AIR | {"coolant.mass_flow": 0.3},
    "supercritical": CO2 | {"coolant.mass_flow": 0.01},
    "condenses at once": M13 | {"coolant.mass_flow": 3e-4},
    "wets its wall": M13 | IDEAL_AIR | {"coolant.temperature": "150 degC", "coolant.mass_flow": 0.02},
    "evaporates": M13 | SATURATED | {"coolant.quality": 0, "air.temperature": "60 degC"},
    "glides to the air": BLEND | {"coolant.mass_flow": 3e-4},
}


def steps_of(name):
    """Each with the state that enters it."""
    (marched,) = solve(enea(HARD[name])).passes
    return list(zip([marched.inlet, *(step.leaving for step in marched.steps)], marched.steps, strict=False))


@pytest.mark.parametrize("name", HARD)
def test_the_default_segments_are_enough(name):
    usual, exact = (rate(enea(HARD[name] | {"reduced.segments": segments})) for segments in (24, 192))
    assert usual.heat_W == pytest.approx(exact.heat_W, rel=2e-3)
    assert usual.charge_kg == pytest.approx(exact.charge_kg, rel=2e-3)
    assert usual.tube_pressure_drop_Pa == pytest.approx(exact.tube_pressure_drop_Pa, rel=0.02)
    assert len(steps_of(name)) < 250


# The limits are those of docs/reduced-model.md. Each must hold, and be reached, or the march wastes steps.
@pytest.mark.parametrize(("name", "care"), [("cools at once", 3), ("is heated", 3), ("condenses at once", 1)])
def test_a_step_in_one_phase_goes_part_of_the_way_to_the_air(name, care):
    shares = [
        abs(step.leaving.temperature - state.temperature)
        / min(max(abs(state.temperature - step.air_temperature) / 4, 0.02), 5)
        for state, step in steps_of(name)
        if state.phase == "liquid"
    ]
    assert max(shares) < 2 / care  # the heat flow changes fast within the first steps
    assert np.percentile(shares, 75) == pytest.approx(1 / care, rel=0.1)


def test_steps_grow_from_the_inlet():
    lengths = [step.length for _, step in steps_of("all entry")[:3]]
    assert lengths == pytest.approx(0.33 / 2400 * np.array([1, 1, 1.5]))


@pytest.mark.parametrize("name", ["condenses at once", "evaporates"])
def test_a_step_in_two_phases_changes_the_quality_little_and_least_at_the_ends(name):
    shares = [
        24 * abs(step.leaving.quality - x) / min(0.01 + 4 * x, 0.1 + 4 * (1 - x), 1)
        for state, step in steps_of(name)
        if (x := state.quality) is not None and step.leaving.quality is not None
    ]
    assert max(shares) < 2
    assert np.median(shares[:5]) == pytest.approx(1, abs=0.15)
    assert np.median(shares[-4:]) == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize("name", ["condenses at once", "wets its wall", "evaporates"])
def test_a_step_ends_just_past_a_phase_boundary(name):
    crossings = [step.leaving for state, step in steps_of(name) if state.phase != step.leaving.phase]
    assert crossings
    for state in crossings:
        past = min(abs(state.enthalpy - side.enthalpy) for side in state.saturation[:2])
        assert past < 2.5e-4 * state.saturation.latent_heat


def test_a_step_loses_little_pressure():
    change = {"coolant.fluid": "Nitrogen", "coolant.pressure": "3 bar", "coolant.mass_flow": 0.15, "air.velocity": 0}
    (marched,) = solve(enea(change)).passes
    assert max(step.local.friction * step.length / step.state.pressure for step in marched.steps) == pytest.approx(
        1 / 240, rel=0.02
    )


def test_a_blend_follows_its_glide_exactly_on_any_grid():
    """With no other resistance, its distance from the air decays as exp(-UA glide / (m latent heat))."""
    change = BLEND | {"coolant.liquid_conductivity": 100, "tubes.conductivity": 5000, "air.velocity": 0}
    result = rate(enea(change | {"coolant.mass_flow": 1e-4, "air.conductance": 20, "reduced.segments": 4}))
    (bubble, dew), (liquid, vapour) = ([props(what, "P", 1e6, "Q", q, "R407C") for q in (0, 1)] for what in "TH")
    left = (dew - 293.15) * np.exp(-20 * (dew - bubble) / (1e-4 * (vapour - liquid)))
    assert result.outlet_temperature_K - 293.15 == pytest.approx(left, abs=2e-4)


@pytest.mark.parametrize("quality", [1e-7, 0.3, 1])
def test_the_vapour_ends_where_its_latent_heat_is_gone(quality):
    """Behind a wall at one temperature, the heat is even along the tube."""
    change = (
        M13 | SATURATED | {"coolant.quality": quality, "coolant.liquid_conductivity": 100, "tubes.conductivity": 5000}
    )
    result = rate(enea(change | {"air.velocity": 0, "air.conductance": 200}))
    latent = props("H", "P", 1.83e5, "Q", 1, "R245fa") - props("H", "P", 1.83e5, "Q", 0, "R245fa")
    flux = 200 / 0.33 * (props("T", "P", 1.83e5, "Q", 0, "R245fa") - 293.82)
    assert result.condensing_length_m == pytest.approx(0.006 * quality * latent / flux, rel=3e-3, abs=2e-5)


def test_more_steps_than_there_was_room_for(monkeypatch):
    usual = rate(enea(M13))
    monkeypatch.setattr(marcher, "_USUAL_STEPS", 1)
    assert rate(enea(M13)) == usual


def test_vapour_that_outlasts_its_tube_condenses_along_all_of_it():
    (only,) = solve(enea(M13 | {"coolant.mass_flow": 0.03})).passes
    assert only.outlet.phase == "two-phase"
    assert only.condensing_length == pytest.approx(0.33)
