"""Bring the liquid front to rest quickly, by draining the port faster or slower than the case's flow.

Left alone, the front would creep to its place for a minute or more of flow. Steering only shortens the way there:
results are averaged while the flow is the case's own, and a front that still moves leaves the run unconverged.
Every decision follows from the samples alone, so a resumed run carries on as it would have.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

from condenser_cfd.models.vof.averaging import STORAGE_TOLERANCE, since, storage
from condenser_cfd.models.vof.problem import PortProblem
from condenser_cfd.models.vof.sampling import Sample

_GAIN = 10.0
_FASTEST = 3.0
_LIQUID_NUSSELT = 3.66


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

    def held(self, samples: Sequence[Sample]) -> Sequence[Sample]:
        """The samples to average: the last window, as far as the flow was set in the same way throughout."""
        recent = since(samples, float(samples[-1].time) - self.window)
        return recent[-len(list(takewhile(lambda sample: sample.drain == samples[-1].drain, reversed(recent)))) :]

    def drain(self, samples: Sequence[Sample]) -> float | None:
        """The drain to go on with: a multiple of the case's flow, or None to set the flow at the inlet."""
        if not samples:
            return 1.0 if self.problem.drained else None
        last, layers = samples[-1], self.problem.shape.layers
        if last.drain is None or last.front > layers[-2] - layers[1]:  # vapour has reached the outlet
            return None
        held = self.held(samples)
        duration, turn = float(last.time) - float(held[0].time), self.window / 5
        if len(held) < 4 or duration < turn:
            return last.drain
        recent = since(held, float(last.time) - (duration if last.drain == 1 else turn) / 2)
        shortfall = 1 - last.drain - storage(recent)  # of the vapour drawn in, against the case's flow
        if last.drain == 1:
            # A short record is noisy, and still shows the jolt of the last change.
            allowed = STORAGE_TOLERANCE * max(self.window / duration, 1) ** 0.5
        else:
            allowed = STORAGE_TOLERANCE / 2
        if abs(shortfall) <= allowed:
            return 1.0
        return min(max(1 + _GAIN * shortfall, 0.0), _FASTEST)
