"""What a finished transient run shows to be beyond the solver."""

from collections.abc import Iterator

from condenser_cfd.models.vof.cautions import FILM_MATTERS, wrong_shape
from condenser_cfd.models.vof.transient.averaging import Average
from condenser_cfd.models.vof.transient.problem import FRONT_VOID, PortProblem, Profile
from condenser_cfd.reduced.solution import Solution

_LARGEST_PRESSURE_LOSS = 0.3  # of a pass's inlet pressure, while the vapour has one density
_SLOW_CONDENSATION = 0.05  # the vapour's subcooling, over that of the air


def strains(problem: PortProblem, mean: Average) -> Iterator[str]:
    """Why a run is unsound, however well it has settled."""
    if problem.condenses and mean.vapour_subcooling > _SLOW_CONDENSATION * problem.subcooling:
        yield (
            f"the vapour stays {mean.vapour_subcooling:.1f} K below saturation, so it condenses too slowly: "
            "raise vof.lee_coefficient, or leave it unset"
        )
    if problem.inlet_quality and (loss := mean.pressure_drop / problem.inlet.pressure) > _LARGEST_PRESSURE_LOSS:
        yield f"the vapour loses {loss:.0%} of its pressure, which is too much for one density: use `condenser rate`"


def slow_film(problem: PortProblem, profile: Profile, solution: Solution, index: int) -> str | None:
    """For a rectangular port, in a flow so slow that the corners drain its film."""
    port, filmed = problem.port, (profile["void_fraction"] > FRONT_VOID) & problem.wetted
    if not (port.slow and problem.condenses and filmed.any()):
        return None
    across, whole = (
        (problem.saturation_temperature - beyond) @ (port.lengths * filmed)
        for beyond in (profile["wall_temperature_K"], problem.air_temperature)
    )
    if across < FILM_MATTERS * whole:
        return None
    if not port.smooth:
        return (
            "The film between the corners depends on the mesh: coarse cells thicken it, and fine ones let it bead. It "
            f"holds {across / whole:.0%} of the resistance, so the rate of condensing may be out by as much."
        )
    return wrong_shape(float(across / whole), solution, index)
