"""Averages over a window of samples, with storage counted, and whether they have settled."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from condenser_cfd.foam.fields import Array
from condenser_cfd.models.vof.problem import PortProblem
from condenser_cfd.models.vof.sampling import Sample

STORAGE_TOLERANCE = 0.02
_ENERGY_TOLERANCE = 0.03
_MASS_TOLERANCE = 0.01  # beyond three standard errors of the sampling
_LIQUID_BELOW = 1e-3  # quality


@dataclass(frozen=True, kw_only=True)
class Average:
    """Per unit of the case's mass flow. `storage` is the rate at which the port gains mass."""

    duration: float
    wall_heat: float
    heat: float
    storage: float
    outlet_temperature: float
    outlet_quality: float | None
    outlet_enthalpy: float
    condensing_length: float
    pressure_drop: float
    vapour_subcooling: float
    energy_imbalance: float
    mass_imbalance: float
    mass_noise: float


def column(samples: Sequence[Sample], name: str) -> Array:
    return np.array([float(getattr(sample, name)) for sample in samples])


def since(samples: Sequence[Sample], time: float) -> Sequence[Sample]:
    """The samples that cover `time` and all after it; at least two, if there are."""
    first = bisect_right(samples, time, key=lambda sample: float(sample.time)) - 1
    return samples[max(min(first, len(samples) - 2), 0) :]


def storage(samples: Sequence[Sample], name: str = "mass") -> float:
    first, last = samples[0], samples[-1]
    return float((getattr(last, name) - getattr(first, name)) / (float(last.time) - float(first.time)))


def average(problem: PortProblem, samples: Sequence[Sample]) -> Average:
    phases, time = problem.phases, column(samples, "time")

    def mean(name: str) -> float:
        return float(np.trapezoid(column(samples, name), time) / np.ptp(time))

    # The end at which the flow is not set ripples from step to step. Its mean follows far better from the port's
    # change in mass, and the sampled value checks that.
    stored, drained = storage(samples), samples[-1].drain is not None
    inflow, outflow = (
        (mean("outflow") + stored, mean("outflow")) if drained else (mean("inflow"), mean("inflow") - stored)
    )
    vapour_out = max(mean("vapour_outflow"), 0.0)
    liquid_temperature = mean("liquid_outlet_temperature")
    liquid_enthalpy = phases.liquid_enthalpy(liquid_temperature)
    vapour_enthalpy = phases.vapour_enthalpy(mean("vapour_outlet_temperature"))
    released = (
        inflow * problem.inlet_enthalpy
        - (outflow - vapour_out) * liquid_enthalpy
        - vapour_out * vapour_enthalpy
        - storage(samples, "enthalpy")
    )
    # Left to mix, the outflow would come to equilibrium: that is the state which a 1-D model or a rig reports.
    # Vapour's outflow ripples too much to give it closely, so the wall's heat does; the imbalance compares the two.
    enthalpy = problem.inlet_enthalpy - mean("wall_heat") if vapour_out > _LIQUID_BELOW else liquid_enthalpy
    quality = enthalpy / phases.latent_heat
    two_phase = vapour_out > _LIQUID_BELOW and 0 < quality < 1
    temperature = phases.saturation_temperature + min(enthalpy, 0.0) / phases.liquid.heat_capacity
    temperature += max(enthalpy - phases.latent_heat, 0.0) / phases.vapour.heat_capacity
    net = column(samples, "inflow") - column(samples, "outflow")
    return Average(
        duration=float(np.ptp(time)),
        wall_heat=mean("wall_heat"),
        heat=problem.inlet_enthalpy - enthalpy,
        storage=stored,
        outlet_temperature=temperature,
        outlet_quality=quality if two_phase else None,
        outlet_enthalpy=enthalpy,
        condensing_length=mean("front"),
        pressure_drop=mean("pressure_drop"),
        vapour_subcooling=mean("vapour_subcooling"),
        energy_imbalance=abs(mean("wall_heat") - released) / max(abs(released), 1.0),
        mass_imbalance=abs(mean("inflow") - mean("outflow") - stored),
        mass_noise=float(net.std() / np.sqrt(len(samples))),
    )


def doubts(problem: PortProblem, samples: Sequence[Sample], window: float) -> list[str]:
    """Why the average of these samples cannot yet be trusted: its two halves must agree, and it must balance."""
    if len(samples) < 20 or float(samples[-1].time) - float(samples[0].time) < window:
        return ["the flow has not been held steady for long enough to average"]
    middle = len(samples) // 2
    whole, early, late = (average(problem, part) for part in (samples, samples[: middle + 1], samples[middle:]))
    checks = (
        ("the energy imbalance is {:.1%}", whole.energy_imbalance, _ENERGY_TOLERANCE),
        ("the mass imbalance is {:.1%}", whole.mass_imbalance, _MASS_TOLERANCE + 3 * whole.mass_noise),
        ("the port still gains or loses {:.1%} of the flow", whole.storage, STORAGE_TOLERANCE * problem.vapour_scale),
        ("the wall heat still drifts by {:.1%}", (late.wall_heat - early.wall_heat) / whole.wall_heat, 0.01),
        ("the outlet temperature still drifts by {:.2f} K", late.outlet_temperature - early.outlet_temperature, 0.05),
        (
            "the condensing length still drifts by {:.1%}",
            (late.condensing_length - early.condensing_length) / max(whole.condensing_length, problem.diameter),
            0.015,
        ),
        ("cells are overfilled by {:.0%}: shorten vof.time_step", max(*column(samples, "overfill"), 0.0), 0.05),
    )
    return [text.format(abs(value)) for text, value, limit in checks if not abs(value) <= limit]
