"""Each tube with a flow of its own."""

import math
import re

import numpy as np
import pytest
from conftest import M13, ROOT, car, enea
from fluids.friction import friction_factor
from hypothesis import given, settings
from hypothesis import strategies as st

from condenser_cfd import load_case, rate
from condenser_cfd.circuit import network
from condenser_cfd.circuit.headers import Header
from condenser_cfd.properties.backend import coolprop
from condenser_cfd.properties.fluid import fluid
from condenser_cfd.properties.states import homogeneous_volume
from condenser_cfd.reduced.airside import crossing, passages
from condenser_cfd.reduced.marcher import Marcher
from condenser_cfd.reduced.rating import summarise
from condenser_cfd.reduced.solution import solve

NETWORK, FLAT = {"reduced.distribution": "network"}, {"reduced.gravity": 0}
WIDE, LEVEL = {"headers.outer_diameter": "300 mm"}, {"air.profile": [[2, 2], [2, 2]]}
EVEN = {"reduced.distribution": "even", "reduced.segments": 8}
ISOTHERMAL = {"coolant.temperature": 291.19, "coolant.pressure": "40 bar", "reduced.segments": 4}


def said(rating):
    return " ".join(rating.warnings)


@pytest.mark.parametrize(("make", "changes"), [(car, {}), (car, {"tubes.rows": 2} | FLAT), (enea, FLAT)])
def test_a_level_profile_and_wide_headers_give_the_even_answer(make, changes):
    changes = changes | {"reduced.segments": 8}
    even, level = (rate(make(WIDE | changes | more)) for more in ({}, LEVEL))
    for key in ("heat_W", "pressure_drop_Pa", "air_pressure_drop_Pa", "air_conductance_W_per_K", "charge_kg"):
        assert getattr(level, key) == pytest.approx(getattr(even, key), rel=1e-3)
    assert level.air_outlet_temperature_K == pytest.approx(even.air_outlet_temperature_K, abs=0.01)
    assert (even.maldistribution, level.maldistribution < 0.01, level.status) == (None, True, "converged")


@pytest.mark.parametrize(("outlet", "shape"), [(0, lambda x: 1 - x), (1, lambda x: x - 0.5)], ids=["U", "Z"])
def test_a_laminar_manifold_against_its_closed_form(outlet, shape):
    """Poiseuille's law in the tubes and along both headers: the flow goes as cosh(lambda s), lambda^2 = 2 R_h / R_t."""
    bore, port, viscosity, pitch = 0.004, 1.4e-3, 0.5, 0.002 + enea().fins.height
    changes = {"tubes.port_shape": "circle", "coolant.liquid_viscosity": viscosity, "coolant.mass_flow": 0.001}
    changes |= {"headers.outer_diameter": bore + 0.002, "headers.wall": 0.001, "headers.nozzle_diameter": bore}
    changes |= {"headers.inlet_position": 0, "headers.outlet_position": outlet}
    rating = rate(enea(NETWORK | ISOTHERMAL | changes))
    header, tubes = 36 * pitch / bore**4, 0.33 / port**4 / (36 * 10)
    rise = math.sqrt(2 * header / tubes)
    exact = np.cosh(rise * shape((np.arange(36) + 0.5) / 36))
    assert exact.max() > 2 * exact.min()
    assert rating.tube_flow_fractions[::-1] == pytest.approx(exact / exact.sum(), rel=0.005)
    assert rating.maldistribution == pytest.approx(np.std(exact / exact.mean()), rel=0.005)
    whole = rise / math.tanh(rise) if outlet == 0 else rise / 2 / math.tanh(rise / 2) + header / tubes / 2
    assert rating.pressure_drop_Pa == pytest.approx(128 / math.pi * viscosity * 1e-6 * tubes * whole, rel=0.02)


