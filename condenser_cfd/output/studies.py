"""Sizings and comparisons, printed for a reader."""

from condenser_cfd.case import Case
from condenser_cfd.output import quantities
from condenser_cfd.output.results import print_rating
from condenser_cfd.output.terminal import notes, say, table
from condenser_cfd.studies.comparison import Comparison
from condenser_cfd.studies.sizing import Sizing


def print_sizing(case: Case, sizing: Sizing) -> None:
    achieved, wanted = (quantities.text(sizing.target, value) for value in (sizing.achieved, sizing.wanted))
    say(f"{sizing.key} = {sizing.value_text}", "bold")
    say(f"{quantities.label(sizing.target)}: {achieved} (wanted: {wanted})\n")
    print_rating(case, sizing.rating)
    notes((), sizing.warnings)


def print_comparison(case: Case, comparison: Comparison) -> None:
    ours = quantities.series(comparison.model)
    for key, scores in comparison.scores.items():
        others = [name for name in scores if name != comparison.model]
        say(f"{case.name}: {quantities.label(key).lower()}", "bold")
        table(
            ("Point", "Outlet", "Measured", ours, "Error", *map(quantities.series, others)),
            (
                (
                    point.name,
                    (point.outlet_phase or "") if point.status == "converged" else point.status.upper(),
                    *(quantities.text(key, values.get(key)) for values in (point.measured, point.predicted)),
                    quantities.error(key, point.errors[key], "+") if key in point.errors else "-",
                    *(quantities.text(key, point.references[name].get(key)) for name in others),
                )
                for point in comparison.points
            ),
            2,
        )
        table(
            ("Prediction", "Points", "Mean error", "Worst error", "At"),
            (
                (
                    quantities.series(name),
                    str(score.points),
                    *(quantities.error(key, value) for value in (score.mean_error, score.worst_error)),
                    score.worst_point,
                )
                for name, score in scores.items()
            ),
        )
    if fit := comparison.fit:
        say(fit.summary, "bold")
        if fit.mean_error is not None:
            say(
                f"With it, the mean error is {quantities.error(fit.quantity, fit.mean_error)}. The tables are unfitted."
            )
    sharers: dict[str, list[str]] = {}
    for point in comparison.points:
        for warning in point.warnings:
            sharers.setdefault(warning, []).append(point.name)
    notes(comparison.assumed, (f"{', '.join(names)}: {warning}" for warning, names in sharers.items()))
