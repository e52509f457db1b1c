"""Sizing formulas for a two-phase loop, as pure functions of SI numbers."""

import math

from condenser_cfd.correlations.natural import GRAVITY


def capillary_head(surface_tension: float, pore_radius: float) -> float:
    """2 sigma / r: the most that a fully wetted wick can hold."""
    return 2 * surface_tension / pore_radius


def wick_drop(
    flow: float, viscosity: float, density: float, permeability: float, diameters: float, length: float
) -> float:
    """Darcy's loss in radial flow through a tube of wick; `diameters` is the outer over the inner."""
    return flow * viscosity * math.log(diameters) / (2 * math.pi * permeability * length * density)


def wall_thickness(pressure: float, bore: float, strength: float) -> float:
    """That which holds the hoop stress to a quarter of the ultimate strength."""
    return 2 * pressure * bore / (strength - 2 * pressure)


def accumulator(cold_mass: float, hot_mass: float, cold_density: float, hot_density: float) -> tuple[float, float]:
    """Its volume, and the whole charge, from what the rest of the loop holds and its own mean densities."""
    volume = (cold_mass - hot_mass) / (hot_density - cold_density)
    return volume, hot_mass + volume * hot_density


def merits(latent: float, rho_l: float, rho_v: float, mu_l: float, mu_v: float, sigma: float) -> dict[str, float]:
    """Figures of merit in SI, each the better the larger: for line losses, pump power, wick flow and wick height."""
    losses = latent**1.75 / (mu_l**0.25 / rho_l + mu_v**0.25 / rho_v)
    return {
        "pressure_drop_merit": losses,
        "pump_merit": losses * rho_l * latent,
        "transport_factor": rho_l * latent * sigma / mu_l,
        "wicking_factor": sigma / (rho_l * GRAVITY),
    }
