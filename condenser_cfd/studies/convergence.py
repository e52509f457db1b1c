"""A mesh study: one case on systematically refined meshes, with an error bar on each result."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from condenser_cfd.case import Case
from condenser_cfd.errors import InputError
from condenser_cfd.studies.richardson import GridEstimate, gci
from condenser_cfd.studies.sweep.collect import point_state
from condenser_cfd.studies.sweep.record import REDUCED, point_folder
from condenser_cfd.studies.sweep.running import Folder, carry_out, plan

_FORMAL_ORDER = 2.0
_OUTLET = ("outlet_temperature_K", "heat_W", "pressure_drop_Pa")
_QUANTITIES = {
    "fin": ("air_conductance_W_per_K", "air_pressure_drop_Pa"),
    "vof": (*_OUTLET, "condensing_length_m", "outlet_quality"),
}


@dataclass(frozen=True, kw_only=True)
class MeshStudy:
    """`levels` run from fine to coarse. `quantities` is empty unless every level converged.

    A temperature's fractions are of its change from the inlet.
    """

    status: str
    model: str
    dimensions: int
    wanted: float
    levels: list[dict[str, Any]]
    quantities: dict[str, GridEstimate]
    assumed: list[str]
    warnings: list[str]

    def to_dict(self) -> dict[str, Any]:
        return {"format": 1, **vars(self), "quantities": {key: one.to_dict() for key, one in self.quantities.items()}}


def converge(
    case: Case,
    out: Folder,
    *,
    model: str = "tube",
    levels: int = 3,
    ratio: float = 1.5,
    refine: float = 1.0,
    wanted: float = 0.005,
    jobs: int | None = None,
    ranks: int = 1,
    templates: Folder | None = None,
    progress: Callable[[str], None] | None = None,
) -> MeshStudy:
    """Run `levels` meshes, each `ratio` times finer than the last, of which the second finest is `refine`.

    The runs are a sweep, so a repeat resumes. `wanted` is the uncertainty, as a fraction, to find a cell count for.
    """
    if model == REDUCED:
        raise InputError("--model: a mesh study needs a CFD model. For the 1-D model, sweep reduced.segments.")
    if not (3 <= levels <= 8 and 1.1 <= ratio <= 4 and wanted > 0):
        raise InputError(
            "--levels, --ratio, --uncertainty: give 3 to 8 levels, a ratio of 1.1 to 4, and a positive share."
        )
    factors = [refine * ratio ** (1 - level) for level in range(levels)]
    if factors[-1] < 0.25:
        raise InputError(
            f"--levels: the coarsest would be --refine {factors[-1]:.2f}, under 0.25. Raise --refine, or lower --ratio."
        )
    folder = Path(out)
    record = plan(case, folder, [(f"x{factor:.3g}", factor, {}) for factor in factors], model, templates, ranks, False)
    status = carry_out(folder, record, jobs, None, progress).status
    states = [point_state(folder, entry) for entry in record.entries]
    solid = model in ("fin", "tube") or (model == "vof" and case.vof.section == "3d")
    quantities = {}
    if status == "converged":
        runs = [state["cfd"] for state in states]
        if len({run["cells"] for run in runs}) < levels:
            raise InputError("--ratio: two levels round to the same mesh. Raise it, or --refine.")
        for key in _QUANTITIES.get(model, _OUTLET):
            if all(run.get(key) is not None for run in runs):
                quantities[key] = gci(
                    [run["cells"] for run in runs],
                    [run[key] for run in runs],
                    3 if solid else 2,
                    reference=_inlet_temperature(case) if key == "outlet_temperature_K" else 0.0,
                    noise=max(_noise(run, key) for run in runs),
                    formal_order=_FORMAL_ORDER,
                    wanted=wanted,
                )
    return MeshStudy(
        status=status,
        model=model,
        dimensions=3 if solid else 2,
        wanted=wanted,
        levels=[
            {"refine": entry.refine, "status": state["status"], "folder": point_folder(folder, entry).name}
            | {key: (state.get("cfd") or {}).get(key) for key in ("cells", "energy_imbalance")}
            for entry, state in zip(record.entries, states, strict=True)
        ],
        quantities=quantities,
        assumed=list(case.assumed),
        warnings=[
            f"{entry.name}: {text}"
            for entry, state in zip(record.entries, states, strict=True)
            for text in (*state.get("warnings", ()), *filter(None, [state.get("error")]))
        ],
    )


def _inlet_temperature(case: Case) -> float:
    from condenser_cfd.reduced.inlet import resolve_inlet

    return resolve_inlet(case).state.temperature


def _noise(run: dict[str, Any], key: str) -> float:
    """What a value is uncertain by, on its own mesh: its scatter in time, or its movement in the last iterations."""
    if "scatter" in run:
        return float(run["scatter"].get(key) or 0.0)
    source = {"air_conductance_W_per_K": "heat_W", "air_pressure_drop_Pa": "pressure_drop_Pa"}.get(key, key)
    lasts = [[one[source] for one in part["history"][-3:]] for part in run.get("passes", [run])]
    moved = sum(float(np.ptp(last)) for last in lasts)
    return moved if source == key else moved / abs(lasts[0][-1]) * run[key]
