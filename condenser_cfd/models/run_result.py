"""A run beside the 1-D model, as it is returned and saved."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, Self

from condenser_cfd.case import Case
from condenser_cfd.errors import ToolError
from condenser_cfd.loading import load_saved
from condenser_cfd.models.catalogue import model_named, model_saved_in
from condenser_cfd.models.result import CfdResult
from condenser_cfd.reduced.rating import Rating
from condenser_cfd.results.exhibits import Columns, Table
from condenser_cfd.results.forms import Brief, Displayed, by_column, singles
from condenser_cfd.results.quantities import quantity
from condenser_cfd.results.records import restored

FOLDER_FORMAT = 1
RESULT = "result.json"


@dataclass(frozen=True, kw_only=True, repr=False)
class RunResult(Displayed):
    """A CFD run beside the 1-D model. `cfd` is None unless the solver ran to an answer.

    `reduced` is None only for a model of the air, on a case whose coolant cannot be rated.
    """

    status: Literal["converged", "unconverged", "failed", "prepared"]
    model: str
    cfd: CfdResult | None = None
    reduced: Rating | None
    warnings: tuple[str, ...]
    error: str | None = None
    case: Case
    refine: float
    overridden_templates: tuple[str, ...]
    seconds: dict[str, float]
    versions: dict[str, str]

    def to_dict(self) -> dict[str, Any]:
        values = {name: list(value) if isinstance(value, tuple) else value for name, value in vars(self).items()}
        return (
            {"format": FOLDER_FORMAT}
            | values
            | {"reduced": self.reduced and self.reduced.to_dict(), "case": self.case.to_dict()}
        )

    def _beside(self) -> list[tuple[str, Any, Any]]:
        """Each figure of the CFD, and the 1-D model's for the same part."""
        if self.cfd is None:
            return []
        reference = model_named(self.model).presentation.reference(self.cfd, self.reduced)
        return [(key, value, reference.get(key)) for key, value in self.cfd.figures.items() if value is not None]

    def _brief(self) -> Brief:
        rows = [(quantity(key).label, *map(quantity(key).text, pair)) for key, *pair in self._beside()]
        notes = [*([f"It covers {self.cfd.covers}."] if self.cfd else []), *filter(None, (self.error, *self.warnings))]
        return Brief(f"{self.case.name}: {self.model} model, {self.status}", Table(("", "CFD", "1-D"), rows), notes)

    def _tables(self) -> Mapping[str, Columns]:
        row = singles(vars(self) | {"cfd": {}, "reduced": {}, "case": {}})
        for key, value, reference in self._beside():
            row |= {f"cfd.{key}": value, f"reduced.{key}": reference}
        tables: dict[str, Columns] = {"result": by_column([row])}
        if self.cfd:
            own = model_named(self.model).presentation.tables(self.cfd, self.case)
            tables |= {name.removesuffix(".csv"): columns for name, columns in own.items()}
            if passes := self.cfd.get("passes"):
                tables["passes"] = by_column([{"pass": number, **singles(one)} for number, one in enumerate(passes, 1)])
        return tables

    @classmethod
    def restore(cls, folder: Path, saved: Mapping[str, Any]) -> Self:
        """Raises ValueError, KeyError or TypeError if it is damaged."""
        if saved["reduced"] is None and not model_saved_in(folder, saved["model"]).solves_air:
            raise TypeError("reduced has no value")
        return restored(cls, saved, cfd=restore_cfd(folder, saved), case=load_saved(saved["case"]))


class RunFailed(ToolError):
    """A run whose mesh or solver failed. `result` is what was saved."""

    def __init__(self, result: RunResult) -> None:
        super().__init__(result.error)
        self.result = result


def restore_cfd(folder: Path, saved: Mapping[str, Any]) -> CfdResult | None:
    return model_saved_in(folder, saved["model"]).result.restore(saved["cfd"]) if saved.get("cfd") else None


def saved_result(run: Path) -> dict[str, Any] | None:
    """A run's saved result, unless it is absent or cut short."""
    try:
        result = json.loads((run / RESULT).read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return None
    return result if isinstance(result, dict) and "status" in result else None
