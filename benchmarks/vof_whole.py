"""The shipped condensers in the vof model, each on one core, beside the 1-D model. Prints a Markdown table.

Usage: python benchmarks/vof_whole.py [RUN ...]; all of them take about three minutes.
"""

import sys
import tempfile

from timing import CASES, condenser

RUNS = {
    "car": ("car-r134a", ()),
    "outdoor": ("outdoor-r32", ()),
    "heat-pump": ("outdoor-r454b", ()),
    "coil": ("coil-r407c", ()),
    "car-receiver": ("car-r134a", ("receiver.after_pass=3",)),
    "car-network": ("car-r134a", ("reduced.distribution=network",)),
    "car-bumper": ("car-bumper", ("reduced.fin_conduction=",)),
    "car-transient": ("car-r134a", ("vof.solver=transient",)),
}

print("| run | status | heat, W | on 1-D | outlet, degC | 1-D | drop, kPa | on 1-D | g | on 1-D | energy | s | MB |")
print("|---" * 13 + "|")
for name in sys.argv[1:] or RUNS:
    case, changes = RUNS[name]
    settings = [word for change in changes for word in ("--set", change)]
    with tempfile.TemporaryDirectory() as folder:
        options = ("--model", "vof", "--out", folder, "--quiet", "--json")
        timed = condenser("run", str(CASES / f"{case}.toml"), *settings, *options)
    cfd, reduced = timed.result["cfd"], timed.result["reduced"]
    heat, drop, charge = (
        f"{cfd[key] * factor:.5g} | {cfd[key] / reduced[key] - 1:+.1%}"
        for key, factor in (("heat_W", 1), ("tube_pressure_drop_Pa", 1e-3), ("charge_kg", 1e3))
    )
    outlets = " | ".join(f"{one['outlet_temperature_K'] - 273.15:.2f}" for one in (cfd, reduced))
    pressure = cfd["inlet_pressure_Pa"]
    found = f" pressure {pressure / reduced['inlet_pressure_Pa'] - 1:+.1%}" if pressure else ""
    print(
        f"| {name} | {timed.result['status']} | {heat} | {outlets} | {drop} | {charge} "
        f"| {cfd['energy_imbalance']:.0e} | {timed.seconds:.1f} | {timed.megabytes:.0f} |{found}",
        flush=True,
    )
