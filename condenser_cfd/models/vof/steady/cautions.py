"""The warnings that a steady run's own ports give reason for."""

from collections.abc import Iterator

from condenser_cfd.circuit.network import Banked
from condenser_cfd.models.vof.cautions import FILM_MATTERS, wrong_shape
from condenser_cfd.models.vof.steady.circuit import SolvedCondenser, tubes_of
from condenser_cfd.models.vof.steady.tubes import SolvedTube
from condenser_cfd.reduced.solution import Solution

_FRONT_VOID = 0.1


def port_warnings(expected: Solution, solved: SolvedCondenser) -> Iterator[str]:
    """Yield the warnings of each pass, which name it if there are several."""
    for index, one_pass in solved.passes.items():
        place = f"Pass {index + 1}: " if len(expected.passes) > 1 else ""
        share = max(_laminar_film_share(tube) for tube in tubes_of(one_pass))
        if share >= FILM_MATTERS and not expected.case.tubes.round_ports:
            yield place + wrong_shape(share)
        if isinstance(one_pass, Banked) and one_pass.stalled:
            yield (
                f"{place}{len(one_pass.stalled)} of its tubes all but stop in the CFD, and may run backward. "
                "They are held at a trickle, so the sharing of the flow is uncertain."
            )


def _laminar_film_share(tube: SolvedTube) -> float:
    """Return the film's share of the resistance from the vapour to the air, or 0 if the flow is turbulent anywhere."""
    profile = tube.port.profile
    filmed = (profile["void_fraction"] > _FRONT_VOID) & (profile["void_fraction"] < 1)
    if profile["turbulent_share"].any() or not filmed.any():
        return 0.0
    weights = profile["length_m"] * filmed
    across_film = (profile["saturation_temperature_K"] - profile["wall_temperature_K"]) @ weights
    to_air = (profile["saturation_temperature_K"] - profile["air_temperature_K"]) @ weights
    return float(across_film / to_air) if to_air > 0 else 0.0
