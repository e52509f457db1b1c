"""Sweeps and mesh studies for a reader: tables on the terminal, and files in their folder."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from condenser_cfd.files import to_json, write_text
from condenser_cfd.output import quantities
from condenser_cfd.output.csvfile import write_csv
from condenser_cfd.output.terminal import notes, say, table
from condenser_cfd.studies.richardson import GridEstimate
from condenser_cfd.workspace import claim

if TYPE_CHECKING:
    from condenser_cfd.studies.convergence import MeshStudy
    from condenser_cfd.studies.sweep.collect import SweepResult

_ROWS_SHOWN = 60


def save_sweep(folder: Path, result: "SweepResult") -> list[Path]:
    from condenser_cfd.output.study_plots import plot_sweep

    paths = [folder / "results.csv"]
    with claim(folder, "sweep-results", [r"results\.csv|sweep-[\w.]+\.png"], set_aside=True):
        write_csv(paths[0], result.columns)
        for key in result.inputs if "converged" in result.counts else ():
            if len(set(result.columns[key])) > 1:
                paths.append(folder / f"sweep-{key.split()[0]}.png")
                plot_sweep(paths[-1], result, key, result.plotted)
    return paths


def print_sweep(result: "SweepResult", everything: bool = False) -> None:
    columns, total = result.columns, sum(result.counts.values())
    say(
        f"{result.name}: {quantities.series(result.model)}, {total:,} points: "
        + ", ".join(f"{n:,} {s}" for s, n in result.counts.items())
    )
    wanted = [f"{side}.{key}" for key in result.plotted for side in ("cfd", "reduced")] + ["cfd.energy_imbalance"]
    shown = [name.split(".") for name in wanted if name in columns]
    count = total if everything else min(total, _ROWS_SHOWN)
    table(
        (
            "Point",
            "Status",
            *result.inputs,
            *(f"{quantities.label(key)}, {'CFD' if side == 'cfd' else '1-D'}" for side, key in shown),
        ),
        (
            (
                *(columns[name][i] for name in ("point", "status")),
                *(
                    f"{value:.6g}" if isinstance(value := columns[key][i], float) else str(value or "-")
                    for key in result.inputs
                ),
                *(quantities.text(key, columns[f"{side}.{key}"][i]) for side, key in shown),
            )
            for i in range(count)
        ),
        2,
    )
    if count < total:
        say(f"{total - count:,} more are in results.csv.")
    for name, error in [pair for pair in zip(columns["point"], columns["error"], strict=True) if pair[1]][:_ROWS_SHOWN]:
        say(f"Point {name} failed: {error}", "red")
    warned = sum(map(bool, columns["warnings"]))
    notes(result.assumed, [f"{warned:,} of the points carry warnings; see results.csv."] if warned else [])
    if result.slurm_job and result.status in ("pending", "running"):
        say(f"Slurm job {result.slurm_job} is under way. `condenser status` collects its results.")


def print_estimates(estimates: Mapping[str, GridEstimate]) -> None:
    def amount(key: str, value: float | None) -> str:
        return (
            "-"
            if value is None
            else f"± {quantities.number(value)} K"
            if "temperature" in key
            else f"± {quantities.text(key, value)}"
        )

    def precise(key: str, value: float | None) -> str:
        return "-" if value is None else f"{quantities.shown(key, value):.6g} {quantities.unit(key)}".strip()

    table(
        (
            "",
            "Convergence",
            "Finest",
            "Order",
            "Extrapolated",
            "Uncertainty",
            "GCI",
            "Next coarser",
            "Least squares",
            "Cells needed",
        ),
        (
            (
                quantities.label(key),
                one.convergence,
                precise(key, one.values[0]),
                "-" if one.order is None else f"{one.order:.2f}",
                precise(key, one.extrapolated),
                amount(key, one.uncertainty),
                "-" if one.gci_fine is None else f"{one.gci_fine * 100:.3g} %",
                amount(key, one.uncertainties[1] if one.uncertainties else None),
                amount(key, one.least_squares.uncertainty if one.least_squares else None),
                "-" if one.cells_needed is None else f"{one.cells_needed:,}",
            )
            for key, one in estimates.items()
        ),
        2,
    )
    for key, one in estimates.items():
        for note in one.notes:
            say(f"{quantities.label(key)}: {note}")


def print_study(name: str, study: "MeshStudy") -> None:
    say(f"{name}: mesh study of the {study.model} model, {study.status}", "bold")
    table(
        ("Refinement", "Status", "Cells", "Energy imbalance", *map(quantities.label, study.quantities)),
        (
            (
                f"{level['refine']:.3g}",
                level["status"],
                f"{level['cells'] or 0:,}",
                quantities.text("energy_imbalance", level["energy_imbalance"]),
                *(
                    f"{quantities.shown(key, one.values[i]):.6g} {quantities.unit(key)}"
                    for key, one in study.quantities.items()
                ),
            )
            for i, level in enumerate(study.levels)
        ),
        2,
    )
    if study.quantities:
        print_estimates(study.quantities)
        say(f"Cells needed are for {study.wanted * 100:g} %. A temperature's share is of its change from the inlet.")
    else:
        say("There is no error bar, as not every mesh converged.", "bold red")
    notes(study.assumed, study.warnings)


def save_study(folder: Path, name: str, study: "MeshStudy") -> list[Path]:
    from condenser_cfd.output.study_plots import plot_study

    paths = [folder / f"convergence.{kind}" for kind in ("json", "csv", "png")]
    with claim(folder, "convergence", [re.escape(path.name) for path in paths], set_aside=True):
        write_text(paths[0], to_json(study.to_dict()))
        columns = {key: [level[key] for level in study.levels] for key in study.levels[0]}
        write_csv(paths[1], columns | {key: one.values for key, one in study.quantities.items()})
        if not study.quantities:
            return paths[:2]
        plot_study(paths[2], f"{name}: mesh study of the {study.model} model", study)
    return paths
