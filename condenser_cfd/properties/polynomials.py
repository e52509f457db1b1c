"""Properties at one pressure as polynomials in temperature, the form that OpenFOAM takes."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial

from condenser_cfd.properties.fluid import Fluid
from condenser_cfd.properties.states import Bulk, Phase

_MAX_DEGREE = 6  # raw powers of kelvin lose too many digits beyond this
_GOOD_ENOUGH = 1e-3


@dataclass(frozen=True)
class Polynomials:
    """Valid from `low` to `high` kelvin, within the relative `error` of CoolProp."""

    low: float
    high: float
    error: float
    density: Polynomial
    heat_capacity: Polynomial
    viscosity: Polynomial
    conductivity: Polynomial


def constant(bulk: Bulk) -> Polynomials:
    return Polynomials(bulk.temperature, bulk.temperature, 0.0, *(Polynomial([value]) for value in bulk[2:]))


def fit(fluid: Fluid, pressure: float, phase: Phase, one_end: float, other_end: float) -> Polynomials:
    """Fit each property with the lowest degree that is good enough, over the range widened by 1 K."""
    equation, saturation = fluid.equation, fluid.saturation(pressure)
    low = max(min(one_end, other_end) - 1, equation.min_temperature + 1e-3)
    high = min(max(one_end, other_end) + 1, equation.max_temperature)
    if saturation and phase == "liquid":
        high = min(high, saturation.liquid.temperature)
        low = min(low, high - 1)
    elif saturation:
        low = max(low, saturation.vapour.temperature)
        high = max(high, low + 1)
    temperatures = np.linspace(low, high, 41)
    samples = np.array([equation.at_temperature(pressure, t, phase if saturation else None) for t in temperatures])
    fits, errors = [], []
    for values in samples.T[2:]:
        for degree in range(1, _MAX_DEGREE + 1):
            polynomial = Polynomial.fit(temperatures, values, degree, w=1 / values).convert()
            error = float(np.abs(polynomial(temperatures) / values - 1).max())
            if error < _GOOD_ENOUGH:
                break
        fits.append(polynomial)
        errors.append(error)
    return Polynomials(low, high, max(errors), *fits)
