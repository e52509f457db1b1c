"""What the 1-D model's tables and charts hold."""

import math

import numpy as np
import pytest
from conftest import ROOT, enea

from condenser_cfd import check, load_case, profile, rate
from condenser_cfd.reduced.across import tube_chart, tube_columns
from condenser_cfd.reduced.profile import profile_chart
from condenser_cfd.reduced.rating import FIGURES

CAR = ROOT / "cases" / "car-r134a.toml"


def test_the_profile_adds_up_to_the_rating():
    case = load_case(CAR)
    columns, rating = profile(case), rate(case)
    for number, whole in enumerate(rating.passes, 1):
        own = {
            key: np.array(values, dtype=float)[np.array(columns["pass"]) == number] for key, values in columns.items()
        }
        assert own["position_m"][[0, -1]] == pytest.approx([0.6 * (number - 1), 0.6 * number])
        edges = [own["position_m"][0]]
        for middle in own["position_m"][1:-1]:
            edges.append(2 * middle - edges[-1])
        assert edges[-1] == pytest.approx(0.6 * number)
        area = np.diff(edges) * whole.tubes * 12 * 2 * (1.2e-3 + (16e-3 - 13 * 3e-4) / 12)
        assert own["heat_flux_W_per_m2"][1:-1] @ area == pytest.approx(whole.heat_W, rel=1e-3)
        assert own["pressure_Pa"][-1] == whole.outlet_pressure_Pa
    assert (columns["void_fraction"][0], columns["void_fraction"][-1]) == (1, 0)


def test_the_profiles_chart():
    columns = profile(load_case(CAR))
    temperature, vapour, pressure, coefficient = panels = profile_chart(columns).panels
    assert [(panel.x_range, panel.marks) for panel in panels] == [((0, 2400), pytest.approx([600, 1200, 1800]))] * 4
    assert [bool(panel.x_label) for panel in panels] == [False, False, False, True]
    assert (temperature.series[0].y[0], pressure.series[0].y[0]) == pytest.approx((80, 1500), abs=0.5)
    assert (math.isnan(vapour.series[0].y[0]), coefficient.y_range) == (True, (0, None))
    assert len(profile_chart(profile(enea())).panels) == 3


@pytest.mark.parametrize("rows", [1, 2])
def test_the_tubes_table_and_chart(rows):
    case = enea({"tubes.count": 5, "tubes.passes": [3, 2], "tubes.rows": rows, "air.profile": [[1], [3]]})
    columns, (flows, temperatures) = tube_columns(case, rating := rate(case)), tube_chart(case, rating).panels
    assert (columns["row"], columns["tube"]) == (([1] * 5 + [2] * 5)[: 5 * rows], [1, 2, 3, 4, 5] * rows)
    assert columns["pass"] == [2, 2, 1, 1, 1, 4, 4, 3, 3, 3][: 5 * rows]
    assert columns["even_fraction"] == [1 / 2, 1 / 2, 1 / 3, 1 / 3, 1 / 3] * rows
    assert [series.label for series in flows.series] == (["row 1", "row 2"] if rows > 1 else [""])
    assert (list(flows.series[-1].x), flows.x_range, flows.marks) == ([1, 2, 3, 4, 5], (0, 6), [2.5])
    assert flows.series[-1].y == pytest.approx(np.array([200, 200, 300, 300, 300]) * rating.tube_flow_fractions[-5:])
    assert temperatures.series[-1].y == pytest.approx(np.array(rating.tube_outlet_temperatures_K[-5:]) - 273.15)


def test_the_description_by_hand():
    found, width, pitch = (
        check(case := load_case(CAR, {"tubes.rows": 2})),
        (16e-3 - 13 * 3e-4) / 12,
        0.6 / case.fins.per_row,
    )
    ports, gap = 2 * 38 * 12 * 0.6, pitch - case.fins.thickness
    assert (found.coolant_area_m2, found.port_volume_m3) == pytest.approx(
        (ports * 2 * (width + 1.2e-3), ports * width * 1.2e-3)
    )
    assert found.air_area_m2 == pytest.approx(2 * 0.6 / pitch * 2 * 0.016 * (39 * 0.008 + 38 * gap))
    assert found.mass_flux_kg_per_m2s == pytest.approx([0.045 / (n * 12 * width * 1.2e-3) for n in (15, 11, 7, 5)])


def test_a_study_can_aim_at_the_numbers_of_a_rating_but_not_at_its_balance():
    assert {"heat_W", "subcooling_K", "charge_kg"} <= set(FIGURES)
    assert not {"energy_imbalance", "outlet_phase", "colburn_j"} & set(FIGURES)
