"""The tube model beside the 1-D model, over the whole range of flows, and with CO2. Prints a Markdown table.

It takes a quarter of an hour, most of it for the last row.
"""

import tempfile

from timing import CASES, condenser

WATER = [
    (name, [f"coolant.mass_flow={flow}"], 1.0) for name in ("enea-297", "round-ports") for flow in (0.006, 0.096, 0.768)
]
CO2 = "coolant.fluid=R744", "coolant.mass_flow=0.03", "coolant.temperature=100 degC", "air.velocity=2.5"
GAS = [
    ("car-r134a", [*CO2, f"coolant.pressure={bar} bar"], refine)
    for bar, refine in ((80, 0.5), (100, 0.5), (120, 0.5), (100, 1.0))
]

print(
    "| case | change | Re | flow model | CFD heat, W | against 1-D | tube pressure drop against 1-D | imbalance | s |"
)
print("|---|---|---|---|---|---|---|---|---|")
for name, changes, refine in (*WATER, *GAS):
    with tempfile.TemporaryDirectory() as folder:
        settings = [word for change in changes for word in ("--set", change)]
        words = "--model", "tube", "--refine", str(refine), "--out", folder, "--quiet", "--json"
        timed = condenser("run", str(CASES / f"{name}.toml"), *settings, *words)
    assert timed.result["status"] == "converged", timed.result
    cfd, reduced = timed.result["cfd"], timed.result["reduced"]
    heat, pressure = (cfd[key] / reduced[key] - 1 for key in ("heat_W", "tube_pressure_drop_Pa"))
    print(
        f"| {name} | {', '.join(changes)}, refine {refine} | {cfd['passes'][0]['reynolds']:.0f} "
        f"| {cfd['passes'][0]['flow_model']} | {cfd['heat_W']:.0f} | {heat:+.2%} | {pressure:+.1%} "
        f"| {cfd['energy_imbalance']:.3%} | {timed.seconds:.0f} |".replace("%", " %"),
        flush=True,
    )
