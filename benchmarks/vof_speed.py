"""The steady and the transient vof route, one after the other on one core. Prints a Markdown table.

Usage: python benchmarks/vof_speed.py; it takes about three minutes, nearly all of them the transient route's.
"""

import tempfile

from timing import CASES, Timed, condenser


def timed(name: str, solver: str) -> Timed:
    with tempfile.TemporaryDirectory() as folder:
        options = ("--model", "vof", "--set", f"vof.solver={solver}", "--out", folder, "--quiet", "--json")
        return condenser("run", str(CASES / f"{name}.toml"), *options)


timed("two-phase/m4", "steady")  # so that the solver is compiled, and the files are in memory
print("| case | status | command, s | transient | ratio | solving, s | transient | ratio | MB | heat on transient |")
print("|---" * 10 + "|")
for case in ("car-r134a", "two-phase/m3", "two-phase/m13"):
    steady = timed(case, "steady")
    transient = timed(case, "transient")
    ours, theirs = steady.result["cfd"], transient.result["cfd"]
    print(
        f"| {case} | {steady.result['status']}, {transient.result['status']} "
        f"| {steady.seconds:.1f} | {transient.seconds:.0f} | {transient.seconds / steady.seconds:.0f} "
        f"| {ours['solver_seconds']:.2f} | {theirs['solver_seconds']:.0f} "
        f"| {theirs['solver_seconds'] / ours['solver_seconds']:.0f} | {steady.megabytes:.0f} "
        f"| {ours['heat_W'] / theirs['heat_W'] - 1:+.1%} |",
        flush=True,
    )
