"""The vof model on the measured points and on variations of M13, each on one core. Prints a Markdown table.

Usage: python benchmarks/vof_points.py [RUN ...]; the last two, on the transient route, take a few minutes.
"""

import sys
import tempfile

from timing import CASES, condenser

RUNS = {
    "M13": ("m13", ()),
    "M13-slow-air": ("m13", ("air.velocity=1",)),
    "M4": ("m4", ()),
    "M2": ("m2", ()),
    "M3": ("m3", ()),
    "M1": ("m1", ()),
    "M13-transient": ("m13", ("vof.solver=transient",)),
    "M13-rectangle": ("m13", ("vof.section=3d",)),
}

print("| run | status | outlet, degC | quality | heat against 1-D | length, mm | energy | mass | s | MB |")
print("|---|---|---|---|---|---|---|---|---|---|")
for name in sys.argv[1:] or RUNS:
    case, changes = RUNS[name]
    settings = (word for change in changes for word in ("--set", change))
    with tempfile.TemporaryDirectory() as folder:
        path = str(CASES / "two-phase" / f"{case}.toml")
        timed = condenser("run", path, *settings, "--model", "vof", "--out", folder, "--quiet", "--json")
    cfd, reduced = timed.result["cfd"], timed.result["reduced"]
    print(
        f"| {name} | {timed.result['status']} | {cfd['outlet_temperature_K'] - 273.15:.2f} "
        f"| {cfd['outlet_quality'] or 0:.3f} | {cfd['heat_W'] / reduced['heat_W'] - 1:+.1%} "
        f"| {(cfd['condensing_length_m'] or 0) * 1e3:.0f} "
        f"| {cfd['energy_imbalance']:.0e} | {cfd['mass_imbalance']:.0e} "
        f"| {timed.seconds:.0f} | {timed.megabytes:.0f} |",
        flush=True,
    )
