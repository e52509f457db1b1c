"""The 1-D model's figures for one pass, which a result sets beside the CFD's."""

from condenser_cfd.models.vof.result import ReducedPass
from condenser_cfd.properties.states import subcooling_of
from condenser_cfd.reduced.solution import Solution


def reduced_pass(solution: Solution, index: int) -> ReducedPass:
    """Return the pass from header to header. Where its tubes differ, the condensing length is the median tube's."""
    whole = solution.wholes[index]
    condensed = whole.outlet.phase == "liquid"
    return ReducedPass(
        outlet_temperature_K=whole.outlet.temperature,
        outlet_phase=whole.outlet.phase,
        subcooling_K=subcooling_of(whole.inlet, whole.outlet),
        outlet_quality=whole.outlet.quality,
        condensing_length_m=solution.passes[index].condensing_length if condensed else None,
        heat_W=solution.case.coolant.mass_flow * (whole.inlet.enthalpy - whole.outlet.enthalpy),
        tube_pressure_drop_Pa=whole.pressure_drop,
    )
