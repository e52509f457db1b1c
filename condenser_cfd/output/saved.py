"""The files that commands leave in a folder."""

from pathlib import Path
from typing import TYPE_CHECKING

from condenser_cfd.case import Case
from condenser_cfd.files import to_json, write_text
from condenser_cfd.models.solving import profile
from condenser_cfd.output.csvfile import write_csv
from condenser_cfd.output.plots import Columns, plot_core, plot_overlay, plot_parity, plot_profile
from condenser_cfd.studies.comparison import Comparison
from condenser_cfd.workspace import claim

if TYPE_CHECKING:
    from condenser_cfd.models.running import RunResult


def save_profile(folder: Path, case: Case, columns: Columns) -> list[Path]:
    table, plot = folder / "profile.csv", folder / "profile.png"
    with claim(folder, "profile", [r"profile\.(csv|png)"]):
        write_csv(table, columns)
        plot_profile(plot, f"{case.name}: 1-D model", case.assumed, columns)
    return [table, plot]


def save_run(folder: Path, result: "RunResult") -> list[Path]:
    """The tables and the plot of a core or vof run, in place of those of any earlier run."""
    cfd, case = result.cfd, result.case
    title = f"{case.name}: {result.model} model, {result.status}"
    with claim(folder, "run-plots", [r"vof-profile\.(csv|png)|(tubes|fin-rows)\.csv|core\.png"], set_aside=True):
        if cfd is None or result.model not in ("core", "vof"):
            return []
        if result.model == "vof":
            paths = [folder / "vof-profile.csv", folder / "vof-profile.png"]
            write_csv(paths[0], cfd["profile"])
            plot_overlay(paths[1], title, case.assumed, cfd["profile"], profile(case))
            return paths
        paths = [folder / "tubes.csv", folder / "fin-rows.csv", folder / "core.png"]
        tubes = {
            "tube": list(range(1, case.tubes.count + 1)),
            "flow_fraction": cfd["tube_flow_fractions"],
            "even_fraction": cfd["tube_even_fractions"],
            "outlet_temperature_K": cfd["tube_outlet_temperatures_K"],
        }
        write_csv(paths[0], tubes)
        write_csv(paths[1], cfd["fin_rows"])
        plot_core(paths[2], title, case.assumed, tubes, cfd["fin_rows"], case.core.fin_rows)
        return paths


def save_comparison(folder: Path, case: Case, comparison: Comparison) -> list[Path]:
    points = comparison.points
    columns: dict[str, list[object]] = {"name": [p.name for p in points], "status": [p.status for p in points]}
    for key, scores in comparison.scores.items():
        columns[f"measured.{key}"] = [point.measured.get(key) for point in points]
        columns[f"predicted.{key}"] = [point.predicted.get(key) for point in points]
        columns[f"error.{key}"] = [point.errors.get(key) for point in points]
        for name in (name for name in scores if name != comparison.model):
            columns[f"{name}.{key}"] = [point.references[name].get(key) for point in points]
    columns["energy_imbalance"] = [point.energy_imbalance for point in points]
    columns["warnings"] = [" ".join(point.warnings) for point in points]
    table, record, plot = (folder / name for name in ("comparison.csv", "comparison.json", "parity.png"))
    with claim(folder, "comparison", [r"comparison\.(csv|json)|parity\.png"]):
        write_csv(table, columns)
        write_text(record, to_json({"format": 1, **comparison.to_dict(), "case": case.to_dict()}))
        plot_parity(plot, f"{case.name}: predictions against measurements", comparison)
    return [table, record, plot]
