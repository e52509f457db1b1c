"""Measure a port at one written time. Flows and contents are divided by the mass flow that the case asks for."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from condenser_cfd.foam.fields import Array, Mesh
from condenser_cfd.foam.logs import rate_after
from condenser_cfd.models.vof.transient.boundaries import cooled, on_wall
from condenser_cfd.models.vof.transient.phases import SOLVER
from condenser_cfd.models.vof.transient.problem import PortProblem, front_of

SAMPLES = "samples.jsonl"


@dataclass(frozen=True, kw_only=True)
class Sample:
    """Temperatures are true ones, and enthalpies the solver's. Older files lack the fields that have defaults."""

    time: str
    drain: float | None  # as set while this time was reached
    stage: int = 0  # samples of different stages answer different problems
    wall_heat: float  # J/kg
    mass: float  # s
    enthalpy: float  # J s/kg
    inflow: float
    outflow: float
    filling: float | None = None  # the gain in mass over the next step, which these flows drive
    vapour_outflow: float
    liquid_outlet_temperature: float
    vapour_outlet_temperature: float
    liquid_outlet_enthalpy: float = 0.0
    vapour_outlet_enthalpy: float = 0.0
    pressure_drop: float
    front: float  # m from the start of the cooled length
    vapour_subcooling: float
    overfill: float  # the largest liquid fraction, less 1
    overshoot: float = 0.0  # K: how far the liquid strays outside the temperatures that it meets
    profile: dict[str, list[float]]  # one value for each cooled layer


def take_sample(problem: PortProblem, case: Path, mesh: Mesh, time: str, drain: float | None, stage: int) -> Sample:
    port, phases, shift = problem.port, problem.phases, problem.shift
    fraction, temperature, flux, velocity = (mesh.field(time, name) for name in ("alpha.liquid", "T", "phi", "U"))
    share, warmth, speed = fraction.cells, temperature.cells, velocity.cells[:, 2]
    flow = port.mass_flux * float(mesh.face_areas[mesh.patches["inlet"]].sum())
    liquid, vapour = share * phases.liquid.density, (1 - share) * phases.vapour.density
    enthalpy = liquid * phases.liquid_enthalpy(warmth) + vapour * phases.vapour_enthalpy(warmth)

    wall, areas = mesh.patches["wall"], mesh.face_areas[mesh.patches["wall"]]
    heat_flux = on_wall(problem, mesh, "conductivity") * temperature.slope("wall") * cooled(problem, mesh)
    shear = on_wall(problem, mesh, "viscosity") * speed[mesh.owner[wall]] / mesh.wall_distance("wall")

    # The patch's own fraction dates from the flux of the step before.
    outlet_flux = flux.on("outlet")
    outlet_liquid = np.clip(fraction.beside("outlet"), 0, 1)
    if problem.vapour_returns:
        outlet_liquid *= outlet_flux > 0
    liquid_out = outlet_flux * outlet_liquid * phases.liquid.density
    vapour_out = outlet_flux * (1 - outlet_liquid) * phases.vapour.density
    # The outlet's own area weights stand in while nothing flows.
    idle = 1e-9 * flow * mesh.face_areas[mesh.patches["outlet"]] / mesh.face_areas[mesh.patches["outlet"]].sum()
    liquid_warmth, vapour_warmth = (
        float(np.average(temperature.on("outlet"), weights=np.abs(out) + idle)) for out in (liquid_out, vapour_out)
    )
    entering = phases.vapour.density + fraction.on("inlet") * (phases.liquid.density - phases.vapour.density)

    cell_layer, wall_layer = port.layer_of(mesh.centres), port.layer_of(mesh.face_centres[wall])

    def means(layer: Array, values: Array, weights: Array) -> Array:
        index = layer.astype(int)
        return np.asarray(np.bincount(index, values * weights) / np.bincount(index, weights))

    void, layers = means(cell_layer, 1 - share, mesh.volumes), np.array(port.shape.layers)
    carried = (np.abs(speed) + 1e-12) * (liquid * phases.liquid.heat_capacity + vapour * phases.vapour.heat_capacity)
    profile = {
        "temperature_K": means(cell_layer, warmth, carried * mesh.volumes)[1:-1] + shift,
        "quality": means(cell_layer, vapour * speed, mesh.volumes)[1:-1] / port.mass_flux,
        "void_fraction": void[1:-1],
        "wall_temperature_K": means(wall_layer, temperature.on("wall"), areas)[1:-1] + shift,
        "heat_flux_W_per_m2": means(wall_layer, heat_flux, areas)[1:-1],
        "wall_shear_Pa": means(wall_layer, shear, areas)[1:-1],
        "momentum_flux_Pa": means(cell_layer, (liquid + vapour) * speed**2, mesh.volumes)[1:-1],
    }
    met = np.concatenate([problem.air_temperature - shift, [problem.inlet_temperature, phases.saturation_temperature]])
    subcooling = np.maximum(phases.saturation_temperature - warmth, 0)
    rising = rate_after(case / f"log.{SOLVER}", time, "alpha.liquid volume fraction")
    flooded = (phases.liquid.density - phases.vapour.density) * float(mesh.volumes.sum()) / flow
    return Sample(
        time=time,
        drain=drain,
        stage=stage,
        wall_heat=float(heat_flux @ areas) / flow,
        mass=float((liquid + vapour) @ mesh.volumes) / flow,
        enthalpy=float(enthalpy @ mesh.volumes) / flow,
        inflow=-float(flux.on("inlet") @ entering + flux.on("wall").sum() * phases.liquid.density) / flow,
        outflow=float((liquid_out + vapour_out).sum()) / flow,
        filling=None if rising is None else rising * flooded,
        vapour_outflow=float(vapour_out.sum()) / flow,
        liquid_outlet_temperature=liquid_warmth + float(shift[-1]),
        vapour_outlet_temperature=vapour_warmth + float(shift[-1]),
        liquid_outlet_enthalpy=phases.liquid_enthalpy(liquid_warmth),
        vapour_outlet_enthalpy=phases.vapour_enthalpy(vapour_warmth),
        pressure_drop=float(port.pressure_drops(profile["wall_shear_Pa"], profile["momentum_flux_Pa"])[-1]),
        front=front_of((layers[1:] + layers[:-1]) / 2 - layers[1], void),
        vapour_subcooling=float(np.average(subcooling, weights=np.maximum(vapour, 1e-12) * mesh.volumes)),
        overfill=float(share.max()) - 1,
        overshoot=float((np.abs(warmth - np.clip(warmth, met.min(), met.max())) * share).max()),
        profile={name: values.round(6).tolist() for name, values in profile.items()},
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
