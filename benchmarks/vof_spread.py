"""The vof model against the 1-D model on 100 seeded condensers, two at a time. Prints a Markdown table.

Each is also solved from a cold start. Usage: python benchmarks/vof_spread.py [SEED]; it takes about four minutes.
"""

import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from condensers import condensers

from condenser_cfd import Case, CondenserError, run
from condenser_cfd.files import shipped

COUNT = 100
COMPARED = ("heat_W", "tube_pressure_drop_Pa", "charge_kg")
DICTIONARY = "vof-steady/constant/condenserProperties"


def cold_start_templates(folder: Path) -> Path:
    """Write templates that leave out the 1-D model's first guess."""
    (folder / DICTIONARY).parent.mkdir(parents=True)
    shipped_text = (shipped("templates") / DICTIONARY).read_text(encoding="utf-8")
    (folder / DICTIONARY).write_text(shipped_text.replace("{% if start %}", "{% if false %}"), encoding="utf-8")
    return folder


def solved(case: Case) -> tuple[str, dict[str, float] | None]:
    """Return a row of the table, and the figures to summarise if the run converged."""
    try:
        with tempfile.TemporaryDirectory() as scratch:
            result = run(case, Path(scratch, "run"), model="vof")
            templates = cold_start_templates(Path(scratch, "templates"))
            cold = run(case, Path(scratch, "cold"), model="vof", templates=templates)
    except CondenserError as error:
        return f"| {case.name} | failed: {' '.join(str(error).split())[:200]} |", None
    assert result.cfd and cold.cfd
    cfd, reduced = result.cfd, result.to_dict()["reduced"]
    if result.status != "converged":
        return f"| {case.name} | {result.warnings[0]} |", None
    fluxes = [one["mass_flux_kg_per_m2s"] for one in cfd["passes"]]
    figures = {f"{key} against 1-D": cfd[key] / reduced[key] - 1 for key in COMPARED}
    figures["outlet against 1-D, K"] = cfd["outlet_temperature_K"] - reduced["outlet_temperature_K"]
    differences = " | ".join(f"{value:+.3f}" for value in figures.values())
    figures |= {
        "heat from a cold start": abs(cold.cfd["heat_W"] / cfd["heat_W"] - 1) if cold.status == "converged" else 1.0,
        "imbalance": max(cfd.energy_imbalance, cfd.mass_imbalance),
        "iterations": cfd["iterations"],
        "least mass flux": min(fluxes),
        "greatest mass flux": max(fluxes),
        "port, mm": case.tubes.hydraulic_diameter * 1e3,
        "solving, s": cfd.solver_seconds,
    }
    listed_fluxes = " ".join(f"{flux:.0f}" for flux in fluxes)
    return f"| {case.name} | {listed_fluxes} | {cfd['outlet_phase']} | {differences} | {cfd['iterations']} |", figures


if __name__ == "__main__":
    print("| fluid | kg/m2s | outlet | heat | pressure drop | charge | outlet, K | iterations |")
    print("|---" * 8 + "|")
    converged = []
    with ProcessPoolExecutor(2) as pool:
        for row, found in pool.map(solved, condensers(int(sys.argv[1]) if sys.argv[1:] else 1, COUNT)):
            print(row, flush=True)
            if found:
                converged.append(found)
    print(f"\n{len(converged)} of {COUNT} converged. The least, 5 %, median, 95 % and greatest:")
    for name in converged[0]:
        values = np.percentile([one[name] for one in converged], (0, 5, 50, 95, 100))
        print(f"{name}: {', '.join(f'{value:.3g}' for value in values)}")
