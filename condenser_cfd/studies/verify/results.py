"""The outcome of a verification."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from itertools import pairwise
from typing import Any

from condenser_cfd.results.exhibits import Columns
from condenser_cfd.results.forms import Brief, Displayed, by_column, first_rows, singles


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """One quantity on a sequence of meshes, coarsest first, against its exact value.

    It passes if every run converged, the finest is within `tolerance`, refinement helped, and the observed order,
    where one is asked for, lies in `order_range`.
    """

    problem: str
    quantity: str
    exact: float
    values: tuple[float, ...]
    cells: tuple[int, ...]
    tolerance: float
    converged: bool
    must_improve: bool = True  # not where the reference is itself a fit, or neglects something
    steadily: bool = False  # with every refinement
    order: float | None = None
    order_range: tuple[float, float] | None = None

    @property
    def error(self) -> float:
        return self.values[-1] / self.exact - 1

    @property
    def passed(self) -> bool:
        low, high = self.order_range or (0.0, 0.0)
        ordered = self.order_range is None or (self.order is not None and low <= self.order <= high)
        errors = [abs(value / self.exact - 1) for value in self.values]
        steps = pairwise(errors if self.steadily else (errors[0], errors[-1]))
        improved = not self.must_improve or all(finer <= coarser for coarser, finer in steps)
        return self.converged and abs(self.error) <= self.tolerance and improved and ordered


@dataclass(frozen=True, repr=False)
class Verification(Displayed):
    """`not_run` gives the reason for each problem that no OpenFOAM here can solve. Those do not count as failed."""

    comparisons: tuple[Comparison, ...]
    versions: dict[str, str] = field(default_factory=dict)
    not_run: dict[str, str] = field(default_factory=dict)

    @property
    def passed(self) -> bool:
        return all(compared.passed for compared in self.comparisons)

    def to_dict(self) -> dict[str, Any]:
        listed = [
            asdict(compared) | {"error": compared.error, "passed": compared.passed} for compared in self.comparisons
        ]
        return {"passed": self.passed, "comparisons": listed, "versions": self.versions, "not_run": self.not_run}

    def omissions(self) -> list[str]:
        """Return a sentence for each reason why problems were not run."""
        return [
            f"Not run: {', '.join(name for name, own in self.not_run.items() if own == reason)}. {reason}"
            for reason in dict.fromkeys(self.not_run.values())
        ]

    def _tables(self) -> Mapping[str, Columns]:
        return {"comparisons": by_column([singles(row) for row in self.to_dict()["comparisons"]])}

    def _brief(self) -> Brief:
        shown = {key: self._tables()["comparisons"][key] for key in ("problem", "quantity", "error", "passed")}
        return Brief(f"Verification: {'passed' if self.passed else 'failed'}", first_rows(shown), self.omissions())
