"""The figures behind a datasheet's face and its pressure-enthalpy chart."""

import numpy as np
import pytest
from conftest import car, enea

from condenser_cfd import rate
from condenser_cfd.properties.backend import coolprop
from condenser_cfd.reduced.drawing import drawing_of
from condenser_cfd.reduced.solution import solve

props = coolprop().PropsSI


def test_a_liquid_is_drawn_on_its_exponential_and_without_a_dome():
    """The air is nearly all of the resistance, so the excess over it decays as exp(-UA x / m cp)."""
    changes = {"coolant.mass_flow": 0.012, "coolant.temperature": 320, "air.temperature": 300, "air.velocity": 0}
    drawn = drawing_of(solve(enea(changes | {"air.conductance": 50, "coolant.liquid_conductivity": 100})))
    (whole,), middles = drawn.passes, np.convolve(drawn.edges, [0.5, 0.5], "valid")
    (lane,) = whole.lanes
    assert lane.temperatures == pytest.approx(300 + 20 * np.exp(-50 * middles / (0.012 * 4179)), abs=0.03)
    enthalpies = props("H", "T", 300 + 20 * np.exp(-50 * np.array(drawn.edges) / (0.012 * 4179)), "P", 1.5e5, "Water")
    assert whole.enthalpies[:-1] == pytest.approx(enthalpies, abs=130)
    assert (lane.tubes, lane.vapour, drawn.dome) == (36, 0, [])


@pytest.mark.parametrize("changes", [{}, {"air.profile": [[1], [2]], "reduced.distribution": "even"}])
def test_the_passes_join_and_give_up_the_ratings_heat(changes):
    passes, rating = drawing_of(solve(case := car(changes))).passes, rate(case)
    assert [sum(lane.tubes for lane in one.lanes) for one in passes] == [15, 11, 7, 5]
    for drawn, rated in zip(passes, rating.passes, strict=True):
        assert 0.045 * (drawn.enthalpies[0] - drawn.enthalpies[-1]) == pytest.approx(rated.heat_W)
        assert drawn.enthalpies[-2] == pytest.approx(drawn.enthalpies[-1], abs=1)
        assert drawn.pressures[-1] == rated.outlet_pressure_Pa
    vapour = [max(lane.vapour for lane in one.lanes) for one in passes]
    assert vapour == pytest.approx([1, 1, 1, rating.condensing_length_m / 0.6 - 3])


def test_the_dome_is_coolprops_from_below_the_outlet_to_near_the_critical_point():
    drawn = drawing_of(solve(car()))
    pressures, liquid, vapour = np.array(drawn.dome).T
    assert [liquid, vapour] == [pytest.approx(props("H", "P", pressures, "Q", q, "R134a"), rel=1e-4) for q in (0, 1)]
    assert pressures[0] == pytest.approx(drawn.passes[-1].pressures[-1] / 3)
    assert pressures[-1] == pytest.approx(props("PCRIT", "R134a"), rel=0.02)
    assert (np.diff(pressures) > 0).all()


def test_the_dome_of_a_gas_cooler_lies_below_it():
    drawn = drawing_of(solve(car({"coolant.fluid": "CO2", "coolant.pressure": "100 bar"})))
    assert drawn.dome[0][0] == pytest.approx(props("PCRIT", "CO2") / 3, rel=0.02)
