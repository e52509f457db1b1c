"""The transient vof route against the 1-D model on 20 seeded condensers, two at a time. Prints a Markdown table.

Usage: python benchmarks/vof_spread.py [SEED]; it takes about a quarter of an hour.
"""

import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from condensers import condensers

from condenser_cfd import Case, CondenserError, load_case, run

COMPARED = ("heat_W", "tube_pressure_drop_Pa", "charge_kg")


def solved(case: Case) -> tuple[str, list[float] | None]:
    """A row of the table, and the differences from the 1-D model if the run converged."""
    begun = time.perf_counter()
    try:
        with tempfile.TemporaryDirectory() as folder:
            result = run(load_case(case, {"vof.solver": "transient"}), folder, model="vof")
    except CondenserError as error:
        return f"| {case.name} | failed: {' '.join(str(error).split())[:200]} |", None
    assert result.cfd
    cfd, reduced, passes = result.cfd, result.to_dict()["reduced"], result.cfd["passes"]
    differences = [cfd[key] / reduced[key] - 1 for key in COMPARED]
    kelvin = cfd["outlet_temperature_K"] - reduced["outlet_temperature_K"]
    row = (
        f"| {case.name} | {result.status} | {case.tubes.hydraulic_diameter * 1e3:.2f} "
        f"| {' '.join(format(one['mass_flux_kg_per_m2s'], '.0f') for one in passes)} | {cfd['outlet_phase']} "
        f"| {' | '.join(f'{one:+.1%}' for one in differences)} | {kelvin:+.2f} "
        f"| {cfd['energy_imbalance']:.2%} | {time.perf_counter() - begun:.0f} |"
    )
    return row, [*differences, kelvin] if result.status == "converged" else None


if __name__ == "__main__":
    print("| fluid | status | port, mm | kg/m2s | outlet | heat | pressure drop | charge | outlet, K | energy | s |")
    print("|---" * 11 + "|")
    spread = []
    with ProcessPoolExecutor(2) as pool:
        for row, differences in pool.map(solved, condensers(int(sys.argv[1]) if sys.argv[1:] else 1, 20)):
            print(row, flush=True)
            spread += [differences] if differences else []
    print(f"\n{len(spread)} of 20 converged. Least, median and greatest difference:")
    for key, values in zip(
        (*COMPARED, "outlet_temperature_K"), np.percentile(spread, (0, 50, 100), axis=0).T, strict=True
    ):
        print(f"{key}: {', '.join(f'{value:+.3f}' for value in values)}")
