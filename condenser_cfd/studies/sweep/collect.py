"""The state and results of a sweep's points, from its folder alone."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from condenser_cfd.case.values import BadValue, Quantity
from condenser_cfd.studies.sweep.record import REDUCED, Entry, Record, log_of, point_folder
from condenser_cfd.workspace import in_use

LEDGER = "ratings.jsonl"
FINISHED = ("converged", "unconverged")
QUANTITIES = (
    "outlet_temperature_K",
    "outlet_quality",
    "heat_W",
    "pressure_drop_Pa",
    "tube_pressure_drop_Pa",
    "condensing_length_m",
    "air_outlet_temperature_K",
    "air_pressure_drop_Pa",
    "air_conductance_W_per_K",
    "charge_kg",
    "energy_imbalance",
)
_OUTLET, _FIN = ("outlet_temperature_K", "heat_W"), ("air_conductance_W_per_K", "air_pressure_drop_Pa")
Columns = dict[str, list[Any]]


@dataclass(frozen=True, kw_only=True)
class SweepResult:
    """`columns` is results.csv, with one value for each point; `inputs` names the swept columns.

    `status` is `converged` when all points are; else `running`, `pending`, `failed` or `unconverged`.
    """

    status: str
    model: str
    name: str
    counts: dict[str, int]
    inputs: list[str]
    plotted: tuple[str, str]
    columns: Columns
    assumed: list[str]
    slurm_job: str | None

    def to_dict(self) -> dict[str, Any]:
        values = {name: value for name, value in vars(self).items() if name != "columns"}
        return values | {
            "points": [dict(zip(self.columns, row, strict=True)) for row in zip(*self.columns.values(), strict=True)]
        }


def saved_result(run: Path) -> dict[str, Any] | None:
    """A run's result.json, unless it is absent or cut short."""
    try:
        result = json.loads((run / "result.json").read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return None
    return result if isinstance(result, dict) and "status" in result else None


def read_ledger(folder: Path) -> Iterator[dict[str, Any]]:
    """The 1-D results so far, one a line. A line that was cut short is passed over."""
    if (folder / LEDGER).exists():
        with (folder / LEDGER).open(encoding="utf-8", errors="replace") as stream:
            for line in stream:
                try:
                    yield json.loads(line)
                except ValueError:
                    continue


def point_state(folder: Path, entry: Entry) -> dict[str, Any]:
    run, log = point_folder(folder, entry), log_of(folder, entry)
    if result := saved_result(run):
        return result
    if in_use(run):
        return {"status": "running"}
    printed = log.read_text(errors="replace").strip() if log.exists() else ""
    return {"status": "failed", "error": printed[-2000:]} if printed else {"status": "pending"}


def _heading(record: Record, key: str) -> str:
    kind = record.reader.kinds[key]
    return f"{key} [{kind.unit}]" if isinstance(kind, Quantity) and kind.unit else key


def _input(record: Record, entry: Entry, key: str) -> Any:
    value = entry.overrides.get(key)
    try:
        read = None if value is None or value == "" else record.reader.kinds[key].read(value)
    except BadValue:  # a flow by volume
        read = record.case_of(entry).coolant.mass_flow
    return " ".join(map(str, read)) if isinstance(read, tuple) else read


def collect(folder: Path, record: Record) -> SweepResult:
    entries, cfd = record.entries, record.model != REDUCED
    keys = list(dict.fromkeys(key for entry in entries for key in entry.overrides))
    columns: Columns = {"point": [entry.name for entry in entries]}
    columns |= {_heading(record, key): [_input(record, entry, key) for entry in entries] for key in keys}
    if len({entry.refine for entry in entries}) > 1:
        columns["refine"] = [entry.refine for entry in entries]
    inputs = list(columns)[1:]
    if cfd:
        states = [point_state(folder, entry) for entry in entries]
    else:
        wanted = {entry.id for entry in entries}
        rated = {line["id"]: line for line in read_ledger(folder) if line["id"] in wanted}
        states = [rated.get(entry.id, {"status": "pending"}) for entry in entries]
    columns["status"] = [state["status"] for state in states]
    ours = [state.get("cfd") or {} for state in states]
    # A vof run of one pass is set beside the 1-D model's values for that pass.
    theirs = [one.get("reduced_pass") or state.get("reduced") or {} for one, state in zip(ours, states, strict=True)]
    own = dict.fromkeys(key for one in theirs for key in one if key != "warnings") if record.system else None
    for key in own or (*QUANTITIES, "colburn_j", "friction_f", "maldistribution"):
        a, b = [one.get(key) for one in ours], [one.get(key) for one in theirs]
        if record.model in ("tube", "vof") and key == "pressure_drop_Pa":
            a = [None] * len(a)  # no headers: see tube_pressure_drop_Pa
        difference = [
            None if x is None or y is None or "imbalance" in key else x - y for x, y in zip(a, b, strict=True)
        ]
        for side, values in (("cfd", a), ("reduced", b), ("difference", difference)):
            if any(value is not None for value in values):
                columns[f"{side}.{key}"] = values
    if cfd:
        columns["folder"] = [point_folder(folder, entry).name for entry in entries]
    columns["warnings"] = [
        " ".join([*state.get("warnings", ()), *state.get("reduced", {}).get("warnings", ())]) for state in states
    ]
    columns["error"] = [state.get("error") for state in states]
    counts = dict(Counter(columns["status"]))
    return SweepResult(
        status=next(one for one in ("running", "pending", "failed", "unconverged", "converged") if one in counts),
        model=record.model,
        name=record.base.name,
        counts=counts,
        inputs=inputs,
        plotted=record.system.plotted if record.system else _FIN if record.model == "fin" else _OUTLET,
        columns=columns,
        assumed=[key for key in record.base.assumed if key not in keys],
        slurm_job=record.slurm_job,
    )
