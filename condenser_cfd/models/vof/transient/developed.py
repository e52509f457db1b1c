"""Developed annular flow under the model's own turbulence. A run starts from it; it gives no result."""

from dataclasses import dataclass, replace

import numpy as np

from condenser_cfd.foam.fields import Array
from condenser_cfd.models.vof.transient.phases import Phases
from condenser_cfd.models.vof.transient.turbulence import PRANDTL, Annulus

_POINTS = 48  # in each phase
_WET = np.arange(2 * _POINTS) < _POINTS
_ROUNDS = 40


@dataclass(frozen=True)
class Developed:
    """Rows of values at the distances `y` from the wall. `resistance` is to heat, from the wall, in m2 K/W."""

    annulus: Annulus
    y: Array
    speed: Array
    resistance: Array

    @property
    def film_resistance(self) -> Array:
        return np.asarray(self.resistance[:, _POINTS - 1])

    @property
    def momentum_flux(self) -> Array:
        phases, radius = self.annulus.phases, self.annulus.radius
        density = np.where(_WET, phases.liquid.density, phases.vapour.density)
        return np.asarray(np.trapezoid(density * self.speed**2 * 2 * (radius - self.y) / radius**2, self.y))


def developed(phases: Phases, radius: float, mass_flux: float, quality: Array) -> Developed:
    """Find the film and the shear at which each phase carries its share of the flow."""
    liquid, vapour = phases.liquid, phases.vapour
    wanted = mass_flux * (1 - quality) / liquid.density, mass_flux * quality / vapour.density
    odds = np.sqrt(np.maximum(wanted[0], 1e-30) / np.maximum(wanted[1], 1e-30))  # thickness over the core's radius
    annulus = Annulus(phases, radius, mass_flux, quality, 0 * quality, np.ones_like(quality))
    nodes = np.linspace(1e-4, 1 - 1e-6, _POINTS) ** 2
    for _ in range(_ROUNDS):
        annulus = replace(annulus, thickness=radius * odds / (1 + odds))
        film = annulus.thickness[:, None]
        y = np.hstack([film * nodes, film + (radius - film) * nodes])
        viscosity, eddy = annulus.viscosities(y)
        speed = _integral(annulus.shear[:, None] * (1 - y / radius) / (viscosity + eddy), y)
        carried = _integral(2 * speed * (1 - y / radius) / radius, y)
        in_film, in_all = carried[:, _POINTS - 1], carried[:, -1]
        ratio = wanted[0] * (in_all - in_film) / np.maximum(wanted[1] * in_film, 1e-300)
        odds = np.where((quality > 0) & (quality < 1), odds * np.maximum(ratio, 1e-3) ** 0.3, odds)
        annulus = replace(annulus, shear=annulus.shear * (sum(wanted) / in_all) ** 0.8)
    conductivity = np.where(_WET, liquid.conductivity, vapour.conductivity)
    conductivity = conductivity + eddy * np.where(_WET, liquid.heat_capacity, vapour.heat_capacity) / PRANDTL
    return Developed(annulus, y, speed, _integral(1 / (conductivity * np.maximum(1 - y / radius, 1e-6)), y))


def _integral(values: Array, y: Array) -> Array:
    """Integrate each row from the wall by the trapezoidal rule. SciPy's function would take long to import."""
    strips = np.diff(y) * (values[..., 1:] + values[..., :-1]) / 2
    return np.concatenate([np.zeros_like(strips[..., :1]), np.cumsum(strips, axis=-1)], axis=-1)
