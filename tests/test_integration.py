"""The 1-D model against integrations that share none of its march."""

import math

import numpy as np
import pytest
from conftest import M13, car, enea
from fluids.two_phase import Kim_Mudawar
from fluids.two_phase_voidage import Zivi
from integration import air_side, integrate

from condenser_cfd import load_case, profile, rate
from condenser_cfd.properties.backend import coolprop

props = coolprop().PropsSI
NO_HEADERS = {f"headers.{key}": None for key in ("outer_diameter", "wall", "nozzle_diameter")}


def test_two_phase_pressure_drop_and_charge():
    """With no code of the package: the film does not resist, and the friction is that of `fluids`.

    Both phases stay clear of the Reynolds numbers at which the correlation jumps.
    """
    change = {"tubes.port_shape": "circle", "tubes.ports": 10, "tubes.passes": [38], "tubes.conductivity": 5000}
    change |= {"coolant.temperature": None, "coolant.quality": 0.68, "coolant.liquid_conductivity": 100}
    change |= {"coolant.mass_flow": 0.34, "air.conductance": 1200, "air.velocity": 0, "air.temperature": 313.15}
    result, diameter, flow, steps = rate(car(change | NO_HEADERS)), 1.2e-3, 0.34 / 380, 60
    area, step = math.pi / 4 * diameter**2, 0.6 / steps

    def at(pressure, enthalpy):
        (hl, rl, ml), (hg, rg, mg) = ([props(what, "P", pressure, "Q", q, "R134a") for what in "HDV"] for q in (0, 1))
        x, temperature, tension = (enthalpy - hl) / (hg - hl), *(props(w, "P", pressure, "Q", 0, "R134a") for w in "TI")
        assert 2200 < flow / area * (1 - x) * diameter / ml < 18_000 < 22_000 < flow / area * x * diameter / mg
        void = Zivi(x, rl, rg)
        return {
            "friction": Kim_Mudawar(flow, x, rl, rg, ml, mg, tension, diameter),
            "momentum": (flow / area) ** 2 * (x**2 / (rg * void) + (1 - x) ** 2 / (rl * (1 - void))),
            "head": (flow / area) ** 2 * (x / rg + (1 - x) / rl) / 2,
            "density": void * rg + (1 - void) * rl,
            "cooling": 1200 / 0.6 / 0.34 * (temperature - 313.15),
        }

    enthalpy = props("H", "P", 15e5, "Q", 0.68, "R134a")
    pressure = entering = 15e5 - 1.5 * at(15e5, enthalpy)["head"]
    here, charge, regained = at(pressure, enthalpy), 0, 0
    for _ in range(steps):
        middle = at(pressure - here["friction"] * step / 2, enthalpy - here["cooling"] * step / 2)
        pressure, enthalpy = pressure - middle["friction"] * step, enthalpy - middle["cooling"] * step
        gain = here["momentum"] - (here := at(pressure, enthalpy))["momentum"]
        pressure, regained, charge = pressure + gain, regained + gain, charge + 380 * area * step * middle["density"]
    assert regained > 0.05 * (entering - pressure)  # so that it cannot go missing
    assert result.tube_pressure_drop_Pa == pytest.approx(entering - pressure, rel=3e-3)
    assert result.pressure_drop_Pa == pytest.approx(15e5 - pressure, rel=3e-3)
    assert result.charge_kg == pytest.approx(charge, rel=3e-3)


