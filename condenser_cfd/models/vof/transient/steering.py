"""Bring the liquid front to rest quickly, by draining the port faster or slower than the case's flow.

Left alone, the front would creep to its place for a minute or more of flow. Steering only shortens the way there:
results are averaged while the flow is the case's own, and a front that still moves leaves the run unconverged.
Every decision follows from the samples alone, so a resumed run carries on as it would have.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, takewhile

import numpy as np

from condenser_cfd.models.vof.transient.averaging import FEWEST_SAMPLES, STORAGE_TOLERANCE, column, since, storage
from condenser_cfd.models.vof.transient.problem import PortProblem
from condenser_cfd.models.vof.transient.sampling import Sample

_GAIN = 10.0  # the drain's change for each unit of vapour that is short
_FASTEST = 3.0  # times the case's flow
_REVERSALS = 3  # of the drain, after which the front is left alone
_TURNS_IN_A_WINDOW, _FEWEST_TO_STEER = 5, 4  # the drain changes no oftener, and on no fewer samples
_AIM = 0.5  # of the storage that is allowed: steering goes on until then, so that holding does not start at the limit
_CLOSER = 0.25  # for a slow wedge, which is quiet enough; its front is out by the share that is stored
# While the liquid that leaves was cooled: the flow's departure from the case's, and the front's wander between so many
# parts of that time, as a share of the condensing length.
_STEADY_FLOW, _STEADY_FRONT, _PARTS = 0.05, 0.03, 4
_RIPPLING_SAMPLES = 120  # to average where the outlet is free, and its flow ripples
_LIQUID_NUSSELT = 3.66  # developed laminar flow in a round pipe
_NEGLIGIBLE_KELVIN = 0.05
_CLOSED_OUTLET, _OPEN_OUTLET = 5e-4, 5e-3  # void fractions: a drain sets a volume, so it must pass only liquid


@dataclass(frozen=True)
class Steering:
    """Its methods take the samples of one stage."""

    problem: PortProblem

    @property
    def _cooling_time(self) -> float:
        """In which liquid in the port cools to the air."""
        port, liquid = self.problem.port, self.problem.phases.liquid
        resistance = 1 / port.wall_coefficient + port.diameter / (_LIQUID_NUSSELT * liquid.conductivity)
        return liquid.density * liquid.heat_capacity * port.diameter / 4 * resistance

    def window(self, samples: Sequence[Sample]) -> float:
        """How long to average: the time in which liquid in the port cools to the air, or else flows through it.

        Relaxation holds the temperature back, and lengthens it.
        """
        return min(self._cooling_time, samples[-1].mass) / self.problem.relaxation

    def flushed(self, samples: Sequence[Sample]) -> bool:
        """Whether the liquid now leaving has cooled at the case's flow, behind a front that was already in place.

        Until then the outlet temperature can stand still at a wrong value. It does not matter in a column so long
        that the liquid reaches the air's temperature whatever its past.
        """
        last, problem = samples[-1], self.problem
        transit = (problem.port.shape.layers[-1] - last.front) * problem.phases.liquid.density / problem.port.mass_flux
        no_column = not problem.condenses or last.front > problem.port.length
        if no_column or problem.subcooling * math.exp(-transit / self._cooling_time) < _NEGLIGIBLE_KELVIN:
            return True
        past = since(samples, float(last.time) - transit)
        fronts = [part.mean() for part in np.array_split(column(past, "front"), min(_PARTS, len(past)))]
        flow = 1.0 if last.drain is None else column(past, "outflow").mean()
        steady = abs(flow - 1) < _STEADY_FLOW and np.ptp(fronts) < _STEADY_FRONT * max(
            last.front, problem.port.lengths[0]
        )
        return float(last.time) - float(samples[0].time) >= transit and bool(steady)

    def span(self, samples: Sequence[Sample]) -> Sequence[Sample]:
        """The samples to average: the last window, as far as the flow was set in the same way throughout."""
        last = samples[-1]
        recent = since(samples, float(last.time) - self.window(samples))
        slow = _RIPPLING_SAMPLES if last.drain is None and self.problem.condenses else FEWEST_SAMPLES
        fewest = round(self.problem.port.paced(slow, FEWEST_SAMPLES))
        if last.drain in (1, None) and len(recent) < fewest:
            recent = samples[-fewest:]
        return _alike(recent)

    def longer_span(self, samples: Sequence[Sample]) -> Sequence[Sample]:
        """The later half of all such samples: where waves pass through the port, one window may be too short."""
        alike = _alike(samples)
        return alike[len(alike) // 2 :]

    def drain(self, samples: Sequence[Sample]) -> float | None:
        """The drain to go on with: a multiple of the case's flow, or None to set the flow at the inlet."""
        if not self.problem.may_drain:
            return None
        last, layers, averaged = samples[-1], self.problem.port.shape.layers, self.span(samples)
        duration, window = float(last.time) - float(averaged[0].time), self.window(samples)
        turn = window / _TURNS_IN_A_WINDOW
        if len(averaged) < _FEWEST_TO_STEER or duration < turn:
            return last.drain
        recent = since(averaged, float(last.time) - (duration if last.drain in (1, None) else turn) / 2)
        void = np.mean([sample.profile["void_fraction"][-1] for sample in recent])
        if not self.problem.port.slow and (last.drain is None or void > _OPEN_OUTLET):
            return 1.0 if void < _CLOSED_OUTLET else None
        if last.drain is None:
            # A port that draws vapour back in, or lets none out, is about to fill with a column of liquid.
            return 1.0 if column(recent, "vapour_outflow").mean() <= 0 else None
        shortfall = 1 - float(column(recent, "outflow").mean()) - storage(recent)  # of the vapour drawn in
        shortfall /= self.problem.vapour_scale
        if last.front > layers[-2] - layers[1] and shortfall > 0:  # the whole length cannot condense it all
            return None
        # On a coarse mesh the front moves a cell at a time, and steering would hunt for ever; left alone, it settles.
        directions = groupby(sample.drain > 1 for sample in samples if sample.drain not in (1, None))
        if len(list(directions)) > _REVERSALS:
            return 1.0
        # While holding, a short record is noisy, and still shows the jolt of the last change.
        allowed = STORAGE_TOLERANCE * (max(window / duration, 1) ** 0.5 if last.drain == 1 else _AIM)
        allowed *= _CLOSER if self.problem.port.smooth and self.problem.port.pace == 0 else 1.0
        change = min(max(_GAIN * shortfall, -1.0), _FASTEST - 1)  # in flows of vapour: the liquid's must always leave
        return 1.0 if abs(shortfall) <= allowed else 1 + change * self.problem.inlet_quality


def _alike(samples: Sequence[Sample]) -> Sequence[Sample]:
    """The last of them, as far back as they were drained as the last one was."""
    return samples[-len(list(takewhile(lambda sample: sample.drain == samples[-1].drain, reversed(samples)))) :]
