"""Discretisation uncertainty from values on systematically refined meshes."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, Literal

import numpy as np

from condenser_cfd.errors import InputError

_SAFETY = 1.25
_HIGHEST_ORDER = 50.0


@dataclass(frozen=True, kw_only=True)
class LeastSquares:
    """Eca and Hoekstra's estimate for the finest mesh. `order` is None where a fixed polynomial was fitted."""

    order: float | None
    extrapolated: float
    uncertainty: float


@dataclass(frozen=True, kw_only=True)
class GridEstimate:
    """Celik et al.'s procedure on the three finest meshes. Lists run from fine to coarse.

    `uncertainty` is the finest mesh's, in the value's unit, and `gci_fine` is that as a fraction. `uncertainties`
    has one for each mesh. Anything without an honest value is None.
    """

    convergence: Literal["monotonic", "oscillatory", "divergent", "flat"]
    order: float | None = None
    extrapolated: float | None = None
    gci_fine: float | None = None
    uncertainty: float | None = None
    uncertainties: list[float] | None = None
    cells_needed: int | None = None
    least_squares: LeastSquares | None = None
    cells: list[int]
    values: list[float]
    ratios: list[float]
    notes: list[str]

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def gci(
    cells: Sequence[int],
    values: Sequence[float],
    dimensions: int,
    *,
    reference: float = 0.0,
    noise: float = 0.0,
    formal_order: float | None = None,
    wanted: float | None = None,
) -> GridEstimate:
    """Classify a sequence, in any order, and give its order, extrapolation and grid convergence index.

    Fractions are of the finest value less `reference`: give the inlet temperature for a temperature. Differences
    within `noise` count as none. An order above `formal_order` does not shrink the uncertainty. `wanted` is an
    uncertainty, as a fraction, for which to find the cell count.
    """
    _check(cells, values, dimensions, noise, wanted)
    counts, found = (
        list(column)
        for column in zip(*sorted(zip(map(int, cells), map(float, values), strict=True), reverse=True), strict=True)
    )
    ratios = [(counts[i] / counts[i + 1]) ** (1 / dimensions) for i in range(len(counts) - 1)]
    notes = ["A refinement ratio is under 1.3, so the order is sensitive to noise."] * (min(ratios[:2]) < 1.3)
    sizes = (counts[0] / np.array(counts)) ** (1 / dimensions)
    estimate = GridEstimate(convergence="flat", cells=counts, values=found, ratios=ratios, notes=notes)
    fine, coarse = found[1] - found[0], found[2] - found[1]
    floor, scale = max(noise, 1e-12 * max(map(abs, found))), abs(found[0] - reference)
    if len(found) > 3 and np.ptp(found) > floor:
        estimate = replace(estimate, least_squares=_least_squares(sizes, np.array(found)))
    if abs(fine) <= floor:
        notes.append(
            "The two finest meshes differ by no more than the noise, so there is no order; the spread is given."
        )
        spread = max(float(np.ptp(found[:3])), noise)
        return replace(
            estimate, uncertainty=spread, uncertainties=[spread] * 3, gci_fine=spread / scale if scale else None
        )
    order = _order(coarse / fine, ratios[0], ratios[1])
    if order is None:
        notes.append("The changes do not shrink with refinement, so nothing can be extrapolated. Use finer meshes.")
        return replace(estimate, convergence="divergent")
    if fine * coarse < 0:
        notes.append("The values oscillate, so the order and the extrapolation are only indicative.")
    trusted = min(order, formal_order or order)
    if not 0.5 <= order <= 2.5:
        notes.append(f"An order of {order:.2f} suggests that these meshes are not yet in the asymptotic range.")
    if trusted < order:
        notes.append(f"The uncertainty assumes no more than the schemes' order of {trusted:g}.")
    uncertainty = _SAFETY * abs(fine) / (ratios[0] ** trusted - 1)
    growth = dimensions / trusted * math.log(uncertainty / (wanted * scale)) if wanted and scale else math.inf
    return replace(
        estimate,
        convergence="oscillatory" if fine * coarse < 0 else "monotonic",
        order=order,
        extrapolated=found[0] - fine / (ratios[0] ** order - 1),
        uncertainty=uncertainty,
        uncertainties=(uncertainty * sizes[:3] ** trusted).tolist(),
        gci_fine=uncertainty / scale if scale else None,
        cells_needed=math.ceil(counts[0] * math.exp(growth)) if growth < 30 else None,
    )