CASES = {
    "car": lambda: car(),
    "laminar": lambda: enea(M13),
    "water": lambda: enea({"coolant.mass_flow": 0.05, "tubes.material": "stainless", "tubes.passes": [30, 6]}),
    "round": lambda: car(
        {"tubes.port_shape": "circle", "tubes.ports": 8, "tubes.material": "stainless", "tubes.passes": [24, 14]}
        | {"reduced.condensation": "shah", "reduced.desuperheating": "dry-wall", "coolant.mass_flow": 0.06}
    ),
    "draining": lambda: car(
        {"coolant.fluid": "Propane", "coolant.temperature": None, "coolant.quality": 0.9, "coolant.mass_flow": 0.015}
        | {"reduced.condensation": "cavallini", "tubes.passes": [38], "fins.material": "steel", **NO_HEADERS}
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_a_whole_condenser(name):
    case = CASES[name]()
    result, expected = rate(case), integrate(case)
    assert result.heat_W == pytest.approx(expected.heat_W, rel=3e-4)
    for key in ("outlet_temperature_K", "air_outlet_temperature_K", "subcooling_K"):
        assert getattr(result, key) == pytest.approx(getattr(expected, key), abs=0.02)
    for key in ("pressure_drop_Pa", "tube_pressure_drop_Pa", "charge_kg", "condensing_length_m"):
        assert (getattr(result, key) or 0) == pytest.approx(getattr(expected, key) or 0, rel=2e-3)
    assert result.equilibrium_quality == pytest.approx(expected.equilibrium_quality, abs=3e-4)
    assert result.covers == ("nozzle to nozzle" if case.headers else "header to header")


@pytest.mark.parametrize("rows", [1, 3])
@pytest.mark.parametrize("make", [car, enea], ids=["louvered", "plain"])
def test_the_air_side(make, rows):
    case = make({"tubes.rows": rows})
    result, (_, conductance, pressure_drop) = rate(case), air_side(case)
    assert result.air_conductance_W_per_K == pytest.approx(rows * conductance, rel=1e-6)
    assert result.air_pressure_drop_Pa == pytest.approx(pressure_drop, rel=1e-6)
    for speed in (0, 2):  # one that is given is the whole core's
        given = rate(load_case(case, {"air.conductance": 300, "air.velocity": speed}))
        assert (given.air_conductance_W_per_K, given.air_source) == (pytest.approx(300), "air.conductance")


def test_a_blends_subcooling_counts_from_its_bubble_point():
    result = rate(car({"coolant.fluid": "R407C", "coolant.pressure": "25 bar"}))
    bubble, dew = (props("T", "P", 25e5 - result.pressure_drop_Pa, "Q", q, "R407C") for q in (0, 1))
    assert dew - bubble > 4
    assert result.subcooling_K == pytest.approx(bubble - result.outlet_temperature_K, abs=1e-3)


def test_the_profile_adds_up_to_the_rating():
    case = car()
    path, result = {key: np.array(values, dtype=float) for key, values in profile(case).items()}, rate(case)
    heat = 0
    for number, size in enumerate((15, 11, 7, 5), 1):
        z, flux = (path[key][path["pass"] == number] for key in ("position_m", "heat_flux_W_per_m2"))
        assert (z[0], z[-1]) == pytest.approx((0.6 * (number - 1), 0.6 * number))
        edges = [z[0]]
        for middle in z[1:-1]:
            edges.append(2 * middle - edges[-1])
        assert edges[-1] == pytest.approx(z[-1])
        heat += size * 12 * 2 * (1.2e-3 + 12.1e-3 / 12) * np.diff(edges) @ flux[1:-1]
    assert heat == pytest.approx(result.heat_W, rel=1e-3)
    wet = ~np.isnan(path["quality"] + path["coefficient_W_per_m2K"])
    pressure, quality = path["pressure_Pa"][wet], path["quality"][wet]
    liquid, vapour = (props("D", "P", pressure, "Q", q, "R134a") for q in (0, 1))
    assert path["void_fraction"][wet] == pytest.approx(list(map(Zivi, quality, liquid, vapour)), abs=1e-4)
    assert (path["void_fraction"][0], path["void_fraction"][-1]) == (1, 0)
    film = (path["temperature_K"] - path["wall_temperature_K"]) * path["coefficient_W_per_m2K"]
    assert film[wet] == pytest.approx(path["heat_flux_W_per_m2"][wet], rel=0.04)  # the webs lose a little
    assert path["dew_temperature_K"][wet] == pytest.approx(path["temperature_K"][wet])


def test_still_air():
    """Elenbaas's draught in wide passages, and McAdams's two faces of a slab where the fins are close."""
    change = {"air.velocity": 0, "air.emissivity": 0, "coolant.mass_flow": 0.1, "coolant.liquid_conductivity": 100}
    change |= {"fins.conductivity": 5000, "tubes.conductivity": 5000, "coolant.temperature": 316.19}
    rho, cp, mu, k = (props(what, "P", 101325, "T", 291.19, "Air") for what in "DCVL")
    rayleigh = 9.80665 * 25 / 291.19 * rho**2 * cp / (mu * k)  # for each cubic metre
    face, span = 0.33 * 0.357788, 0.33 * 0.357788 / (2 * (0.33 + 0.357788))
    slab = (0.54 + 0.27) * (rayleigh * span**3) ** 0.25 * k / span * face
    for rows in (1, 2):
        close = rate(enea(change | {"fins.per_row": 600, "tubes.rows": rows}))
        assert close.air_conductance_W_per_K == pytest.approx(slab, rel=3e-3)
        gap = 0.33 / 60 - 1e-4
        elenbaas = rayleigh * gap**4 / (0.02 * rows)
        draught = elenbaas / 24 * (1 - math.exp(-35 / elenbaas)) ** 0.75 * k / gap
        area = 60 * 2 * 0.02 * (37 * 7.724e-3 + 36 * gap)
        wide = rate(enea(change | {"fins.per_row": 60, "tubes.rows": rows}))
        assert wide.air_conductance_W_per_K == pytest.approx(rows * draught * area, rel=0.01)
        assert (wide.air_pressure_drop_Pa, wide.air_outlet_temperature_K) == (0, 291.19)
        black = rate(enea(change | {"fins.per_row": 600, "tubes.rows": rows, "air.emissivity": 1}))
        assert black.heat_W - close.heat_W == pytest.approx(2 * face * 5.670e-8 * (316.19**4 - 291.19**4), rel=0.01)


@pytest.mark.parametrize(
    ("length", "flow", "inlet"),
    [
        (0.128, 1.8e-3, {"temperature": 285}),
        (0.108, 1.8e-3, {"quality": 1}),
        (0.658, 5.4e-4, {"temperature": 285}),
        (0.281, 8.3e-4, {"temperature": 285}),
    ],
)
def test_fast_thin_vapour_does_not_depend_on_the_segments(length, flow, inlet):
    """Its falling pressure cools it past the air, so that the heat is a small difference, and crosses the dew line."""
    tubes = {"count": 25, "length": length, "depth": 6e-4, "height": 6e-4, "wall": 1e-4, "web": 1e-4, "ports": 1}
    case = {
        "tubes": tubes | {"material": "stainless", "port_shape": "circle" if length > 0.5 else "rectangle"},
        "fins": {"per_row": round(length / 8e-4), "height": 4e-3, "thickness": 1e-4, "material": "aluminium"},
        "coolant": {"fluid": "Ammonia", "pressure": 6e5, "mass_flow": flow, **inlet},
        "air": {"temperature": 278, "velocity": 1},
    }
    usual, finer = (rate(load_case(case, {"reduced.segments": segments})) for segments in (24, 48))
    assert usual.heat_W == pytest.approx(finer.heat_W, rel=5e-4)
