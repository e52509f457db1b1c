"""The way that heat takes from a port's wall to the air."""

from condenser_cfd.reduced.solution import Solution


def wall_coefficient(solution: Solution) -> float:
    """Return the coefficient from a port's wall to the air that enters its row, in W/(m2 K) of wetted wall.

    It is the tube's metal in series with the fins, and allows for the air's warming as it crosses the row.
    """
    tubes = solution.case.tubes
    assert solution.air.conductance
    wetted_area = tubes.count * tubes.ports * tubes.port_perimeter * tubes.length
    metal_resistance = tubes.wall / (tubes.metal_conductivity * 2 * tubes.depth * tubes.count * tubes.length)
    air_resistance = 1 / solution.air.effective(solution.air.conductance)
    return 1 / (wetted_area * (metal_resistance + air_resistance))
