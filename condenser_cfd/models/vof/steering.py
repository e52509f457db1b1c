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

from condenser_cfd.models.vof.averaging import STORAGE_TOLERANCE, column, since, storage
from condenser_cfd.models.vof.problem import PortProblem
from condenser_cfd.models.vof.sampling import Sample

_GAIN = 10.0
_FASTEST = 3.0
_REVERSALS = 3
_RIPPLING_SAMPLES = 120  # to average where the outlet is free, and its flow ripples
_LIQUID_NUSSELT = 3.66
_NEGLIGIBLE_KELVIN = 0.05


@dataclass(frozen=True)
class Steering:
    problem: PortProblem

    @property
    def window(self) -> float:
        """How long to average: the time in which liquid in the port cools to the air, or else flows through it."""
        problem, liquid = self.problem, self.problem.phases.liquid
        resistance = 1 / problem.wall_coefficient + problem.diameter / (_LIQUID_NUSSELT * liquid.conductivity)
        cooling = liquid.density * liquid.heat_capacity * problem.diameter / 4 * resistance
        return min(cooling, problem.shape.layers[-1] * liquid.density / problem.mass_flux)

    def flushed(self, samples: Sequence[Sample]) -> bool:
        """Whether the liquid now leaving has cooled at the case's flow, behind a front that was already in place.

        Until then the outlet temperature can stand still at a wrong value. It does not matter in a column so long
        that the liquid reaches the air's temperature whatever its past.
        """
        last, problem = samples[-1], self.problem
        transit = (problem.shape.layers[-1] - last.front) * problem.phases.liquid.density / problem.mass_flux
        if last.drain is None or problem.subcooling * math.exp(-transit / self.window) < _NEGLIGIBLE_KELVIN:
            return True
        past = since(samples, float(last.time) - transit)
        fronts = [part.mean() for part in np.array_split(column(past, "front"), min(4, len(past)))]
        steady = abs(column(past, "outflow").mean() - 1) < 0.05 and np.ptp(fronts) < 0.03 * last.front
        return float(last.time) >= transit and bool(steady)

    def held(self, samples: Sequence[Sample]) -> Sequence[Sample]:
        """The samples to average: the last window, as far as the flow was set in the same way throughout."""
        recent = since(samples, float(samples[-1].time) - self.window)
        if samples[-1].drain is None and len(recent) < _RIPPLING_SAMPLES:
            recent = samples[-_RIPPLING_SAMPLES:]
        return recent[-len(list(takewhile(lambda sample: sample.drain == samples[-1].drain, reversed(recent)))) :]

    def drain(self, samples: Sequence[Sample]) -> float | None:
        """The drain to go on with: a multiple of the case's flow, or None to set the flow at the inlet."""
        if not samples:
            return 1.0 if self.problem.drained else None
        last, layers, held = samples[-1], self.problem.shape.layers, self.held(samples)
        duration, turn = float(last.time) - float(held[0].time), self.window / 5
        if len(held) < 4 or duration < turn:
            return last.drain
        recent = since(held, float(last.time) - (duration if last.drain in (1, None) else turn) / 2)
        if last.drain is None:
            # A port that draws vapour back in, or lets none out, is about to fill with a column of liquid.
            return 1.0 if column(recent, "vapour_outflow").mean() <= 0 else None
        shortfall = 1 - float(column(recent, "outflow").mean()) - storage(recent)  # of the vapour drawn in
        shortfall /= self.problem.vapour_scale
        if last.front > layers[-2] - layers[1] and shortfall > 0:  # the whole length cannot condense it all
            return None
        # On a coarse mesh the front moves a cell at a time, and steering would hunt for ever; left alone, it settles.
        directions = groupby(one.drain > 1 for one in samples if one.drain is not None and one.drain != 1)
        if len(list(directions)) > _REVERSALS:
            return 1.0
        # While holding, a short record is noisy, and still shows the jolt of the last change.
        allowed = STORAGE_TOLERANCE * (max(self.window / duration, 1) ** 0.5 if last.drain == 1 else 0.5)
        return 1.0 if abs(shortfall) <= allowed else min(max(1 + _GAIN * shortfall, 0.0), _FASTEST)
