"""Join the passes and rows of a condenser into one solution."""

from dataclasses import dataclass

import numpy as np

from condenser_cfd.case import Case
from condenser_cfd.errors import CondenserError
from condenser_cfd.reduced.airside import AirSide, air_side
from condenser_cfd.reduced.coupling import Anderson, Array, air_entering, air_leaving, face_mean
from condenser_cfd.reduced.exchange import Exchange
from condenser_cfd.reduced.inlet import Inlet, blaming, resolve_inlet
from condenser_cfd.reduced.march import Pass, PressureExhausted, march, state_at
from condenser_cfd.reduced.mixture import homogeneous_volume

# From a header into a port or nozzle: one velocity head to speed up, and half of one lost at the sharp edge.
# None of it comes back where the jet enters the next header.
ENTRY_HEADS = 1.5
_MAX_SWEEPS = 400


@dataclass(frozen=True)
class Solution:
    """`passes` runs through every row in flow order; the air temperatures are [row, pass, segment]."""

    case: Case
    inlet: Inlet
    air: AirSide
    passes: tuple[Pass, ...]
    air_entering: Array
    air_leaving: Array


def exhausted(case: Case, where: str) -> CondenserError:
    return case.error(
        "coolant.mass_flow, coolant.pressure",
        f"the pressure drop uses up the inlet pressure of {case.coolant.pressure / 1e5:.4g} bar, or the flow chokes, "
        f"in {where}. Lower the flow, raise the pressure, or widen the flow area.",
    )


def solve(case: Case, air: AirSide | None = None) -> Solution:
    """March the whole circuit, with the air side from correlations unless one is given."""
    inlet = resolve_inlet(case)
    air = air or air_side(case)
    tubes = case.tubes
    exchanges = [Exchange(case, inlet.fluid, air, size) for size in tubes.pass_sizes]
    entering = np.full((tubes.rows, len(exchanges), case.reduced.segments), case.air.temperature)
    accelerator = Anderson()
    for _ in range(_MAX_SWEEPS):
        with blaming(case, "coolant.fluid, coolant.temperature, air.temperature"):
            passes = _sweep(case, inlet, exchanges, entering)
        heat = np.array([one.segment_heat for one in passes]).reshape(entering.shape)
        leaving = air_leaving(case, air.capacity, entering, heat)
        image = air_entering(case, leaving)
        rise = abs(face_mean(case, leaving[0]) - case.air.temperature)
        lost = abs(face_mean(case, (image - entering).sum(axis=0)))
        if lost <= 2e-7 * rise + 1e-12 and np.abs(image - entering).max() <= 1e-4 * rise + 1e-4:
            return Solution(case, inlet, air, passes, entering, leaving)
        met = [case.air.temperature, *(step.state.temperature for one in passes for step in one.steps)]
        entering = np.clip(accelerator.next(entering, image), min(*met, image.min()), max(*met, image.max()))
    raise CondenserError(
        f"{case.source}: the air temperatures between the rows did not settle, so there is no sound result. "
        "Try another reduced.segments, fewer tubes.rows, or a higher air.velocity."
    )


def _sweep(case: Case, inlet: Inlet, exchanges: list[Exchange], air: Array) -> tuple[Pass, ...]:
    state = inlet.state
    passes: list[Pass] = []
    try:
        for row in air.tolist():
            for exchange, temperatures in zip(exchanges, row, strict=True):
                loss = ENTRY_HEADS * exchange.mass_flux**2 * homogeneous_volume(state) / 2
                state = state_at(inlet.fluid, state.pressure - loss, state.enthalpy)
                passes.append(march(inlet.fluid, exchange, state, case.tubes.length, temperatures))
                state = passes[-1].outlet
    except PressureExhausted:
        raise exhausted(case, f"pass {len(passes) + 1}") from None
    return tuple(passes)
