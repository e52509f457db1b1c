"""The warnings that a vof run carries, whichever solver made it."""

from collections.abc import Iterator, Sequence

from condenser_cfd.options import setting
from condenser_cfd.reduced.solution import Solution

FILM_MATTERS = 0.05  # of the resistance from the vapour to the air
_NOTABLE_GLIDE = 1.0  # K


def common_warnings(solution: Solution, indices: Sequence[int]) -> Iterator[str]:
    """Yield the warnings for a run of the passes with these indices."""
    case = solution.case
    if len(indices) < len(solution.passes):
        (index,) = indices
        yield (
            f"Only pass {index + 1} of {len(solution.passes)} was simulated, with its inlet state from "
            f"{'the 1-D model' if index else 'the case'}: the CFD figures are for that pass. "
            "Leave out vof.pass_number to solve them all."
        )
        if case.tubes.rows > 1:
            yield "The temperature of air that has crossed another row comes from the 1-D model."
    if case.vof.gravity and case.vof.section != "3d":
        yield "vof.gravity changes nothing, as a wedge has none. It is for the 3d section."
    assert solution.inlet.state.saturation
    if (glide := solution.inlet.state.saturation.glide) > _NOTABLE_GLIDE:
        yield f"The blend glides by {glide:.1f} K. Diffusion in its vapour is left out, which flatters the heat."


def wrong_shape(film_share: float) -> str:
    """Return the warning for a slow flow in a rectangular port, whose film holds this share of the resistance."""
    return (
        f"A round port is the wrong shape for so slow a flow. Its film holds {film_share:.0%} of the resistance. "
        "The real port's corners would drain most of that, and condense the vapour so much sooner. "
        f"Use {setting('vof.section', '3d')}."
    )
