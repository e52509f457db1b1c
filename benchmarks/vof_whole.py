"""Whole condensers on the transient vof route, one core each, and what moves the car's answer, as a Markdown table.

Usage: python benchmarks/vof_whole.py [RUN ...]; all of them take about a quarter of an hour.
"""

import sys
import tempfile
from collections.abc import Callable
from functools import partial
from typing import Any
from unittest.mock import patch

from timing import CASES, condenser

from condenser_cfd import load_case, run
from condenser_cfd.correlations import condensation
from condenser_cfd.models.vof.transient import phases
from condenser_cfd.reduced import march

Found = tuple[dict[str, Any], str]  # a result, and its time and memory


def timed(name: str, *options: str) -> Found:
    with tempfile.TemporaryDirectory() as folder:
        words = ("run", str(CASES / f"{name}.toml"), *options, "--model", "vof", "--out", folder, "--quiet", "--json")
        done = condenser(*words, "--set", "vof.solver=transient")
    return done.result, f"{done.seconds:.0f} | {done.megabytes:.0f}"


def altered(owner: object, name: str, factor: float) -> Found:
    """The car, with one function of the program multiplied: no key does that for every pass."""
    function = getattr(owner, name)
    with (
        patch.object(owner, name, lambda *given: factor * function(*given)),
        patch.object(march.walk, "interpreted", True),
        tempfile.TemporaryDirectory() as folder,
    ):
        case = load_case(CASES / "car-r134a.toml", {"vof.solver": "transient"})
        return run(case, folder, model="vof").to_dict(), "|"


RUNS: dict[str, Callable[[], Found]] = {
    "car": partial(timed, "car-r134a"),
    "outdoor": partial(timed, "outdoor-r32"),
    "heat-pump": partial(timed, "outdoor-r454b"),
    "coil": partial(timed, "coil-r407c"),
    "car-finer": partial(timed, "car-r134a", "--refine", "1.5"),
    "car-double-lee": partial(altered, phases.Phases, "lee_coefficient", 2.0),
    "car-half-start": partial(altered, condensation, "kim_mudawar", 0.5),
}

print("| run | status | heat, W | on 1-D | outlet, degC | 1-D | drop, kPa | on 1-D | g | on 1-D | energy | s | MB |")
print("|---" * 13 + "|")
for name in sys.argv[1:] or RUNS:
    result, cost = RUNS[name]()
    cfd, reduced = result["cfd"], result["reduced"]
    heat, drop, charge = (
        f"{cfd[key] * factor:.5g} | {cfd[key] / reduced[key] - 1:+.1%}"
        for key, factor in (("heat_W", 1), ("tube_pressure_drop_Pa", 1e-3), ("charge_kg", 1e3))
    )
    outlets = " | ".join(f"{one['outlet_temperature_K'] - 273.15:.2f}" for one in (cfd, reduced))
    print(
        f"| {name} | {result['status']} | {heat} | {outlets} | {drop} | {charge} "
        f"| {cfd['energy_imbalance']:.2%} | {cost} |",
        flush=True,
    )
