"""How a steady run's convergence is shown."""

from pathlib import Path

from condenser_cfd.case import Case
from condenser_cfd.foam.solver_build import SOLVER
from condenser_cfd.models.vof.result import VofResult
from condenser_cfd.models.vof.steady.port import RESULTS, read_columns
from condenser_cfd.results.exhibits import Chart, Panel, Series
from condenser_cfd.results.quantities import quantity

_SMALLEST_SHOWN = 1e-12  # on a logarithmic axis


def remark(result: VofResult) -> str:
    """Return a sentence on how the result was reached."""
    several = len(result.passes) > 1 or result.tube_flow_fractions
    iterations = f"at most {result.iterations} iterations a port" if several else f"{result.iterations} iterations"
    return f"{SOLVER} took {iterations}, and left residuals of {max(result.residuals.values()):.0e} or less."


def history(result: VofResult, case: Case, folder: Path) -> Chart | None:
    """Return each pass's heat and residuals against the iteration, or None if the run's files are gone."""
    panels = []
    several = len(result.passes) > 1
    for one in result.passes:
        top = folder / f"pass-{one.pass_number}" if several else folder
        path = next(top.glob(f"{RESULTS}/history.csv"), top / "tube-1" / RESULTS / "history.csv")
        try:
            columns = read_columns(path)
        except (OSError, ValueError):
            return None
        iterations = columns["iteration"].tolist()
        title = ", ".join(path.relative_to(folder).parts[:-2]).replace("-", " ").capitalize()
        heat = quantity("wall_heat_W").column(case.coolant.mass_flow * columns["heat_J_per_kg"])
        residuals = [
            Series(iterations, columns[name].clip(_SMALLEST_SHOWN).tolist(), name.replace("_", " "))
            for name in [*one.residuals, "energy_imbalance"]
        ]
        panels.append(Panel(quantity("wall_heat_W").axis_label, [Series(iterations, heat, "VOF")], "Iteration", title))
        panels.append(Panel("Residual", residuals, "Iteration", title, logarithmic=True))
    return Chart(panels, columns=2)
