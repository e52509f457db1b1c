"""Where a run starts: the 1-D model's quality and temperature along the port, with developed flow across it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from condenser_cfd.foam.fields import Array, Mesh
from condenser_cfd.models.vof.limits import vapour_share
from condenser_cfd.models.vof.transient.developed import Developed, developed
from condenser_cfd.models.vof.transient.phases import Phases
from condenser_cfd.models.vof.transient.port import Port
from condenser_cfd.models.vof.transient.problem import PortProblem, Profile
from condenser_cfd.reduced.marcher import Pass

_DRAINED, _FULL = 0.2, 0.99  # a rectangle's corners carry its liquid in less of the section than a film does
_LEAST_QUALITY = 5e-3
_DEEPEST = 0.8  # of the radius: the resistance to heat grows without limit toward the axis


@dataclass(frozen=True)
class Start:
    """`drained` says that liquid is expected to fill the end of the port."""

    profile: Profile
    flow: Developed
    drained: bool

    def fields(self, problem: PortProblem, mesh: Mesh) -> dict[str, Any]:
        port, flow, saturation = problem.port, self.flow, problem.phases.saturation_temperature
        ring, edges = port.rings(mesh)
        film, radius, middles = flow.annulus.thickness[:, None], port.diameter / 2, (edges[1:] + edges[:-1]) / 2
        film = film if port.smooth else np.where(film < radius * _FULL, film * _DRAINED, film)
        within = (radius - edges) ** 2
        liquid = np.clip((within[:-1] - (radius - film) ** 2) / -np.diff(within), 0, 1)
        liquid = liquid if problem.inlet_quality else np.ones_like(liquid)
        speed, resistance = (
            np.array([np.interp(at, y, row) for y, row in zip(flow.y, rows, strict=True)])
            for at, rows in ((middles, flow.speed), (np.minimum(middles, _DEEPEST * radius), flow.resistance))
        )
        below_top = np.maximum(np.minimum(flow.film_resistance[:, None], resistance[:, -1:]) - resistance, 0)
        cooler = self.profile["heat_flux_W_per_m2"][:, None] * below_top
        carried = speed * -np.diff(within)
        bulk = (self.profile["temperature_K"] - problem.shift)[:, None]
        top = np.minimum(bulk + np.average(cooler, axis=1, weights=carried)[:, None], saturation)
        coldest = np.minimum((problem.air_temperature - problem.shift)[:, None], top)
        temperature = np.where(liquid > 0, np.maximum(top - cooler, coldest), np.maximum(bulk, saturation))

        def cells(rows: Array) -> Array:
            return np.asarray(port.spread(rows, mesh.centres)[np.arange(mesh.cells), ring])

        return {"liquid": cells(liquid), "T": cells(temperature), "U": np.outer(cells(speed), (0, 0, 1.0)), "p": 0.0}


def _slowing(port: Port, phases: Phases, marched: Pass, quality: Array) -> Array:
    """How much longer each step of the 1-D model is under a slow wedge's film, which no corner or plug thins."""
    if not port.smooth or port.pace == 1:
        return np.ones_like(quality)
    film = developed(phases, port.diameter / 2, port.mass_flux, quality.clip(_LEAST_QUALITY)).film_resistance
    ratio = (1 / port.wall_coefficient + film) / (1 / port.wall_coefficient + 1 / marched.columns.coefficient)
    return np.where(marched.columns.wet > 0, ratio ** (1 - port.pace), 1.0)


def start_from(port: Port, phases: Phases, marched: Pass, stretch: float) -> Start:
    """`stretch` lengthens the 1-D profile, as if every coefficient were that many times smaller."""
    z, *columns = np.array(
        [
            (s.start + s.length / 2, vapour_share(s.state), s.state.temperature, s.local.wall_temperature)
            for s in marched.steps
        ]
    ).T
    lengths = marched.columns.length * _slowing(port, phases, marched, columns[0])
    reach = float(np.interp(marched.condensing_length, np.cumsum(marched.columns.length), np.cumsum(lengths)))
    z = np.cumsum(lengths) - lengths / 2
    quality, temperature, wall = (np.interp(port.centres / stretch, z, column) for column in columns)
    enthalpy = np.interp(
        port.edges / stretch,
        [0.0, *z, lengths.sum()],
        [marched.inlet.enthalpy, *(step.state.enthalpy for step in marched.steps), marched.outlet.enthalpy],
    )
    flow = developed(phases, port.diameter / 2, port.mass_flux, quality)
    profile = {
        "temperature_K": temperature,
        "quality": quality,
        "void_fraction": (1 - 2 * flow.annulus.thickness / port.diameter) ** 2,
        "wall_temperature_K": wall,
        "heat_flux_W_per_m2": -np.diff(enthalpy) / port.lengths * port.mass_flux * port.diameter / 4,
        "wall_shear_Pa": flow.annulus.shear,
        "momentum_flux_Pa": flow.momentum_flux,
    }
    drained = marched.outlet.phase == "liquid" and 0 < reach * stretch < 0.9 * port.length
    return Start(profile, flow, drained)
