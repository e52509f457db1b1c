"""A model's predictions against a table of measurements."""

import os
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from condenser_cfd.case import Case
from condenser_cfd.case.table import MEASURED, Point, read_points
from condenser_cfd.errors import CondenserError, InputError
from condenser_cfd.models.solving import rate
from condenser_cfd.reduced.describe import check
from condenser_cfd.studies import fitting
from condenser_cfd.studies.axis import Axis

REDUCED = "reduced"
AMBIENT = "outlet = ambient"


@dataclass(frozen=True, kw_only=True)
class ComparedPoint:
    """Each mapping goes from result keys to SI values. An error is prediction less measurement.

    `references` holds the table's other series, and the trivial prediction `outlet = ambient`.
    """

    name: str
    status: str
    measured: dict[str, float]
    predicted: dict[str, float]
    errors: dict[str, float]
    references: dict[str, dict[str, float]]
    outlet_phase: str | None
    energy_imbalance: float | None
    warnings: list[str]


@dataclass(frozen=True)
class Score:
    """Absolute errors over the points that have both a measurement and a sound prediction."""

    points: int
    mean_error: float
    worst_error: float
    worst_point: str
    bias: float


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """`scores` maps each measured result to the score of `model` and of each reference, with no input fitted."""

    status: str
    model: str
    points: list[ComparedPoint]
    scores: dict[str, dict[str, Score]]
    fit: fitting.Fit | None
    assumed: list[str]

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def compare(
    case: Case,
    measurements: str | os.PathLike[str],
    *,
    model: str = REDUCED,
    fit: str | None = None,
    between: Sequence[object] | None = None,
    out: str | os.PathLike[str] | None = None,
    refine: float = 1.0,
    ranks: int = 1,
    templates: str | os.PathLike[str] | None = None,
    progress: Callable[[str], None] | None = None,
) -> Comparison:
    """Predict each row of a CSV table, and score the predictions.

    A CFD model runs in `out/point-N`, with the last four options as for `run`. `fit` names a key to calibrate,
    by the 1-D model on the first measured column. A point that fails is listed, and left out of the scores.
    """
    if between is not None and not fit:
        raise InputError("--between: limits the search of --fit. Add that, or leave this out.")
    path, options = Path(measurements), {"refine": refine, "ranks": ranks, "templates": templates, "progress": progress}
    points = read_points(path)
    quantities = [key for key in points[0].measured_columns if any(key in point.series[MEASURED] for point in points)]
    if not quantities:
        raise InputError(f"{path}: holds no measurement. Add a column such as measured.outlet_temperature [degC].")
    cases = [point.apply(case) for point in points]
    for one in cases:
        check(one)
    if model != REDUCED:
        _check_runs(cases, model, fit, out, options)
    fitted = None
    if fit:
        axis = Axis(case, fit, "--fit", between)
        if axis.key in points[0].overrides:
            raise InputError(f"--fit: {axis.key} is a column of {path}. Remove the column, or fit another key.")
        measured = [(one, point.series[MEASURED].get(quantities[0])) for one, point in zip(cases, points, strict=True)]
        fitted = fitting.fit(axis, quantities[0], [(one, value) for one, value in measured if value is not None])
    compared = [
        _compared(point, one, quantities, _predict(one, model, Path(out or "") / f"point-{number}", options))
        for number, (point, one) in enumerate(zip(points, cases, strict=True), 1)
    ]
    statuses = {point.status for point in compared}
    return Comparison(
        status=next(status for status in ("failed", "unconverged", "converged") if status in statuses),
        model=model,
        points=compared,
        scores={quantity: _scores(compared, quantity, model) for quantity in quantities},
        fit=fitted,
        assumed=list(cases[0].assumed),
    )


def _check_runs(cases: list[Case], model: str, fit: str | None, out: object, options: dict[str, Any]) -> None:
    from condenser_cfd.models.running import validate

    if fit:
        raise InputError("--fit: needs hundreds of solutions, so it takes the 1-D model only. Leave out --model.")
    for case in cases:
        validate(case, model, options["refine"], options["templates"], options["ranks"])
    if out is None:
        raise InputError(f"--out: the {model} model needs a folder for its runs. Name one.")


def _predict(case: Case, model: str, folder: Path, options: dict[str, Any]) -> dict[str, Any]:
    try:
        if model == REDUCED:
            return rate(case).to_dict()
        from condenser_cfd.models.running import run

        result = run(case, folder, model=model, **options)
    except CondenserError as error:
        return {"status": "failed", "warnings": [str(error)]}
    if result.cfd and not result.cfd.get("whole_condenser", True):
        return {"status": "failed", "warnings": ["The run covers one pass, and a measurement the whole condenser."]}
    return (result.cfd or {}) | {"status": result.status, "warnings": list(result.warnings)}


def _compared(point: Point, case: Case, quantities: list[str], result: dict[str, Any]) -> ComparedPoint:
    measured = point.series[MEASURED]
    predicted = {key: result[key] for key in quantities if result.get(key) is not None}
    if "outlet_quality" in quantities and result.get("outlet_phase") in ("liquid", "vapour"):
        predicted["outlet_quality"] = float(result["outlet_phase"] == "vapour")
    if "subcooling_K" in quantities and result.get("outlet_phase") in ("two-phase", "vapour"):
        predicted["subcooling_K"] = 0.0
    references = {name: values for name, values in point.series.items() if name != MEASURED}
    absent = [key for key in measured if key not in predicted and result["status"] != "failed"]
    return ComparedPoint(
        name=point.name,
        status=result["status"],
        measured=measured,
        predicted=predicted,
        errors={key: predicted[key] - measured[key] for key in measured if key in predicted},
        references=references | {AMBIENT: {"outlet_temperature_K": case.air.temperature}},
        outlet_phase=result.get("outlet_phase"),
        energy_imbalance=result.get("energy_imbalance"),
        warnings=[*result["warnings"], *(f"The model gives no {key} here, so it is not scored." for key in absent)],
    )


def _scores(points: list[ComparedPoint], quantity: str, model: str) -> dict[str, Score]:
    errors: dict[str, list[tuple[float, str]]] = {}
    for point in points:
        if point.status == "converged" and quantity in point.errors:
            for name, values in ({model: point.predicted} | point.references).items():
                if quantity in values:
                    errors.setdefault(name, []).append((values[quantity] - point.measured[quantity], point.name))
    return {
        name: Score(
            len(found),
            sum(abs(error) for error, _ in found) / len(found),
            *max((abs(error), point) for error, point in found),
            sum(error for error, _ in found) / len(found),
        )
        for name, found in errors.items()
    }
