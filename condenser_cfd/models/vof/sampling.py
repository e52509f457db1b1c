"""Measure a port at one written time. Flows and contents are divided by the mass flow that the case asks for."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from condenser_cfd.foam.fields import Array, Mesh
from condenser_cfd.models.vof.problem import PortProblem, layer_of

_FRONT_VOID = 0.1


@dataclass(frozen=True, kw_only=True)
class Sample:
    time: str
    drain: float | None  # as set while this time was reached
    wall_heat: float  # J/kg
    mass: float  # s
    enthalpy: float  # J s/kg
    inflow: float
    outflow: float
    vapour_outflow: float
    liquid_outlet_temperature: float
    vapour_outlet_temperature: float
    pressure_drop: float
    front: float  # m from the start of the cooled length
    vapour_subcooling: float
    overfill: float  # the largest liquid fraction, less 1
    profile: dict[str, list[float]]  # one value for each cooled layer


def take_sample(problem: PortProblem, mesh: Mesh, time: str, drain: float | None) -> Sample:
    phases, layers = problem.phases, np.array(problem.shape.layers)
    fraction, temperature, flux, pressure, velocity = (
        mesh.field(time, name) for name in ("alpha.liquid", "T", "phi", "p_rgh", "U")
    )
    flow = problem.mass_flux * float(mesh.face_areas[mesh.patches["inlet"]].sum())
    liquid, vapour = fraction.cells * phases.liquid.density, (1 - fraction.cells) * phases.vapour.density
    enthalpy = liquid * phases.liquid_enthalpy(temperature.cells) + vapour * phases.vapour_enthalpy(temperature.cells)

    wall, areas = mesh.patches["wall"], mesh.face_areas[mesh.patches["wall"]]
    heat_flux = phases.liquid.conductivity * temperature.slope("wall") * problem.cooled(mesh)

    # The patch's own fraction dates from the flux of the step before.
    outlet_flux = flux.on("outlet")
    outlet_liquid = np.clip(fraction.beside("outlet"), 0, 1) * (outlet_flux > 0)
    liquid_out = outlet_flux * outlet_liquid * phases.liquid.density
    vapour_out = outlet_flux * (1 - outlet_liquid) * phases.vapour.density
    # The outlet's own area weights stand in while nothing flows.
    idle = 1e-9 * flow * mesh.face_areas[mesh.patches["outlet"]] / mesh.face_areas[mesh.patches["outlet"]].sum()

    cell_layer, wall_layer = layer_of(problem.shape, mesh.centres), layer_of(problem.shape, mesh.face_centres[wall])

    def means(layer: Array, values: Array, weights: Array) -> Array:
        index = layer.astype(int)
        return np.asarray(np.bincount(index, values * weights) / np.bincount(index, weights))

    void = means(cell_layer, 1 - fraction.cells, mesh.volumes)
    centres = (layers[1:] + layers[:-1]) / 2 - layers[1]
    last = int(np.flatnonzero(void > _FRONT_VOID).max(initial=0))
    front = (
        centres[last]
        if last == len(void) - 1
        else np.interp(_FRONT_VOID, void[[last + 1, last]], centres[[last + 1, last]])
    )
    speed = velocity.cells[:, 2]
    carried = (np.abs(speed) + 1e-12) * (liquid * phases.liquid.heat_capacity + vapour * phases.vapour.heat_capacity)
    profile = {
        "temperature_K": means(cell_layer, temperature.cells, carried * mesh.volumes),
        "quality": means(cell_layer, vapour * speed, mesh.volumes) / problem.mass_flux,
        "void_fraction": void,
        "wall_temperature_K": means(wall_layer, temperature.on("wall"), areas),
        "heat_flux_W_per_m2": means(wall_layer, heat_flux, areas),
    }
    subcooling = np.maximum(phases.saturation_temperature - temperature.cells, 0)
    return Sample(
        time=time,
        drain=drain,
        wall_heat=float(heat_flux @ areas) / flow,
        mass=float((liquid + vapour) @ mesh.volumes) / flow,
        enthalpy=float(enthalpy @ mesh.volumes) / flow,
        inflow=-float(flux.on("inlet").sum() * phases.vapour.density + flux.on("wall").sum() * phases.liquid.density)
        / flow,
        outflow=float((liquid_out + vapour_out).sum()) / flow,
        vapour_outflow=float(vapour_out.sum()) / flow,
        liquid_outlet_temperature=float(np.average(temperature.on("outlet"), weights=np.abs(liquid_out) + idle)),
        vapour_outlet_temperature=float(np.average(temperature.on("outlet"), weights=np.abs(vapour_out) + idle)),
        pressure_drop=pressure.mean("inlet") - pressure.mean("outlet"),
        front=float(front),
        vapour_subcooling=float(np.average(subcooling, weights=np.maximum(vapour, 1e-12) * mesh.volumes)),
        overfill=float(fraction.cells.max()) - 1,
        profile={name: values[1:-1].round(4).tolist() for name, values in profile.items()},
    )


def as_lines(samples: Sequence[Sample]) -> str:
    return "".join(json.dumps(vars(sample)) + "\n" for sample in samples)


def read_samples(path: Path) -> list[Sample]:
    """The samples in a file of JSON lines, up to any line that a killed run left incomplete."""
    samples = []
    for line in path.read_text(encoding="utf-8").splitlines() if path.exists() else ():
        try:
            samples.append(Sample(**json.loads(line)))
        except (ValueError, TypeError):
            break
    return samples
