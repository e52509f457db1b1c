"""Time the default tube run by stage on one core, and compare its heat with that of a mesh twice as fine.

Usage: python benchmarks/tube_speed.py [--skip-fine]
"""

import sys
import tempfile

from timing import CASES, condenser

with tempfile.TemporaryDirectory() as folder:
    print(f"condenser --help: {min(condenser('--help').seconds for _ in range(5)):.2f} s")
    command = ("run", str(CASES / "enea-297.toml"), "--out", folder, "--quiet", "--json")
    timed = condenser(*command)
    stages = timed.result["seconds"]
    stages["start-up and 1-D"] = timed.seconds - sum(stages.values())
    for stage, seconds in stages.items():
        print(f"{stage:18} {seconds:6.2f} s {seconds / timed.seconds:5.0%}")
    ours = timed.seconds - stages["mesh"] - stages["convert"] - stages["solve"]
    print(f"total {timed.seconds:.1f} s, peak memory of any one process {timed.megabytes:.0f} MB")
    print(f"outside Gmsh and OpenFOAM: {ours / timed.seconds:.0%}")
    for flow in () if "--skip-fine" in sys.argv else ("0.014", "0.096", "0.768"):
        default, fine = (
            condenser(*command, "--set", f"coolant.mass_flow={flow}", "--refine", refine).result["cfd"]
            for refine in "12"
        )
        heat, pressure = (default[key] / fine[key] - 1 for key in ("heat_W", "pressure_drop_Pa"))
        print(f"{flow} kg/s, against {fine['cells']:,} cells: heat {heat:+.3%}, pressure drop {pressure:+.1%}")
