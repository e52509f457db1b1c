"""How a transient run is shown: its history in time, and its fields with their true values."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from condenser_cfd.case import Case
from condenser_cfd.errors import InputError
from condenser_cfd.foam.fields import Array
from condenser_cfd.models.vof.presentation import VofPresentation
from condenser_cfd.models.vof.result import VofPass, VofResult
from condenser_cfd.models.vof.transient.averaging import column
from condenser_cfd.models.vof.transient.case import TURN
from condenser_cfd.models.vof.transient.sampling import SAMPLES, read_samples
from condenser_cfd.results.exhibits import Chart, Panel, Series
from condenser_cfd.results.quantities import quantity


class TransientPresentation(VofPresentation):
    look = replace(VofPresentation.look, transient=True, length_note=", with its insulated ends")

    def true_fields(self, case: Path, points: Array, fields: Mapping[str, Array]) -> Mapping[str, Array]:
        """The solver's temperature is shifted, its pressure ripples, and its k only carries the eddy viscosity."""
        if not (case / TURN).is_file():
            return fields
        try:
            turn = json.loads((case / TURN).read_text(encoding="utf-8"))
            centres, shift, pressure = (np.array(turn[key], dtype=float) for key in ("z_m", "shift_K", "pressure_Pa"))
        except (OSError, ValueError, KeyError, TypeError):
            raise InputError(
                f"{case / TURN}: is damaged, so the true temperatures are unknown. Repeat the run."
            ) from None
        true = {name: values for name, values in fields.items() if name != "k"}
        true["T"] = fields["T"] + np.interp(points[:, 2], centres, shift)
        if pressure.ndim:  # it has been measured
            true["p"] = np.interp(points[:, 2], centres, pressure)
        return true

    def solver_remarks(self, result: VofResult) -> Iterator[str]:
        if len(result.passes) <= 1:
            yield (
                f"Averaged over the last {result.averaged_s:.3g} s of {result.flow_time_s:.3g} s of flow, with a Lee "
                f"coefficient of {result.lee_coefficient_per_s:.3g} 1/s."
            )

    def history(self, result: VofResult, case: Case, folder: Path) -> Chart:
        """Each pass against its own flow time."""
        panels, several = [], len(result.passes) > 1
        runs: Sequence[VofPass | VofResult] = [*result.passes] or [result]
        for run in runs:
            samples = read_samples((folder / f"pass-{run.pass_number}" if several else folder) / SAMPLES)
            watched = {"wall_heat_W": case.coolant.mass_flow * column(samples, "wall_heat")}
            if run.outlet_phase == "liquid":
                watched["outlet_temperature_K"] = column(samples, "liquid_outlet_temperature")
            else:
                watched["pressure_drop_Pa"] = column(samples, "pressure_drop")
            panels += [
                Panel(
                    quantity(key).axis_label,
                    [Series(column(samples, "time").tolist(), quantity(key).column(values), "VOF")],
                    "Flow time, s",
                    f"Pass {run.pass_number}" if several else "",
                    shaded=(run.flow_time_s - run.averaged_s, run.flow_time_s),
                )
                for key, values in watched.items()
            ]
        return Chart(panels, columns=2)
