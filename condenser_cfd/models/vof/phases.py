"""The two phases as the solver sees them, and the numerical settings that follow from them."""

import math
from dataclasses import dataclass
from typing import TypeVar

from condenser_cfd.foam.fields import Array
from condenser_cfd.properties.fluid import Fluid
from condenser_cfd.properties.states import Bulk, Phase

MODEL = "vof"
SOLVER = "icoReactingMultiphaseInterFoam"
_INTERFACE_OVER_WALL = 60.0


Values = TypeVar("Values", float, Array)


@dataclass(frozen=True)
class Phases:
    """Constant properties. Enthalpy counts from saturated liquid."""

    liquid: Bulk
    vapour: Bulk
    saturation_temperature: float
    latent_heat: float
    surface_tension: float

    def liquid_enthalpy(self, temperature: Values) -> Values:
        return self.liquid.heat_capacity * (temperature - self.saturation_temperature)

    def vapour_enthalpy(self, temperature: Values) -> Values:
        return self.latent_heat + self.vapour.heat_capacity * (temperature - self.saturation_temperature)

    def lee_coefficient(self, coefficient: float, cell: float) -> float:
        """Lee's r, in 1/s, at which one layer of cells resists far less than the heat transfer `coefficient` that
        it is in series with, so that the answer hardly depends on r."""
        conductance = _INTERFACE_OVER_WALL * coefficient
        return conductance / cell * self.saturation_temperature / (self.vapour.density * self.latent_heat)

    def time_step(self, lee_coefficient: float, subcooling: float, across: float, along: float) -> float:
        """The longest step that the explicit terms allow, in cells of this size with liquid this far subcooled."""
        rate, liquid = lee_coefficient / self.saturation_temperature, self.liquid
        # Latent heat takes a cell at the interface at most a third of the way to saturation.
        heating = liquid.density * liquid.heat_capacity / (3 * rate * self.vapour.density * self.latent_heat)
        # No cell loses more vapour than it holds; those that hold any see less than a third of the subcooling.
        emptying = 3 / (rate * subcooling)
        capillary = 0.5 * along * math.sqrt(liquid.density * across / (2 * math.pi * max(self.surface_tension, 1e-12)))
        return min(heating, emptying, capillary)


def phases_at(fluid: Fluid, pressure: float, hottest: float, coldest: float) -> Phases:
    """Saturation properties, with each heat capacity averaged from saturation to the given temperature."""
    saturation = fluid.saturation(pressure)
    assert saturation

    def averaged(edge: Bulk, temperature: float, phase: Phase) -> Bulk:
        if (temperature - edge.temperature) * (1 if phase == "vapour" else -1) < 0.1:
            return edge
        far = fluid.equation.at_temperature(pressure, temperature, phase)
        return edge._replace(heat_capacity=(far.enthalpy - edge.enthalpy) / (temperature - edge.temperature))

    return Phases(
        averaged(saturation.liquid, coldest, "liquid"),
        averaged(saturation.vapour, hottest, "vapour"),
        saturation.liquid.temperature + saturation.glide / 2,
        saturation.latent_heat,
        saturation.surface_tension,
    )
