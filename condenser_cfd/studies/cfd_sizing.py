"""Find the inputs at which a CFD model meets targets, in few runs.

The search is Broyden's method in the logarithms of the inputs. The 1-D model supplies its start and its first slopes,
and nothing else. With one input, the search also keeps within any bracket that it has found.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from condenser_cfd.case import Case
from condenser_cfd.circuit.air import Array
from condenser_cfd.errors import CondenserError, InputError, ToolError
from condenser_cfd.loading import varied
from condenser_cfd.models.result import CfdResult
from condenser_cfd.models.run_result import RunResult
from condenser_cfd.models.solving import rate
from condenser_cfd.options import option
from condenser_cfd.results.quantities import quantity
from condenser_cfd.studies.axis import Axis
from condenser_cfd.studies.cfd_runs import CfdRuns, comparable_figure
from condenser_cfd.studies.targets import KELVIN_GAIN, KELVINS_OF_LATENT_HEAT, continued, result_text, scale_of

_TOLERANCE = 1e-4  # of a target, or of 10 K for a temperature
_JUMP_TOLERANCE = 5e-3  # likewise, where the result jumps across the target as the mesh gains a cell
_NARROWEST_BRACKET = 1e-3  # this and the next two are in the scaled logarithm of an input
_LONGEST_STEP = 0.7
_SLOPE_STEP = 0.02
_RUNS_PER_INPUT = 12
_MOST_FAILURES = 3
_SMALLEST_INPUT = 1e-9  # stands in for 0, which has no logarithm


@dataclass(frozen=True)
class Trial:
    """A converged run. `misses` holds each result less its target, as a share of the target's scale."""

    values: list[float]
    folder: str
    run: RunResult
    achieved: dict[str, float]
    misses: Array
    tolerances: Array

    @property
    def distance(self) -> float:
        return float(np.linalg.norm(self.misses))


