"""A mixing length in each phase of an annular flow, from the film's thickness and the wall's shear alone.

With y the distance from the wall of a round port, the shear is t = t_wall (1 - y / R), and a mixing length l gives
the eddy viscosity mu / 2 (sqrt(1 + 4 rho l^2 t / mu^2) - 1). Arrays hold one value, or one row, for each layer.
"""

from dataclasses import dataclass

import numpy as np

from condenser_cfd.correlations.ducts import turbulent_share
from condenser_cfd.foam.fields import Array
from condenser_cfd.models.vof.transient.phases import Phases

PRANDTL = 0.9
_KARMAN = 0.4
_VAN_DRIEST = 26.0  # wall units
# A falling pressure thickens the sublayer: Kays and Crawford's 1 / (1 + 7.1 * 4.25 p+), with a pipe's p+ = -2 / R+.
_LAMINARISES = 7.1 * 4.25 * 2
_LONGEST = 0.12  # of the radius
# These two were chosen by agreement with correlations: see docs/validation.md.
_DAMPING_EXPONENT = 0.1  # of the film's eddies, toward the interface
_ROUGHNESS = 1.0  # the waves, as the core feels them, in film thicknesses
_SMOOTH_BELOW = 4.535  # wall units of roughness, in Cebeci and Chang's shift
_THIN_CORE = 0.25  # of the radius: a thinner core of vapour matters less and less to the liquid
_THIN_FILM = 0.05  # of the radius
# A film clings to where its eddy viscosity was laid out, so a small move all along the port foretells a long creep.
_CREEP = 6.0
_LOCAL = 0.2  # the weight of changes that cancel along the port: most are the film's edge stepping from cell to cell


@dataclass(frozen=True)
class Annulus:
    """`thickness` is the film's: 0 in a port full of vapour, and `radius` in one full of liquid."""

    phases: Phases
    radius: float
    mass_flux: float
    quality: Array
    thickness: Array
    shear: Array

    @property
    def shares(self) -> tuple[Array, Array]:
        """How turbulent the film and the core are, from 0 to 1, each by its own Reynolds number.

        A turbulent core stirs the film too. A thin film stays laminar all the same, as it lies in the sublayer.
        """
        reach, core = self.mass_flux * 2 * self.radius, np.maximum(1 - self.thickness / self.radius, _THIN_CORE)
        share = np.vectorize(turbulent_share, otypes=[float])
        vapour = share(reach * self.quality / (self.phases.vapour.viscosity * core))
        return np.maximum(share(reach * (1 - self.quality) / self.phases.liquid.viscosity), vapour), vapour

    def departure(self, other: "Annulus", weights: Array) -> float:
        """Roughly the share by which the two would differ in friction along the port; 0 where both are laminar."""
        ours, theirs = np.array(self.shares), np.array(other.shares)
        film = (self.thickness - other.thickness) / (self.thickness + _THIN_FILM * self.radius)
        changes = np.array(
            [ours[0] * np.log(self.shear / other.shear), _CREEP * ours[0] * film, (ours - theirs).mean(axis=0)]
        )
        net = np.abs(np.average(changes, axis=1, weights=weights)).sum()
        return float(net + _LOCAL * np.average(np.abs(changes[0]), weights=weights))

    def viscosities(self, y: Array) -> tuple[Array, Array]:
        """The molecular and the eddy viscosity at the distances `y` from the wall."""
        liquid, vapour, radius = self.phases.liquid, self.phases.vapour, self.radius
        film, wall = self.thickness[:, None], self.shear[:, None]
        core, wet = radius - film, y < film
        film_unit = liquid.viscosity / np.sqrt(liquid.density * wall)
        core_unit = vapour.viscosity / np.sqrt(vapour.density * wall * np.maximum(core / radius, 1e-9))
        rough = _ROUGHNESS * film / core_unit
        shift = np.where(rough > _SMOOTH_BELOW, 0.9 * (np.sqrt(rough) - rough * np.exp(-rough / 6)), 0.0)
        distance = np.where(wet, y, y - film + np.maximum(shift, 0) * core_unit)
        span, unit = np.where(wet, radius, core), np.where(wet, film_unit, core_unit)
        # How far a phase has the port to itself, and so flows as in a plain pipe, with no waves to disturb it.
        alone = np.maximum(1 - np.where(wet, core / (_THIN_CORE * radius), rough / _SMOOTH_BELOW), 0)
        sublayer = np.maximum(1 - _LAMINARISES * alone * unit / np.maximum(span, 1e-12), 0) / _VAN_DRIEST
        length = np.minimum(_KARMAN * distance, _LONGEST * span) * -np.expm1(-distance / unit * sublayer)
        viscosity = np.where(wet, liquid.viscosity, vapour.viscosity)
        stress = np.where(wet, liquid.density, vapour.density) * wall * (1 - y / radius)
        eddy = (np.sqrt(viscosity**2 + 4 * length**2 * stress) - viscosity) / 2
        damping = np.maximum(1 - y / np.maximum(film, 1e-12), 0) ** (_DAMPING_EXPONENT * (1 - alone))
        in_film, in_core = self.shares
        return viscosity, eddy * np.where(wet, in_film[:, None] * damping, in_core[:, None])
