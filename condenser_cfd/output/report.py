"""One self-contained HTML file on a folder. Its tables are those that the commands print."""

import base64
import json
import os
import tempfile
from collections.abc import Callable, Iterable
from dataclasses import fields
from pathlib import Path
from typing import Any

import jinja2

from condenser_cfd.case.load import CONDENSER, load_case
from condenser_cfd.case.schema import Document
from condenser_cfd.case.values import Quantity
from condenser_cfd.errors import CondenserError, InputError
from condenser_cfd.files import write_text
from condenser_cfd.models.running import RunResult
from condenser_cfd.output import results, saved, studies, study_plots, sweeps, systems
from condenser_cfd.output.terminal import Block, recorded, say, table
from condenser_cfd.reduced.rating import Rating
from condenser_cfd.studies.comparison import ComparedPoint, Comparison, Score
from condenser_cfd.studies.convergence import MeshStudy
from condenser_cfd.studies.fitting import Fit
from condenser_cfd.studies.richardson import GridEstimate, LeastSquares
from condenser_cfd.studies.sweep.collect import saved_result
from condenser_cfd.studies.sweep.record import load_record
from condenser_cfd.studies.sweep.running import status
from condenser_cfd.systems.catalogue import load_system, system_of
from condenser_cfd.version import __version__
from condenser_cfd.workspace import claim

_Sections = dict[str, list[Block]]
_Content = tuple[str, str, Document, _Sections]  # what it is, its status, its case, and its own sections
_EVERYDAY = {"m": ("mm", 1e3, 0), "K": ("°C", 1, -273.15), "Pa": ("bar", 1e-5, 0), "rad": ("deg", 57.29578, 0)}
_NO_STUDY = "No mesh study backs these numbers. `condenser converge` gives their discretisation error."


def report(folder: str | os.PathLike[str]) -> Path:
    """Write `folder/report.html` on the mesh study, sweep, comparison, run or system there, and return its path."""
    folder = Path(folder)
    kinds = {
        "convergence.json": _study,
        "sweep.json": _sweep,
        "comparison.json": _comparison,
        "result.json": _run,
        "system.json": _system,
    }
    name = next((name for name in kinds if (folder / name).is_file()), None)
    if name is None:
        raise InputError(f"{folder}: holds no result. Name the --out folder of a command that has one.")
    try:
        what, verdict, case, sections = kinds[name](folder)
    except (ValueError, KeyError, TypeError):
        raise InputError(
            f"{folder / name}: is damaged, or from a later release. Repeat the command that wrote it."
        ) from None
    sections |= {"Hardware and operating point": recorded(_hardware, case), "Versions": recorded(_versions, folder)}
    page = jinja2.Environment(autoescape=True, trim_blocks=True).from_string(
        Path(__file__).with_name("report.html.jinja").read_text(encoding="utf-8")
    )
    with claim(folder, "report", [r"report\.html"]):
        write_text(folder / "report.html", page.render(title=f"{case.name}: {what}", status=verdict, sections=sections))
    return folder / "report.html"


def _read(path: Path) -> dict[str, Any]:
    values = dict(json.loads(path.read_text(encoding="utf-8")))
    if values.pop("format") != 1:
        raise ValueError
    return values


def _known(layout: Any, values: dict[str, Any], **parts: Any) -> Any:
    """A dataclass from its saved values."""
    return layout(**{entry.name: values[entry.name] for entry in fields(layout) if entry.name in values} | parts)


def _images(draw: Callable[[Path], object]) -> list[Block]:
    """Whatever `draw` puts into an empty folder."""
    with tempfile.TemporaryDirectory() as scratch:
        draw(Path(scratch))
        paths = sorted(Path(scratch).glob("*.png"))
        return [{"kind": "image", "text": p.stem, "data": base64.b64encode(p.read_bytes()).decode()} for p in paths]


def _run(folder: Path) -> _Content:
    values = _read(folder / "result.json")
    result = _known(RunResult, values, case=load_case(values["case"]), reduced=_known(Rating, values["reduced"]))
    if result.cfd is None:
        text = result.error or "The case was prepared, and has not been solved."
        return f"{result.model} model", result.status, result.case, {"Result": recorded(say, text, "red")}
    parts = result.cfd.get("passes", [result.cfd])
    sections = {
        "CFD beside the 1-D model": recorded(results.print_run, result, None, ()),
        "Pictures": _pictures(folder, result.model) + _images(lambda to: saved.save_run(to, result)),
        "Convergence history": _images(lambda to: study_plots.plot_history(to / "history.png", result, folder)),
        "Mesh quality": recorded(results.print_quality, _regions(parts)),
        "Uncertainty": recorded(say, _NO_STUDY + " The assumed inputs, and the air side, usually matter more."),
    }
    return f"{result.model} model", result.status, result.case, sections


