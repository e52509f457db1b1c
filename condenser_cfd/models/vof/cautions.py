"""The warnings that a vof run carries, whichever solver made it."""

from collections.abc import Iterator, Sequence

from condenser_cfd.reduced.solution import Solution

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