def _check(cells: Sequence[int], values: Sequence[float], dimensions: int, noise: float, wanted: float | None) -> None:
    if dimensions not in (1, 2, 3):
        raise InputError("--dimensions: give 1, 2 or 3, the number of directions in which the mesh is refined.")
    if len(cells) != len(values) or len(cells) < 3:
        raise InputError(f"at least three meshes are needed, each with one value; there are {len(cells)}. Add some.")
    if len(set(cells)) < len(cells) or min(cells) < 1 or not np.isfinite(values).all():
        raise InputError("the cell counts must be positive and all different, and the values finite. Mend the table.")
    if not noise >= 0 or (wanted is not None and not wanted > 0):
        raise InputError("--noise, --uncertainty: must be positive numbers.")


def _order(quotient: float, r21: float, r32: float) -> float | None:
    """The p at which successive changes have this quotient, or None if no positive one does."""
    from scipy.optimize import brentq

    sign = math.copysign(1, quotient)

    def excess(p: float) -> float:
        return float(r21**p * (r32**p - sign) / (r21**p - sign) - abs(quotient))

    if excess(1e-6) >= 0:
        return None
    return float(brentq(excess, 1e-6, _HIGHEST_ORDER, xtol=1e-13)) if excess(_HIGHEST_ORDER) > 0 else _HIGHEST_ORDER


def _least_squares(sizes: np.ndarray, values: np.ndarray) -> LeastSquares:
    """Eca and Hoekstra (2014); checked against a transcription, not the paper."""
    from scipy.optimize import minimize_scalar

    count = len(values)
    weightings = np.full(count, 1 / count), 1 / sizes / (1 / sizes).sum()

    def fitted(powers: Sequence[float], weights: np.ndarray, unknowns: int) -> tuple[float, float, float]:
        """The standard deviation, the value at zero size, and the fit at the finest mesh."""
        basis = np.stack([sizes**power for power in (0, *powers)], axis=1)
        terms = np.linalg.lstsq(basis * weights[:, None] ** 0.5, values * weights**0.5, rcond=None)[0]
        squares = weights @ (basis @ terms - values) ** 2
        return math.sqrt(count * squares / (count - unknowns)), float(terms[0]), float(basis[0] @ terms)

    free = []
    for weights in weightings:
        grid = np.linspace(-2.05, 8.05, 102)
        near = min(grid, key=lambda p, w=weights: fitted([p], w, 3)[0])  # type: ignore[misc]
        best = minimize_scalar(
            lambda p, w=weights: fitted([p], w, 3)[0], bounds=(near - 0.1, near + 0.1), options={"xatol": 1e-9}
        )
        free.append((fitted([best.x], weights, 3), float(best.x)))
    order: float | None = None
    observed = min(free)[1]
    if usable := [one for one in free if 0.5 <= one[1] <= 2 + 1e-6]:
        (deviation, limit, finest), order = min(usable)
        observed = order
    else:
        forms = [[1], [2]] if observed > 2 else [[1], [2], [1, 2]]
        deviation, limit, finest = min(fitted(form, weights, len(form) + 1) for form in forms for weights in weightings)
    error, misfit, spread = abs(finest - limit), abs(values[0] - finest), np.ptp(values) / (count - 1)
    if deviation < spread:
        uncertainty = (_SAFETY if 0.5 <= observed < 2.1 else 3) * error + deviation + misfit
    else:
        uncertainty = 3 * deviation / spread * (error + deviation + misfit)
    return LeastSquares(order=order, extrapolated=limit, uncertainty=float(uncertainty))