def along(flows, volumes, opening, sign, theta, bore, pitch, viscosity):
    """By the tubes of one header: the pressure by momentum and friction, and by weight, over those at its opening.

    It walks from each closed end, adding what a tube gives (`sign` 1) or takes (-1).
    """
    area, moving, weight = math.pi / 4 * bore**2, np.zeros(len(flows)), np.zeros(len(flows))
    for tubes, down in ((list(range(opening)), 1), (list(range(len(flows) - 1, opening - 1, -1)), -1)):
        mass = volume = by_flow = by_weight = 0.0
        for tube in tubes:
            more, larger = mass + flows[tube], volume + flows[tube] * volumes[tube]
            flux, speed = (mass + more) / 2 / area, (volume + larger) / 2 / area
            reynolds = flux * bore / viscosity
            share = min(max((reynolds - 2300) / 1700, 0), 1)
            darcy = (1 - share) * 64 / min(reynolds, 2300) + share * friction_factor(max(reynolds, 4000.1))
            change = (
                -theta / 2 * (more * larger - mass * volume) / area**2 - sign * darcy * pitch / bore * flux * speed / 2
            )
            head = down * flux / speed * 9.80665 * pitch
            moving[tube], weight[tube] = by_flow + change / 2, by_weight + head / 2
            mass, volume, by_flow, by_weight = more, larger, by_flow + change, by_weight + head
        moving[tubes] -= by_flow
        weight[tubes] -= by_weight
    return moving + weight - flows @ weight / flows.sum()


def mean_viscosity(state):
    if state.bulk:
        return state.bulk.viscosity
    return 1 / (state.quality / state.dome.vapour.viscosity + (1 - state.quality) / state.dome.liquid.viscosity)


COOLANTS = [
    {},
    {"coolant.fluid": "R410A", "coolant.pressure": "32 bar", "coolant.mass_flow": 0.06},
    {"coolant.fluid": "Propane", "coolant.pressure": "18 bar", "coolant.mass_flow": 0.03},
    {"coolant.fluid": "ethylene glycol 40%", "coolant.mass_flow": 0.1},
    {"coolant.fluid": "Water", "coolant.mass_flow": 0.15},
]
SPEEDS = st.sampled_from([0, 0.3, 1, 1.7])
PROFILES = st.integers(1, 3).flatmap(
    lambda n: st.lists(st.lists(SPEEDS, min_size=n, max_size=n), min_size=1, max_size=4)
)


@settings(max_examples=25)
@given(
    PROFILES.filter(lambda rows: any(map(any, rows))),
    st.lists(st.integers(1, 7), min_size=1, max_size=3),
    st.sampled_from(COOLANTS),
    st.tuples(st.floats(0, 1), st.floats(0, 1)),
    st.sampled_from([{}, {"tubes.rows": 2}, {"reduced.fin_conduction": True}, {"reduced.phase_split": "separated"}]),
)
def test_any_network_closes_its_mass_its_pressures_and_its_heat(profile, passes, coolant, nozzles, option):
    flow = coolant.get("coolant.mass_flow", 0.045) * min(passes) / 5
    changes = {"tubes.count": sum(passes), "tubes.passes": passes, "air.profile": profile, "coolant.mass_flow": flow}
    changes |= {"headers.inlet_position": nozzles[0], "headers.outlet_position": nozzles[1], "reduced.segments": 6}
    case = car(coolant | changes | option | {"headers.outer_diameter": 0.012, "headers.nozzle_diameter": 0.009})
    solution = solve(case)
    rating, header = summarise(solution), solution.inlet.state
    assert rating.status == "converged"
    for index, (whole, tubes) in enumerate(zip(solution.wholes, solution.tubes, strict=True)):
        flows = np.array([tube.mass_flux for tube in tubes]) * case.tubes.ports * case.tubes.port_area
        assert flows.sum() == pytest.approx(flow, rel=1e-12)
        assert flows @ [tube.inlet.enthalpy for tube in tubes] == pytest.approx(flow * header.enthalpy)
        assert flows @ [tube.outlet.enthalpy for tube in tubes] == pytest.approx(flow * whole.outlet.enthalpy)
        first, last = index % len(passes) == 0, (index + 1) % len(passes) == 0
        shape, count = (case.headers.bore, 0.0098), len(tubes)
        entry, way_out = round(nozzles[0] * count) * first, round(nozzles[1] * count) if last else count
        supply = along(flows, [homogeneous_volume(header)] * count, entry, -1, 1.05, *shape, mean_viscosity(header))
        volumes = [homogeneous_volume(tube.outlet) for tube in tubes]
        back = along(flows, volumes, way_out, 1, 2.6, *shape, mean_viscosity(whole.outlet))
        own = [tube.pressure_drop + 0.75 * tube.mass_flux**2 * homogeneous_volume(tube.inlet) for tube in tubes]
        assert own - supply + back == pytest.approx([header.pressure - whole.outlet.pressure] * count, rel=1e-3)
        header = whole.outlet
    capacity = (
        math.prod(coolprop().PropsSI(what, "T", 308.15, "P", 101325, "Air") for what in "DC") * 2.5 * case.face_area
    )
    assert capacity * (rating.air_outlet_temperature_K - 308.15) == pytest.approx(rating.heat_W, rel=2e-3)


