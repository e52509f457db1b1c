"""The vof model against Dobson and Chato's coefficients, on the default mesh. Prints a Markdown table.

One tube condenses from a quality of 0.95 to about 0.1.
"""

import math
import tempfile
from pathlib import Path

import numpy as np

from condenser_cfd import load_case, run

DIAMETER, MASS_FLUX, PRESSURE, SATURATION, LATENT_HEAT = 7.04e-3, 300.0, 8.87e5, 308.15, 168e3
OUTER = 1000.0  # W/m2K: as behind good fins
COOLER = 16.0  # K, the air below saturation. Assumed: the wall temperature was not reported

qualities, measured = np.loadtxt(Path(__file__).with_name("dobson-chato.csv"), delimiter=",", unpack=True)
length = MASS_FLUX * DIAMETER * LATENT_HEAT * 0.85 / 4 * (1 / OUTER + 1 / 3000) / COOLER
metal = {"wall": 1e-3, "web": 1e-3, "material": "copper", "port_shape": "circle"}
case = {
    "tubes": {"count": 1, "ports": 1, "length": length, "depth": DIAMETER + 2e-3, "height": DIAMETER + 2e-3} | metal,
    "fins": {"per_row": 100, "height": 8e-3, "thickness": 1e-4, "material": "copper"},
    "coolant": {
        "fluid": "R134a",
        "mass_flow": MASS_FLUX * math.pi / 4 * DIAMETER**2,
        "pressure": PRESSURE,
        "quality": 0.95,
    },
    "air": {"temperature": SATURATION - COOLER, "velocity": 0, "conductance": OUTER * math.pi * DIAMETER * length},
}
with tempfile.TemporaryDirectory() as folder:
    result = run(load_case(case), folder, model="vof")
assert result.cfd
along = {name: np.array(values[::-1], dtype=float) for name, values in result.cfd["profile"].items()}
found = np.interp(qualities, along["quality"], along["coefficient_W_per_m2K"], left=math.nan, right=math.nan)
film = np.interp(qualities, along["quality"], along["saturation_temperature_K"] - along["wall_temperature_K"])
print(f"The wall is {film.min():.1f} to {film.max():.1f} K below saturation, and the run is {result.status}.\n")
print("| quality | measured | VOF | difference |\n|---|---|---|---|")
for quality, theirs, ours in zip(qualities, measured, found, strict=True):
    print(f"| {quality} | {theirs:.0f} | {ours:.0f} | {ours / theirs - 1:+.1%} |")
