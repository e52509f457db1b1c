"""The tube model beside the 1-D model, over the whole range of flows. Prints a Markdown table."""

import tempfile

from timing import CASES, condenser

print("| case | kg/s | Re | flow model | CFD heat, W | against 1-D | tube pressure drop against 1-D | imbalance | s |")
print("|---|---|---|---|---|---|---|---|---|")
with tempfile.TemporaryDirectory() as folder:
    for name in ("enea-297", "round-ports"):
        for flow in ("0.006", "0.096", "0.768"):
            setting = f"coolant.mass_flow={flow}"
            timed = condenser(
                "run", str(CASES / f"{name}.toml"), "--set", setting, "--out", folder, "--quiet", "--json"
            )
            assert timed.result["status"] == "converged", timed.result
            cfd, reduced = timed.result["cfd"], timed.result["reduced"]
            heat, pressure = (cfd[key] / reduced[key] - 1 for key in ("heat_W", "tube_pressure_drop_Pa"))
            print(
                f"| {name} | {flow} | {cfd['passes'][0]['reynolds']:.0f} | {cfd['passes'][0]['flow_model']} "
                f"| {cfd['heat_W']:.0f} | {heat:+.2%} | {pressure:+.1%} | {cfd['energy_imbalance']:.3%} "
                f"| {timed.seconds:.0f} |".replace("%", " %")
            )