class CfdSizing:
    """One search. Afterwards, `count` is the number of runs, and `warnings` names those that were set aside."""

    def __init__(self, runs: CfdRuns, case: Case, axes: Sequence[Axis], wanted: Mapping[str, float]) -> None:
        self._runs = runs
        self._case = case
        self._axes = axes
        self._wanted = wanted
        self._gains = np.array([KELVIN_GAIN if axis.unit == "K" else 1.0 for axis in axes])
        self._trials: list[Trial] = []
        self.count = 0
        self.warnings: list[str] = []

    def solve(self, start: Sequence[float]) -> Trial:
        """Return the run that meets the targets. Raises `InputError` if none is found."""
        latest = self._run(list(start))
        slopes = self._reduced_slopes(latest.values)
        while (answer := self._answer()) is None:
            values = self._next_values(latest, slopes)
            if self.count >= _RUNS_PER_INPUT * len(self._axes) or self._was_tried(values):
                raise self._out_of_reach()
            trial = self._run_towards(values, latest)
            step = self._place(trial.values) - self._place(latest.values)
            slopes = slopes + np.outer(trial.misses - latest.misses - slopes @ step, step) / (step @ step)
            latest = trial
        return answer

    def _place(self, values: Sequence[float]) -> Array:
        return np.asarray(self._gains * np.log(np.maximum(values, _SMALLEST_INPUT)))

    def _values(self, place: Array) -> list[float]:
        return [axis.nearest(value) for axis, value in zip(self._axes, np.exp(place / self._gains), strict=True)]

    def _case_at(self, values: Sequence[float]) -> Case:
        changes: dict[str, object] = {}
        for axis, value in zip(self._axes, values, strict=True):
            changes |= axis.change(value)
        return varied(self._case, changes)

    def _text(self, values: Sequence[float]) -> str:
        return ", ".join(f"{axis.key} = {axis.text(value)}" for axis, value in zip(self._axes, values, strict=True))

    def _was_tried(self, values: Sequence[float]) -> bool:
        return any(trial.values == values for trial in self._trials)

    def _run(self, values: list[float]) -> Trial:
        self.count += 1
        folder = f"trial-{self.count}"
        run = self._runs.converged_run(self._case_at(values), folder)
        assert run.cfd
        achieved, misses, tolerances = {}, [], []
        for name, wanted in self._wanted.items():
            figure = comparable_figure(run.cfd, name)
            if figure is None:
                raise self._case.error(option("target"), f"the CFD gives this case no {name}. Choose another target.")
            achieved[name] = figure
            misses.append((figure + _beyond_saturation(run, name, wanted) - wanted) / scale_of(name, wanted))
            tolerances.append(max(_TOLERANCE, run.cfd.noise(name) / scale_of(name, wanted)))
        self._trials.append(Trial(values, folder, run, achieved, np.array(misses), np.array(tolerances)))
        return self._trials[-1]

    def _run_towards(self, values: list[float], latest: Trial) -> Trial:
        """Run at `values`. If that fails or does not converge, go half of the way back to `latest`, and try again."""
        while True:
            try:
                return self._run(values)
            except CondenserError as error:
                self.warnings.append(f"The run at {self._text(values)} was not used. {error}")
                nearer = self._values((self._place(values) + self._place(latest.values)) / 2)
                if len(self.warnings) < _MOST_FAILURES and nearer != values and not self._was_tried(nearer):
                    values = nearer
                    continue
                kind = InputError if isinstance(error, InputError) else ToolError
                raise kind(f"{self._out_of_reach()}\n{self.warnings[-1]}") from None

    def _reduced_slopes(self, values: Sequence[float]) -> Array:
        """Return the 1-D model's change in each miss with each input. A slope that it cannot give is 0."""
        slopes = np.zeros((len(values), len(values)))
        here = self._reduced_results(values)
        for column, axis in enumerate(self._axes):
            for sign in (1, -1):
                nudge = values[column] * _SLOPE_STEP / self._gains[column]
                moved = list(values)
                moved[column] = axis.nearest(values[column] + sign * (max(nudge, 1) if axis.whole else nudge))
                there = self._reduced_results(moved)
                if here is not None and there is not None and moved[column] != values[column]:
                    slopes[:, column] = (there - here) / (self._place(moved) - self._place(values))[column]
                    break
        return slopes

    def _reduced_results(self, values: Sequence[float]) -> Array | None:
        try:
            rating = rate(self._case_at(values))
        except CondenserError:
            return None
        results = [continued(rating, name) for name in self._wanted]
        if None in results:
            return None
        return np.asarray(np.array(results) / [scale_of(*target) for target in self._wanted.items()])

    def _bracket(self) -> tuple[Trial, Trial] | None:
        """With one input, return the two nearest runs that lie on either side of the target."""
        if len(self._axes) > 1:
            return None
        pairs = [(a, b) for a in self._trials for b in self._trials if a.misses[0] < 0 < b.misses[0]]
        return min(pairs, key=lambda pair: abs(pair[0].values[0] - pair[1].values[0]), default=None)

    def _next_values(self, latest: Trial, slopes: Array) -> list[float]:
        step = -np.linalg.lstsq(slopes, latest.misses)[0]
        step *= _LONGEST_STEP / max(float(np.abs(step).max()), _LONGEST_STEP)
        values = self._values(self._place(latest.values) + step)
        axis = self._axes[0]
        if axis.whole and values == latest.values:
            values = [axis.nearest(values[0] + np.sign(step[0]))]
        if bracket := self._bracket():
            low, high = sorted(trial.values[0] for trial in bracket)
            if axis.whole:
                return [min(max(values[0], low + 1), high - 1)]
            if not low < values[0] < high:
                return [(low + high) / 2]
        return values

    def _answer(self) -> Trial | None:
        latest = self._trials[-1]
        if (np.abs(latest.misses) <= latest.tolerances).all():
            return latest
        if (bracket := self._bracket()) is None:
            return None
        under, over = bracket
        if self._axes[0].whole:
            return self._rounded(under, over) if abs(under.values[0] - over.values[0]) == 1 else None
        if abs(self._place(under.values) - self._place(over.values))[0] > _NARROWEST_BRACKET:
            return None
        nearest = min(bracket, key=lambda trial: trial.distance)
        if nearest.distance > _JUMP_TOLERANCE:
            return None
        self.warnings.append("The CFD's result jumps across the target here, so the nearest run is given.")
        return nearest

    def _rounded(self, under: Trial, over: Trial) -> Trial:
        """Return one of two neighbouring counts: for a duty that with more heat, and else that below the target."""
        (name,) = self._wanted
        if quantity(name).duty:
            return max(under, over, key=lambda trial: abs(_cfd(trial.run)["heat_W"]))
        return under

    def _out_of_reach(self) -> InputError:
        nearest = min(self._trials, key=lambda trial: trial.distance)
        asked = " and ".join(f"{name} = {result_text(name, value)}" for name, value in self._wanted.items())
        found = " and ".join(result_text(name, value) for name, value in nearest.achieved.items())
        return self._case.error(
            ", ".join(axis.key for axis in self._axes),
            f"{asked} was not reached by the {self._runs.model} model. The nearest of {self.count} runs gives {found}, "
            f"at {self._text(nearest.values)}. Change the target or its range, or vary another key.",
        )


def _cfd(run: RunResult) -> CfdResult:
    assert run.cfd
    return run.cfd


def _beyond_saturation(run: RunResult, name: str, wanted: float) -> float:
    """Return what continues a figure across the saturation line, so that it keeps a slope on the wrong side."""
    cfd = _cfd(run)
    quality = comparable_figure(cfd, "outlet_quality") or 0.0
    if name == "subcooling_K":
        return -KELVINS_OF_LATENT_HEAT * quality
    if name == "outlet_quality":
        return -(cfd.figures.get("subcooling_K") or 0.0) / KELVINS_OF_LATENT_HEAT
    liquid_expected = run.reduced is not None and run.reduced.outlet_phase == "liquid"
    if name == "outlet_temperature_K" and liquid_expected and cfd["outlet_phase"] == "two-phase" and cfd[name] > wanted:
        return KELVINS_OF_LATENT_HEAT * quality
    return 0.0
