"""The transient vof route on the measured points and on variations of M13, each on one core. Prints a Markdown table.

Usage: python benchmarks/vof_points.py [RUN ...]; all of them take a quarter of an hour.
"""

import sys
import tempfile

from timing import CASES, condenser

RUNS = {
    "M13": ("m13", ()),
    "M13-upstream": ("m13", ("vof.start_length_factor=0.75",)),
    "M13-double-r": ("m13", ("vof.lee_coefficient=67000",)),
    "M13-slow-air": ("m13", ("air.velocity=1",)),
    "M4": ("m4", ()),
    "M2": ("m2", ()),
    "M3": ("m3", ()),
    "M1": ("m1", ()),
    "M13-rectangle": ("m13", ("vof.section=3d",)),
    **{f"M{number}-coarse": (f"m{number}", ()) for number in (2, 3, 4, 13)},
}

print("| run | status | outlet, degC | quality | heat against 1-D | length, mm | energy | mass | r, 1/s | s | MB |")
print("|---|---|---|---|---|---|---|---|---|---|---|")
for name in sys.argv[1:] or RUNS:
    case, changes = RUNS[name]
    settings = (word for change in ("vof.solver=transient", *changes) for word in ("--set", change))
    with tempfile.TemporaryDirectory() as folder:
        path = str(CASES / "two-phase" / f"{case}.toml")
        refine = "0.5" if name.endswith("coarse") else "1"
        timed = condenser(
            "run", path, *settings, "--refine", refine, "--model", "vof", "--out", folder, "--quiet", "--json"
        )
    cfd, reduced = timed.result["cfd"], timed.result["reduced"]
    print(
        f"| {name} | {timed.result['status']} | {cfd['outlet_temperature_K'] - 273.15:.2f} "
        f"| {cfd['outlet_quality'] or 0:.3f} | {cfd['heat_W'] / reduced['heat_W'] - 1:+.1%} "
        f"| {(cfd['condensing_length_m'] or 0) * 1e3:.0f} "
        f"| {cfd['energy_imbalance']:.1%} | {cfd['mass_imbalance']:.1%} "
        f"| {cfd['lee_coefficient_per_s']:.3g} | {timed.seconds:.0f} | {timed.megabytes:.0f} |",
        flush=True,
    )