def test_a_cold_outlet_header_sends_the_flow_to_the_top_unless_it_is_upside_down():
    upright, inverted = (
        rate(enea(NETWORK | WIDE | {"reduced.gravity": g, "reduced.segments": 6})) for g in (9.8, -9.8)
    )
    assert (np.diff(upright.tube_flow_fractions) > 0).all()
    assert (np.diff(upright.tube_outlet_temperatures_K) > 0).all()
    assert inverted.tube_flow_fractions[::-1] == pytest.approx(upright.tube_flow_fractions, rel=0.02)


def test_separated_phases_send_the_vapour_to_the_highest_tubes_and_cost_heat():
    changes = NETWORK | {"reduced.segments": 6}
    even, solution = rate(car(changes)), solve(car(changes | {"reduced.phase_split": "separated"}))
    shares = [round(tube.inlet.vapour_share, 2) for tube in solution.tubes[1]]
    assert (shares[0], shares[-1], shares) == (1, 0, sorted(shares, reverse=True))
    assert sum(0 < share < 1 for share in shares) <= 1
    bound = summarise(solution)
    assert (bound.status, 0.9 < bound.heat_W / even.heat_W < 0.99) == ("converged", True)
    assert ("same share of vapour" in said(even), "is a bound" in said(bound)) == (True, True)
    assert "share of vapour" not in said(rate(enea(changes)))
    upside_down = solve(car(changes | {"reduced.phase_split": "separated", "reduced.gravity": -9.8}))
    assert [round(tube.inlet.vapour_share, 2) for tube in upside_down.tubes[1][::10]] == [0, 1]


def test_vapour_that_blows_through_a_blocked_tube_is_named():
    rows = [[1]] * 34 + [[0]] * 2 + [[1]] * 2
    changes = {"reduced.segments": 6, "coolant.mass_flow": 0.05, "air.velocity": 2.7}
    assert "Vapour blows through tubes 2 to 3 from the top of pass 4," in said(
        rate(car(changes | {"air.profile": rows}))
    )
    assert "blows" not in said(rate(car(changes | NETWORK)))


def test_tubes_that_liquid_would_push_backwards_are_named_and_the_result_is_unsound():
    changes = (
        M13 | NETWORK | {"tubes.count": 9, "tubes.passes": [9], "coolant.mass_flow": 0.0015, "reduced.segments": 6}
    )
    rating = rate(enea(changes))
    assert rating.status == "unconverged"
    assert "to 9 from the top would stall or run backwards" in rating.warnings[0]
    assert "not settled" not in rating.warnings[0]
    assert min(rating.tube_flow_fractions) > 0
    assert rate(enea(changes | FLAT)).status == "converged"


