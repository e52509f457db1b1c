"""Averages over a window of samples, with storage counted, and whether they have settled."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from condenser_cfd.foam.fields import Array
from condenser_cfd.models.vof.limits import LIQUID_BELOW
from condenser_cfd.models.vof.transient.phases import bulk_at
from condenser_cfd.models.vof.transient.problem import PortProblem, Profile
from condenser_cfd.models.vof.transient.sampling import Sample

STORAGE_TOLERANCE = 0.02
FEWEST_SAMPLES = 20
_ENERGY_TOLERANCE = 0.01
_MASS_TOLERANCE = 0.01
_SAMPLES_TO_SHOW_LEAK = 120
# Between the two halves of the window; the pairs are for a slow port and a fast one.
_HEAT_DRIFT, _PRESSURE_DRIFT, _LENGTH_DRIFT, _KELVIN_DRIFT = (0.01, 0.002), (0.05, 0.01), 0.015, 0.05
_OVERFILL, _OFTEN = 0.05, 0.02  # of a cell; and of the samples
_LEAST_HEAT = 0.01  # of the latent heat: shares of a pass's heat are of this, where it gives less


@dataclass(frozen=True, kw_only=True)
class Average:
    """Per unit of the case's mass flow. `storage` is the rate at which the port gains mass.

    `heat` is the coolant's true loss of enthalpy, and `heat_scale` what shares of it are measured against.
    """

    duration: float
    wall_heat: float
    heat: float
    heat_scale: float
    storage: float
    set_flow: float  # at the end where it is set
    leaves_liquid: bool
    condensing_length: float
    pressure_drop: float
    vapour_subcooling: float
    energy_imbalance: float
    mass_imbalance: float
    mass_noise: float


def column(samples: Sequence[Sample], name: str) -> Array:
    return np.array([float(getattr(sample, name)) for sample in samples])


def deviation(values: Array) -> float:
    return float(values.std())


def standard_error(values: Array) -> float:
    """Of the mean of a series in time: s sqrt(tau / n), as neighbouring samples are alike.

    tau = 1 + 2 sum(rho_k), over the autocorrelations up to the first that is not positive.
    """
    departures = values - values.mean()
    covariances = np.correlate(departures, departures, "full")[len(values) - 1 :] / len(values)
    alike = sum(takewhile(lambda covariance: covariance > 0, covariances[1:]))
    return float(np.sqrt((covariances[0] + 2 * alike) / len(values)))


def since(samples: Sequence[Sample], time: float) -> Sequence[Sample]:
    """The samples that cover `time` and all after it; at least two, if there are."""
    first = bisect_right(samples, time, key=lambda sample: float(sample.time)) - 1
    return samples[max(min(first, len(samples) - 2), 0) :]


def storage(samples: Sequence[Sample], name: str = "mass") -> float:
    first, last = samples[0], samples[-1]
    return float((getattr(last, name) - getattr(first, name)) / (float(last.time) - float(first.time)))


def _mean(samples: Sequence[Sample], values: Array) -> Array:
    """In time. The trapezoids also cancel a ripple from one sample to the next."""
    time = column(samples, "time")
    return np.asarray(np.trapezoid(values, time, axis=0) / np.ptp(time))


def mean_profile(samples: Sequence[Sample]) -> Profile:
    return {name: _mean(samples, np.array([sample.profile[name] for sample in samples])) for name in samples[0].profile}


def average(problem: PortProblem, samples: Sequence[Sample]) -> Average:
    phases = problem.phases

    def mean(name: str) -> float:
        return float(_mean(samples, column(samples, name)))

    # The end at which the flow is not set ripples from step to step. Its mean follows far better from the port's
    # change in mass, and the mass balance checks that.
    stored, drained = storage(samples), samples[-1].drain is not None
    inflow, outflow = (
        (mean("outflow") + stored, mean("outflow")) if drained else (mean("inflow"), mean("inflow") - stored)
    )
    vapour_out, liquid_enthalpy = max(mean("vapour_outflow"), 0.0), mean("liquid_outlet_enthalpy")
    vapour_excess = vapour_out * (mean("vapour_outlet_enthalpy") - liquid_enthalpy)
    released = (
        inflow * problem.inlet_enthalpy - outflow * liquid_enthalpy - vapour_excess - storage(samples, "enthalpy")
    )
    # Left to mix, the outflow would come to equilibrium: that is the state which a 1-D model or a rig reports.
    mixed = liquid_enthalpy + (vapour_excess if vapour_out > LIQUID_BELOW else 0.0)
    leaves_liquid = mixed < 0 or not problem.inlet_quality
    if leaves_liquid:
        temperature = problem.saturation_temperature[-1] + mixed / phases.liquid.heat_capacity
        temperature = max(temperature, problem.air_temperature.min() - 1)  # keeps a wild run within the tables
        heat = problem.inlet.enthalpy - bulk_at(problem.fluid, problem.end_pressure, temperature, "liquid").enthalpy
        released += heat - (problem.inlet_enthalpy - mixed)  # so that the balance also checks the constant properties
    else:
        # Vapour's outflow ripples too much to give the heat closely, so the wall does; the imbalance compares the two.
        heat = mean("wall_heat")
    scale = max(abs(released), _LEAST_HEAT * phases.latent_heat)
    leaks = _leaks(samples)
    return Average(
        duration=float(samples[-1].time) - float(samples[0].time),
        wall_heat=mean("wall_heat"),
        heat=heat,
        heat_scale=scale,
        storage=stored,
        set_flow=outflow if drained else inflow,
        leaves_liquid=leaves_liquid,
        condensing_length=mean("front"),
        pressure_drop=mean("pressure_drop"),
        vapour_subcooling=mean("vapour_subcooling"),
        energy_imbalance=abs(mean("wall_heat") - released) / scale,
        mass_imbalance=abs(float(leaks.mean())),
        mass_noise=standard_error(leaks),
    )


def _leaks(samples: Sequence[Sample]) -> Array:
    """What flows in, and neither flows out nor stays.

    The flows ripple by tens of per cent, and so does the filling in the same step: taken together they need no
    allowance for scatter. Only where no step's filling was logged does that of the whole window stand in.
    """
    logged = [sample for sample in samples if sample.filling is not None]
    filling = column(logged, "filling") if logged else storage(samples)
    return column(logged or samples, "inflow") - column(logged or samples, "outflow") - filling


def leaking(samples: Sequence[Sample]) -> bool:
    """Whether the mass balance is beyond its limit for good. The solver loses mass where condensation ripples hard."""
    leaks = _leaks(samples)
    if len(leaks) < _SAMPLES_TO_SHOW_LEAK or abs(leaks.mean()) <= _MASS_TOLERANCE:
        return False
    return bool(abs(leaks.mean()) - standard_error(leaks) > _MASS_TOLERANCE)


def overfilling(samples: Sequence[Sample]) -> bool:
    """Whether cells keep losing more vapour in a step than they hold."""
    return len(samples) >= _SAMPLES_TO_SHOW_LEAK and (column(samples, "overfill") > _OVERFILL).mean() > _OFTEN


def doubts(problem: PortProblem, samples: Sequence[Sample], window: float, early_on: bool = False) -> list[str]:
    """Why the average of these samples cannot yet be trusted: its two halves must agree, and it must balance.

    A fast port's imbalance is still falling `early_on`, so it is then held to half of the limit.
    """
    if len(samples) < FEWEST_SAMPLES or float(samples[-1].time) - float(samples[0].time) < window:
        return ["the flow has not been held steady for long enough to average"]
    middle, port = len(samples) // 2, problem.port
    whole, early, late = (average(problem, part) for part in (samples, samples[: middle + 1], samples[middle:]))
    kelvin = (late.heat - early.heat) / problem.phases.liquid.heat_capacity if whole.leaves_liquid else 0.0
    # A drained port's front creeps, and a fast one has further to go in the time for which it is watched.
    stored = STORAGE_TOLERANCE * (1.0 if samples[-1].drain is None else port.paced(1.0, 0.5))
    energy = _ENERGY_TOLERANCE * (port.paced(1.0, 0.5) if early_on else 1.0)
    checks = (
        ("the energy imbalance is {:.1%}", whole.energy_imbalance, energy),
        ("the mass imbalance is {:.1%}", whole.mass_imbalance, _MASS_TOLERANCE),
        ("the flow differs from the case's by {:.1%}", whole.set_flow - 1, _MASS_TOLERANCE),
        ("the port still gains or loses {:.1%} of the flow", whole.storage, stored * problem.vapour_scale),
        (
            "the wall heat still drifts by {:.1%}",
            (late.wall_heat - early.wall_heat) / whole.heat_scale,
            port.paced(*_HEAT_DRIFT),
        ),
        ("the outlet temperature still drifts by {:.2f} K", kelvin, _KELVIN_DRIFT),
        (
            "the pressure drop still drifts by {:.1%}",
            (late.pressure_drop - early.pressure_drop) / max(abs(whole.pressure_drop), 1e-6),
            port.paced(*_PRESSURE_DRIFT),
        ),
        (
            "the condensing length still drifts by {:.1%}",
            (late.condensing_length - early.condensing_length) / max(whole.condensing_length, port.lengths[0]),
            _LENGTH_DRIFT,
        ),
        ("cells are overfilled by {:.0%}: shorten vof.time_step", max(*column(samples, "overfill"), 0.0), _OVERFILL),
    )
    return [text.format(abs(value)) for text, value, limit in checks if not abs(value) <= limit]
