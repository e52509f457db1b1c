"""The CFD runs of a study that chooses each run from the results of those before it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING

from condenser_cfd.case import Case
from condenser_cfd.errors import InputError, ToolError
from condenser_cfd.models.catalogue import model_named
from condenser_cfd.models.result import CfdResult, CoolantResult
from condenser_cfd.models.run_result import RunResult
from condenser_cfd.options import option, setting
from condenser_cfd.results.quantities import quantity

if TYPE_CHECKING:
    import os

    from condenser_cfd.models.model import RouteChoice

_SET_BY_A_RECEIVER = ("inlet_pressure_Pa", "saturation_temperature_K")


@dataclass(frozen=True, kw_only=True)
class CfdRuns:
    """A model and the options that all the runs share. Each run has a folder of its own in `out`."""

    model: str
    out: Path
    refine: float
    ranks: int
    templates: "str | os.PathLike[str] | None"
    progress: Callable[[str], None] | None

    def run(self, case: Case, name: str, choice: "RouteChoice | None" = None) -> RunResult:
        """Solve the case in the folder `name`. The result may be unconverged."""
        from condenser_cfd.models.running import execute

        def show(message: str) -> None:
            if self.progress:
                self.progress(f"{name}: {message}")

        return execute(
            case,
            self.out / name,
            model=self.model,
            refine=self.refine,
            ranks=self.ranks,
            templates=self.templates,
            resume=False,
            progress=show,
            choice=choice,
        )

    def converged_run(self, case: Case, name: str, choice: "RouteChoice | None" = None) -> RunResult:
        """As `run`, but raise `ToolError` unless the run converges."""
        result = self.run(case, name, choice)
        if result.status != "converged":
            raise ToolError(f"{self.out / name}: {result.warnings[0]}")
        return result


def folder_for_runs(model: str, out: "str | os.PathLike[str] | None") -> Path:
    if out is None:
        raise InputError(f"{option('out')}: the {model} model needs a folder for its runs. Name one.")
    return Path(out)


def require_figures(model: str, case: Case, keys: Iterable[str], argument: str) -> None:
    """Raise `InputError` unless the model computes these figures for the whole condenser.

    `argument` is the caller's, through which they were asked for.
    """
    result = model_named(model).result
    if not issubclass(result, CoolantResult):
        raise InputError(
            f"{option('model')}: the {model} model does not solve the coolant. Choose one that does, such as vof."
        )
    if model == "vof" and case.vof.pass_number:
        raise case.error("vof.pass_number", f"this needs every pass. Use {setting('vof.pass_number')}.")
    computed = {entry.name for entry in fields(result)} - {*(() if case.receiver else _SET_BY_A_RECEIVER)}
    for key in keys:
        if key not in computed:
            instead = quantity(result.ALIASES[key]).stem if key in result.ALIASES else "a result that it does"
            raise InputError(
                f"{option(argument)}: the {model} model does not compute {key}. "
                f"Use {instead}, or leave out {option('model')}."
            )


def comparable_figure(cfd: CfdResult, key: str) -> float | None:
    """Return a figure as it would be measured: one phase has a quality of 0 or 1, and vapour has no subcooling."""
    phase = cfd.figures.get("outlet_phase")
    if key == "outlet_quality" and phase in ("liquid", "vapour"):
        return float(phase == "vapour")
    if key == "subcooling_K" and phase in ("two-phase", "vapour"):
        return 0.0
    value: float | None = cfd.figures.get(key)
    return value
