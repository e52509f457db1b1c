"""Time each example of a boiling channel, a loop and a heat pipe, after start-up. Prints a Markdown table."""

import time

from timing import CASES

import condenser_cfd as cc

print("| example | status | s |")
for pattern, solve in (("boil-*.toml", cc.boil), ("loop-*.toml", cc.loop), ("heat-pipe-*.toml", cc.heatpipe)):
    for path in sorted(CASES.glob(pattern)):
        solve(path)  # the first call imports libraries and loads the fluid
        begun = time.perf_counter()
        status = solve(path).status
        print(f"| {path.stem} | {status} | {time.perf_counter() - begun:.3f} |")
