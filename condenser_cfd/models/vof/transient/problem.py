"""One port's condensation problem as it stands for one turn of the solver.

The solver knows one saturation temperature and a frozen eddy viscosity. So it solves for the temperature less a
shift, which is the local saturation temperature's departure from its own, and feels the air less that shift too.
Shift, eddy viscosity and properties all follow from a profile of the port, which the turn before has measured.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from condenser_cfd.circuit.air import rebin, segment_edges
from condenser_cfd.circuit.passes import Feed, PressureExhausted
from condenser_cfd.foam.fields import Array
from condenser_cfd.models.vof.limits import LIQUID_BELOW
from condenser_cfd.models.vof.transient.phases import Phases, phases_between
from condenser_cfd.models.vof.transient.port import Port
from condenser_cfd.models.vof.transient.turbulence import PRANDTL, Annulus
from condenser_cfd.properties.fluid import Fluid
from condenser_cfd.properties.states import Saturation, State

Profile = dict[str, Array]  # one value for each cooled layer

FRONT_VOID = 0.1
_DRY_HOLDUP = 1e-3
_DRY_KELVIN = 0.3  # a wall this far above saturation, and with no film, is dry
_TRACE = 3e-4  # of vapour, by volume, which a slow wedge leaves alone
_SLOW_EVAPORATION = 1e-3  # of the rate that matches condensation, which would double a slow wedge's ripple
_NO_PHASE_CHANGE = 1e-9  # Lee's r
_STEPS_IN_RESIDENCE = 30  # of one phase
# Cold liquid that is drawn back condenses vapour, which draws more. That runs away if the liquid's sensible heat is
# this many times the latent heat of as much vapour, and the vapour's flow this many times the liquid's, by volume.
_SLOSHING = 8.0
_RESIDENCE_TIMES, _FEWEST_STEPS = 4.0, 10_000  # before a run is given up


@dataclass(frozen=True, kw_only=True)
class PortProblem:
    """Arrays hold one value for each cooled layer. `inlet_temperature` is the solver's; all others are true ones.

    `end_pressure` is that where the vapour ends, or leaves. `step_share` is 1 until a run diverges or leaks.
    """

    port: Port
    fluid: Fluid
    inlet: State
    phases: Phases
    inlet_quality: float
    inlet_temperature: float
    air_temperature: Array
    saturation_temperature: Array
    end_pressure: float
    wetted: NDArray[np.bool_]
    annulus: Annulus
    step_share: float

    @property
    def shift(self) -> Array:
        return self.saturation_temperature - self.port.activation_temperature

    @property
    def condenses(self) -> bool:
        return bool(self.inlet_quality and self.wetted.any())

    @property
    def may_drain(self) -> bool:
        """Whether a column of liquid would slosh, unless its flow is set at the outlet."""
        liquid, vapour = self.phases.liquid, self.phases.vapour
        jakob = liquid.density * liquid.heat_capacity * self.subcooling / (vapour.density * self.phases.latent_heat)
        volume = self.inlet_quality * liquid.density / vapour.density
        return self.condenses and (self.port.slow or min(jakob, volume) > _SLOSHING)

    @property
    def vapour_returns(self) -> bool:
        """Whether what flows back in at the outlet is vapour. Else it is whatever has just left."""
        return self.port.slow and self.condenses

    @property
    def relaxation(self) -> float:
        return self.port.relaxation if self.condenses else 1.0

    @property
    def subcooling(self) -> float:
        """The most that the air is colder than saturation."""
        return float((self.saturation_temperature - self.air_temperature).max())

    @property
    def vapour_scale(self) -> float:
        """The share of the flow that is to condense, which is what places the liquid front."""
        return max(self.inlet_quality, 0.1)

    @property
    def inlet_enthalpy(self) -> float:
        if not self.inlet_quality:
            return self.phases.liquid_enthalpy(self.inlet_temperature)
        return self.inlet_quality * self.phases.vapour_enthalpy(self.inlet_temperature)

    @property
    def time_step(self) -> float:
        if self.condenses:
            return self.port.time_step * self.step_share
        phase = self.phases.vapour if self.inlet_quality else self.phases.liquid
        return self.port.length * phase.density / self.port.mass_flux / _STEPS_IN_RESIDENCE * self.step_share

    @property
    def duration(self) -> float:
        """The flow time after which to give up on one feed."""
        port = self.port
        if not self.condenses:
            return port.max_time or _FEWEST_STEPS * self.time_step
        residence = port.length * self.phases.liquid.density / port.mass_flux
        return port.max_time or max(_RESIDENCE_TIMES * residence, port.pace * _FEWEST_STEPS * self.time_step)

    def differs_from(self, other: "PortProblem", eddy_tolerance: float) -> str | None:
        """What is so different that the answer to one is not the answer to the other."""
        port, ours, theirs = self.port, self.phases, other.phases
        driving = (self.saturation_temperature - self.air_temperature) - (
            other.saturation_temperature - other.air_temperature
        )
        heats = abs(self.inlet_enthalpy - other.inlet_enthalpy), abs(ours.latent_heat - theirs.latent_heat)
        ratios = np.divide([*ours.liquid[2:], *ours.vapour[2:]], [*theirs.liquid[2:], *theirs.vapour[2:]])
        checks = (
            ("wetted wall", self.condenses != other.condenses or (self.wetted != other.wetted).sum() > 1),
            ("eddy viscosity", self.annulus.departure(other.annulus, port.lengths) > eddy_tolerance),
            ("saturation temperature", port.mean(np.abs(driving)) > 2e-3 * max(abs(self.subcooling), 1.0)),
            ("enthalpy", max(heats) > 3e-4 * ours.latent_heat),
            ("properties", np.abs(ratios - 1).max() > 5e-3),
        )
        return next((name for name, differs in checks if differs), None)

    def settings(self) -> dict[str, Any]:
        """The template values that need no mesh."""
        port = self.port
        return {
            "phases": self.phases,
            "lee_coefficient": port.lee_coefficient if self.condenses else _NO_PHASE_CHANGE,
            "time_step": self.time_step,
            "end_time": self.duration,
            "gravity": (0, -port.gravity, 0),
            "pace": port.pace,
            "smooth": port.smooth,
            "least_vapour": port.paced(_TRACE, 0.0) if port.smooth else 0.0,
            "evaporation": port.paced(_SLOW_EVAPORATION, 1.0) if port.smooth else 1.0,
            "one_phase": not self.condenses,
            "relaxation": self.relaxation,
            "turbulent_prandtl": PRANDTL,
        }


def front_of(centres: Array, void: Array) -> float:
    """Where the vapour ends, along layers with these centres."""
    last = int(np.flatnonzero(void > FRONT_VOID).max(initial=0))
    if last == len(void) - 1 or void[last] <= FRONT_VOID:
        return float(centres[last])
    return float(np.interp(FRONT_VOID, void[[last + 1, last]], centres[[last + 1, last]]))


def saturation_at(fluid: Fluid, pressure: float) -> Saturation:
    saturation = fluid.saturation(pressure)
    if saturation is None:
        raise PressureExhausted
    return saturation


def pose(
    port: Port, fluid: Fluid, feed: Feed, profile: Profile, step_share: float = 1.0, kept_wet: Sequence[int] = ()
) -> PortProblem:
    """The problem of a port whose flow is roughly `profile`."""
    inlet, void = feed.inlet, np.clip(profile["void_fraction"], 0, 1)
    first = saturation_at(fluid, inlet.pressure)
    liquid_only = inlet.enthalpy < first.liquid.enthalpy + LIQUID_BELOW * first.latent_heat
    pressures = inlet.pressure - port.pressure_drops(profile["wall_shear_Pa"], profile["momentum_flux_Pa"])
    # Behind the front the liquid no longer follows saturation, so the shift stays as it is there.
    front = 0.0 if liquid_only else port.length if void[-1] > FRONT_VOID else front_of(port.centres, void)
    end_pressure = float(np.interp(front, port.edges, pressures))
    followed = np.interp(np.minimum(port.centres, front), port.edges, pressures)
    given = 4 * profile["heat_flux_W_per_m2"] * port.lengths / (port.diameter * port.mass_flux)
    saturation_temperature = np.empty(len(given))
    for layer, enthalpy in enumerate(inlet.enthalpy - np.cumsum(given) + given / 2):
        local = saturation_at(fluid, followed[layer])
        quality = min(max((enthalpy - local.liquid.enthalpy) / local.latent_heat, 0.0), 1.0)
        saturation_temperature[layer] = local.liquid.temperature + local.glide * quality * (port.centres[layer] < front)
    wall_margin = profile["wall_temperature_K"] - saturation_temperature
    wetted = (wall_margin < _DRY_KELVIN) | (1 - void > _DRY_HOLDUP) | (inlet.phase != "vapour")
    wetted[list(kept_wet)] = True
    phases = phases_between(
        fluid,
        inlet,
        end_pressure,
        float(profile["temperature_K"][-1]),
        "liquid" if liquid_only else "two-phase" if wetted.any() else "vapour",
        port.activation_temperature,
    )
    phases = phases.without_tension() if port.smooth else phases
    if liquid_only:
        excess = max(inlet.enthalpy - first.liquid.enthalpy, 0.0) / phases.liquid.heat_capacity
        quality, above = 0.0, min(inlet.temperature - first.liquid.temperature, 0.0) + excess
    else:
        quality = min(1 - (first.vapour.enthalpy - inlet.enthalpy) / phases.latent_heat, 1.0)
        above = max(inlet.temperature - first.vapour.temperature, 0.0)
    segments = port.length * np.array(segment_edges(len(feed.air)))
    # The mean flow's own laminar shear is a floor: that measured under a sloshing column can even change sign.
    least = 8 * phases.liquid.viscosity * port.mass_flux / (phases.liquid.density * port.diameter)
    return PortProblem(
        port=port,
        fluid=fluid,
        inlet=inlet,
        phases=phases,
        inlet_quality=quality,
        inlet_temperature=port.activation_temperature + above,
        air_temperature=rebin(np.array(feed.air) * np.diff(segments), segments, port.edges) / port.lengths,
        saturation_temperature=saturation_temperature,
        end_pressure=end_pressure,
        wetted=wetted,
        annulus=Annulus(
            phases,
            port.diameter / 2,
            port.mass_flux,
            np.clip(profile["quality"], 0, 1),
            port.diameter / 2 * (1 - np.sqrt(void)),
            np.maximum(profile["wall_shear_Pa"], least / 2),
        ),
        step_share=step_share,
    )