def test_a_network_that_has_not_settled_is_not_converged(monkeypatch, cli):
    monkeypatch.setattr(network, "_MOST_STEPS", 1)
    status, found, _ = cli("rate", ROOT / "cases" / "enea-297.toml", "--set", "reduced.distribution=network", "--json")
    assert (status, found["status"], "flows have not settled" in found["warnings"][0]) == (1, "unconverged", True)


@pytest.mark.parametrize(
    ("make", "changes", "most"),
    [
        (enea, {"coolant.mass_flow": 0.1}, 8),
        (car, {"tubes.passes": [28, 10]}, 6),
        (car, {"reduced.phase_split": "separated"}, 14),
        (enea, M13 | {"tubes.count": 9, "tubes.passes": [9], "coolant.mass_flow": 0.0015}, 70),
    ],
)
def test_newtons_method_marches_each_tube_few_times(monkeypatch, make, changes, most):
    marches, sound = [], Marcher.of_tube
    monkeypatch.setattr(Marcher, "of_tube", lambda *given: marches.append(1) or sound(*given))
    case = make(NETWORK | changes | {"reduced.segments": 6})
    assert "not settled" not in said(rate(case))
    assert len(marches) <= most * case.tubes.count


def test_conduction_between_two_passes_against_the_closed_form_of_a_hairpin():
    """With a loss a to the air and a coupling b, the outlet keeps (g - a tanh g) / (g + a tanh g), g^2 = a^2 + 2ab."""
    changes = {"tubes.count": 2, "tubes.passes": [1, 1], "coolant.mass_flow": 0.002, "coolant.liquid_conductivity": 100}
    case = enea(changes | {"tubes.conductivity": 5000, "air.velocity": 0, "air.conductance": 12})
    capacity, fins = 0.002 * 4180, case.fins
    a, b = 6 / capacity, 297 * fins.metal_conductivity * fins.thickness * 0.02 / fins.height / capacity
    for conducts, coupling in ((False, 0), (True, b)):
        rating, g = rate(load_case(case, {"reduced.fin_conduction": conducts})), math.sqrt(a * a + 2 * a * coupling)
        kept = (rating.outlet_temperature_K - 291.19) / (case.coolant.temperature - 291.19)
        assert kept == pytest.approx((g - a * math.tanh(g)) / (g + a * math.tanh(g)), rel=0.01)
        assert rating.energy_imbalance < 1e-3


def test_conduction_changes_nothing_between_tubes_that_are_alike():
    plain, joined = (rate(enea({"reduced.fin_conduction": one, "coolant.mass_flow": 0.1})) for one in (False, "yes"))
    assert joined.heat_W == pytest.approx(plain.heat_W, rel=1e-3)


def test_conduction_settles_in_still_air_where_it_dwarfs_the_airs_heat():
    changes = {"air.velocity": 0, "coolant.mass_flow": 0.001, "reduced.fin_conduction": True, "reduced.segments": 6}
    rating = rate(car(changes | {"tubes.count": 9, "tubes.passes": [6, 3]}))
    assert (rating.status, rating.energy_imbalance < 2e-3) == ("converged", True)


def test_a_trickle_too_small_to_share_out_is_unconverged():
    assert rate(car(NETWORK | {"coolant.mass_flow": 1e-8, "reduced.segments": 4})).status == "unconverged"


def test_a_headers_friction_in_two_phases_takes_mcadamss_viscosity():
    dome = (medium := fluid("R134a")).saturation(15e5)
    state = medium.state(15e5, dome.liquid.enthalpy + 0.2 * dome.latent_heat)
    header = Header(bore=0.01, pitch=0.02, gravity=0, opening=0, theta=1)
    found = header.resistances(header.dividing(np.array([0, 1e-6, 2e-6]), 0.01), state)
    assert found == pytest.approx([128 * mean_viscosity(state) * 0.02 / (math.pi * 0.01**4)] * 2, rel=1e-5)