def _regions(parts: list[dict[str, Any]]) -> dict[str, Any]:
    return {
        f"{name}, pass {n}" if len(parts) > 1 else name: one
        for n, part in enumerate(parts, 1)
        for name, one in part["mesh"].items()
    }


def _pictures(folder: Path, model: str) -> list[Block]:
    from condenser_cfd.output.captures import save_screenshot
    from condenser_cfd.output.scenes import view

    def draw(to: Path) -> None:
        for number, field in enumerate(("liquid", "T") if model == "vof" else ("T", "U")):
            scene = view(folder, field=field, interface=model == "vof", off_screen=True)
            save_screenshot(scene, to / f"{number}-{field}.png")
            scene.plotter.close()

    try:
        return _images(draw)
    except CondenserError as error:
        return recorded(say, f"There are no pictures of the fields. {error}", "yellow")


def _sweep(folder: Path) -> _Content:
    result = status(folder)
    pairs = zip(result.columns["point"], result.columns["warnings"], strict=True)
    sections = {
        "Points": recorded(sweeps.print_sweep, result, len(result.columns["point"]) <= 1000),
        "Plots": _images(lambda to: sweeps.save_sweep(to, result)),
        "Warnings": [
            block
            for name, text in [p for p in pairs if p[1]][:100]
            for block in recorded(say, f"{name}: {text}", "yellow")
        ],
        "Uncertainty": recorded(say, _NO_STUDY) if result.model != "reduced" else [],
    }
    return "sweep", result.status, load_record(folder).base, sections


def _comparison(folder: Path) -> _Content:
    values = _read(folder / "comparison.json")
    case = load_case(values["case"])
    comparison = _known(
        Comparison,
        values,
        points=[_known(ComparedPoint, point) for point in values["points"]],
        scores={
            key: {name: _known(Score, one) for name, one in scores.items()} for key, scores in values["scores"].items()
        },
        fit=values["fit"] and _known(Fit, values["fit"]),
    )
    balances = [
        (p.name, p.status, "-" if p.energy_imbalance is None else f"{p.energy_imbalance * 100:.3f} %")
        for p in comparison.points
    ]
    sections = {
        "Predictions beside measurements": recorded(studies.print_comparison, case, comparison),
        "Parity plot": _images(lambda to: saved.save_comparison(to, case, comparison)),
        "Balances": recorded(table, ("Point", "Status", "Energy imbalance"), balances, 2),
    }
    return "comparison with measurements", comparison.status, case, sections


def _study(folder: Path) -> _Content:
    values, case = _read(folder / "convergence.json"), load_record(folder).base
    estimates = {
        key: _known(
            GridEstimate, one, least_squares=one["least_squares"] and _known(LeastSquares, one["least_squares"])
        )
        for key, one in values["quantities"].items()
    }
    study = _known(MeshStudy, values, quantities=estimates)
    finest = (saved_result(folder / study.levels[0]["folder"]) or {}).get("cfd")
    sections = {
        "Uncertainty": recorded(sweeps.print_study, case.name, study),
        "Plot": _images(lambda to: sweeps.save_study(to, case.name, study)),
        "Quality of the finest mesh": recorded(results.print_quality, _regions(finest.get("passes", [finest])))
        if finest
        else [],
    }
    return "mesh study", study.status, case, sections


def _system(folder: Path) -> _Content:
    values = _read(folder / "system.json")
    sections = {
        "Result": recorded(systems.print_system, values),
        "Plots": _images(lambda to: systems.save_system(to, values)),
    }
    return values["kind"], values["status"], load_system(values["case"])[1], sections


def _hardware(case: Document) -> None:
    system = system_of(case)
    reader = system.reader if system else CONDENSER

    def written(key: str, value: Any) -> str:
        kind = reader.kinds[key]
        if not isinstance(kind, Quantity):
            return ", ".join(map(str, value)) if isinstance(value, list) else str(value)
        unit, factor, offset = _EVERYDAY.get(kind.unit, (kind.unit, 1, 0))
        return f"{value * factor + offset:.6g} {unit}"

    say("Where a sweep or a table varies a key, this is the value in the case itself.")
    sections = case.to_dict()
    pairs: Iterable[tuple[str, Any]] = (
        (f"{name}.{key}", value)
        for name in reader.sections
        if name not in ("reduced", "cfd", "core", "vof")
        for key, value in sections.get(name, {}).items()
    )
    table(
        ("Key", "Value", ""),
        ((key, written(key, value), "assumed" * (key in case.assumed)) for key, value in pairs if value != []),
        3,
    )


def _versions(folder: Path) -> None:
    runs = (saved_result(path) for path in (folder, *sorted(folder.glob("point-*"))))
    used: dict[str, str] = next((run["versions"] for run in runs if run), {})
    table(
        ("", ""),
        [
            *((f"{name}, for the results", value) for name, value in used.items()),
            ("condenser_cfd, for this report", __version__),
        ],
        2,
    )
