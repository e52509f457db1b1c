"""A condenser's exact laminar film, marched with CoolProp's properties and none of the CFD's code."""

import numpy as np

from condenser_cfd.properties.backend import coolprop
from condenser_cfd.reduced.airside import air_side

props = coolprop().PropsSI


def core_annular(case):
    """Positions and qualities under the exact laminar film, down to a void fraction of 0.1. It is a third subcooled."""
    pressure, fluid, tubes = case.coolant.pressure, case.coolant.fluid, case.tubes
    liquid, vapour = ({name: props(name, "P", pressure, "Q", end, fluid) for name in "DVLCHT"} for end in (0, 1))
    quality, thin = np.linspace((case.coolant.quality or 1) - 1e-6, 1e-6, 20_000), vapour["V"] / liquid["V"]
    odds = np.sqrt(thin**2 + thin * quality / (1 - quality) * liquid["D"] / vapour["D"]) - thin
    film = tubes.hydraulic_diameter / 4 * np.log1p(1 / odds) / liquid["L"]
    air, perimeter = air_side(case), tubes.count * tubes.ports * tubes.port_perimeter
    flux = (liquid["T"] - case.air.temperature) / (film + perimeter * tubes.length / air.effective(air.conductance))
    hottest = vapour["H"] if case.coolant.quality else props("H", "P", pressure, "T", case.coolant.temperature, fluid)
    enthalpy = quality * (hottest - liquid["H"]) - (1 - quality) * liquid["C"] * flux * film / 3
    positions = np.cumsum(-np.gradient(enthalpy) * case.coolant.mass_flow / (flux * perimeter))
    return positions[odds > 1 / 9], quality[odds > 1 / 9]