@pytest.mark.parametrize("gravity", [9.8, -9.8])
def test_separated_phases_lose_no_vapour(gravity):
    changes = {"reduced.phase_split": "separated", "reduced.gravity": gravity, "reduced.segments": 6}
    solution = solve(car(NETWORK | changes))
    for before, tubes in zip(solution.wholes, solution.tubes[1:], strict=False):
        mean = np.average([tube.inlet.enthalpy for tube in tubes], weights=[tube.mass_flux for tube in tubes])
        assert mean == pytest.approx(before.outlet.enthalpy, rel=1e-9)


def test_who_is_said_to_blow_through():
    def named(rows, **changes):
        return re.findall(
            r"through (.*?), at a quality of up to ([\d.]+\d)", said(rate(car(EVEN | changes | {"air.profile": rows})))
        )

    one_pass = {"tubes.count": 6, "tubes.passes": [6], "coolant.mass_flow": 0.004, "coolant.temperature": None}
    one_pass |= {"coolant.quality": 0.6}
    assert named([[0], [1], [0], [0], [1], [1]], **one_pass) == [("tubes 1, 3 to 4 from the top", "0.60")]
    assert named([[1]] * 5 + [[0]], **one_pass) == [("tube 6 from the top", "0.60")]
    assert named([[1]], **one_pass | {"coolant.mass_flow": 0.03}) == []  # none of them condenses it all
    two = one_pass | {"tubes.count": 12, "tubes.passes": [6, 6]}
    assert named([[0]] * 3 + [[1]] * 9, **two) == []  # the second pass takes up that vapour
    assert named([[0]] + [[1]] * 11, **two | {"coolant.quality": 0.1}) == [("tube 1 from the top of pass 1", "0.10")]


def test_gravity_without_a_network_is_not_ignored_in_silence():
    assert ["changes nothing" in said(rate(enea(changes))) for changes in (FLAT, FLAT | NETWORK, {})] == [
        True,
        False,
        False,
    ]


def test_the_bridges_follow_the_fins_and_the_air_beside_them():
    case = car({"tubes.count": 4, "tubes.passes": None, "air.profile": [[0, 0], [1, 0]], "reduced.segments": 4})
    case = load_case(case, {"reduced.fin_conduction": True, "coolant.mass_flow": 0.004, "tubes.rows": 2})
    fins, coefficient = case.fins, crossing(case, passages(case), 10.0)[0].coefficient
    reach = fins.height * math.sqrt(2 * coefficient / (200 * fins.thickness))
    still = 200 * fins.thickness * 0.016 / fins.height * fins.per_row / 0.6
    cooled = still * reach / math.sinh(reach)
    row = [[still] * 4, [(still + cooled) / 2] * 2 + [still] * 2, [cooled] * 2 + [still] * 2]
    assert solve(case).circuit.bridges == pytest.approx(np.array([row, row]))
    assert solve(load_case(case, {"tubes.count": 1})).circuit.bridges is None
    assert solve(load_case(case, {"tubes.count": 2})).circuit.bridges is not None


def test_a_networks_charge_and_condensing_length_are_those_of_its_tubes():
    both = {"coolant.mass_flow": 0.002, "tubes.count": 2, "tubes.passes": None, "air.conductance": 30}
    rating = rate(car(both | EVEN | {"air.profile": [[1], [1]]}))
    plain = rate(car(both | EVEN))
    assert (rating.charge_kg, rating.condensing_length_m) == pytest.approx((plain.charge_kg, plain.condensing_length_m))
    solution = solve(car(both | EVEN | {"air.profile": [[2], [3]]}))
    slow, fast = (tube.condensing_length for tube in solution.tubes[0])
    assert fast < plain.condensing_length_m < slow == summarise(solution).condensing_length_m
