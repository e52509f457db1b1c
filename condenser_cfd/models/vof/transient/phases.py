"""The two phases as the solver sees them, and the numerical settings that follow from them."""

import math
from dataclasses import dataclass, replace
from typing import TypeVar

from condenser_cfd.foam.fields import Array
from condenser_cfd.properties.fluid import Fluid
from condenser_cfd.properties.states import Bulk, Phase, State

MODEL = "vof"
SOLVER = "icoReactingMultiphaseInterFoam"
_INTERFACE_OVER_WALL = 60.0
_CLOSE = 0.1  # K


Values = TypeVar("Values", float, Array)


@dataclass(frozen=True)
class Phases:
    """Constant properties. Enthalpy counts from saturated liquid; `saturation_temperature` is the solver's own."""

    liquid: Bulk
    vapour: Bulk
    saturation_temperature: float
    latent_heat: float
    surface_tension: float

    def liquid_enthalpy(self, temperature: Values) -> Values:
        return self.liquid.heat_capacity * (temperature - self.saturation_temperature)

    def vapour_enthalpy(self, temperature: Values) -> Values:
        return self.latent_heat + self.vapour.heat_capacity * (temperature - self.saturation_temperature)

    def without_tension(self) -> "Phases":
        """For a wedge. Tension would bead its film into waves as long as the cells, so every mesh would have others."""
        return replace(self, surface_tension=0.0)

    def lee_coefficient(self, coefficient: float, cell: float) -> float:
        """Lee's r, in 1/s, at which one layer of cells resists far less than the heat transfer `coefficient` that
        it is in series with, so that the answer hardly depends on r."""
        conductance = _INTERFACE_OVER_WALL * coefficient
        return conductance / cell * self.saturation_temperature / (self.vapour.density * self.latent_heat)

    def heating_step(self, lee_coefficient: float) -> float:
        """In which latent heat takes a cell at the interface a third of the way to saturation."""
        release = lee_coefficient / self.saturation_temperature * self.vapour.density * self.latent_heat
        return self.liquid.density * self.liquid.heat_capacity / (3 * release)

    def time_step(
        self,
        lee_coefficient: float,
        subcooling: float,
        across: float,
        along: float,
        damped: float = 1.0,
        thin: float = 1.0,
    ) -> float:
        """The longest step that the explicit terms allow, in cells of this size with liquid this far subcooled.

        Where the temperature is relaxed, the latent heat allows `damped` times as much. Where traces of vapour do
        not condense, its emptying allows `thin` times as much.
        """
        rate, liquid = lee_coefficient / self.saturation_temperature, self.liquid
        # No cell loses more vapour than it holds; those that hold any see less than a third of the subcooling.
        emptying = 3 / (rate * subcooling)
        capillary = 0.5 * along * math.sqrt(liquid.density * across / (2 * math.pi * max(self.surface_tension, 1e-12)))
        return min(damped * self.heating_step(lee_coefficient), thin * emptying, capillary)


def bulk_at(fluid: Fluid, pressure: float, temperature: float, phase: Phase) -> Bulk:
    """One phase. Close to saturation, and beyond it, it keeps the properties that it has there."""
    saturation = fluid.saturation(pressure)
    assert saturation
    edge, outward = (saturation.vapour, 1) if phase == "vapour" else (saturation.liquid, -1)
    if (temperature - edge.temperature) * outward > _CLOSE:
        return fluid.equation.at_temperature(pressure, temperature, phase)
    gain = edge.heat_capacity * (temperature - edge.temperature)
    return edge._replace(temperature=temperature, enthalpy=edge.enthalpy + gain)


def _averaged(base: Bulk, first: Bulk, other: Bulk) -> Bulk:
    """`base`, with the mean heat capacity between two states."""
    span = first.temperature - other.temperature
    return base._replace(heat_capacity=(first.enthalpy - other.enthalpy) / span) if abs(span) > _CLOSE else base


def phases_at(fluid: Fluid, pressure: float, hottest: float, coldest: float) -> Phases:
    """Saturation properties, with each heat capacity averaged from saturation to the given temperature."""
    saturation = fluid.saturation(pressure)
    assert saturation
    liquid, vapour, tension = saturation
    return Phases(
        _averaged(liquid, liquid, bulk_at(fluid, pressure, min(coldest, liquid.temperature), "liquid")),
        _averaged(vapour, vapour, bulk_at(fluid, pressure, max(hottest, vapour.temperature), "vapour")),
        liquid.temperature + saturation.glide / 2,
        saturation.latent_heat,
        tension,
    )


def phases_between(
    fluid: Fluid, inlet: State, end_pressure: float, outlet_temperature: float, holds: Phase, activation: float
) -> Phases:
    """For a pass that `holds` one phase or both, and whose vapour ends or leaves at `end_pressure`.

    The latent heat runs from the dew point at the inlet to the bubble point at that end. It thus takes in the heat
    that a glide and a falling pressure set free, and the solver's enthalpies match the true ones at both ends.
    """
    pressure = (inlet.pressure + end_pressure) / 2
    middle, end = fluid.saturation(pressure), fluid.saturation(end_pressure)
    assert inlet.saturation and middle and end
    liquid, vapour, tension = middle
    dew, bubble = inlet.saturation.vapour, end.liquid
    if holds == "two-phase":
        coldest = bulk_at(fluid, end_pressure, min(outlet_temperature, bubble.temperature), "liquid")
        liquid, vapour = _averaged(liquid, bubble, coldest), _averaged(vapour, dew, inlet.bulk or dew)
    else:
        temperatures = (inlet.temperature + outlet_temperature) / 2, inlet.temperature, outlet_temperature
        alone = _averaged(*(bulk_at(fluid, pressure, temperature, holds) for temperature in temperatures))
        liquid, vapour = (alone, vapour) if holds == "liquid" else (liquid, alone)
    return Phases(liquid, vapour, activation, dew.enthalpy - bubble.enthalpy, tension)
