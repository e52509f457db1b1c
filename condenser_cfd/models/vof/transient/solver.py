"""The tube solver of the vof model: one port's OpenFOAM case, run in turns until its averages settle."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from condenser_cfd.circuit.air import rebin, segment_edges
from condenser_cfd.circuit.passes import Feed, PassResult, PressureExhausted, state_at
from condenser_cfd.errors import ToolError
from condenser_cfd.foam import runner
from condenser_cfd.foam.fields import Array
from condenser_cfd.models.vof.transient import averaging, cautions
from condenser_cfd.models.vof.transient.case import PortCase, Turn
from condenser_cfd.models.vof.transient.phases import SOLVER
from condenser_cfd.models.vof.transient.problem import PortProblem, Profile
from condenser_cfd.models.vof.transient.sampling import Sample, take_sample
from condenser_cfd.models.vof.transient.start import Start
from condenser_cfd.models.vof.transient.steering import Steering
from condenser_cfd.options import option
from condenser_cfd.properties.backend import PropertyError
from condenser_cfd.properties.fluid import Fluid

_FIRST_TURN, _LONGER_BY = 6, 1.17  # samples: each turn averages longer, so that waves do not keep the renewals going
# How far the eddy viscosity may be from that of the flow: at first, and after so many renewals that the rest is ripple.
_EDDY_TOLERANCES, _MANY_RENEWALS = (0.02, 0.04), 10
_MUCH_LONGER = 1.5
_SHORTEST_SHARE = 1 / 32  # of the first time step
_LEAKING_SHARE = 1 / 4  # a leak that outlasts so short a step is not the ripple's, and stays as a doubt
_COLLAPSED = 1e-5  # of the time step, which starts each turn at a hundredth of itself
# Only a diverging run reaches these: a liquid fraction, kelvins, and times the momentum of the flow as vapour.
_OVERFILLED, _OVERSHOT, _RUNAWAY = 0.2, 5.0, 100.0


@dataclass(frozen=True, kw_only=True)
class PortResult(PassResult):
    """`samples` are those that `mean` and `profile` average."""

    problem: PortProblem
    mean: averaging.Average
    profile: Profile
    samples: Sequence[Sample]
    pressure: Array  # in each cooled layer


class PortSolver:
    """Between turns it renews the eddy viscosity, the saturation temperature and the drain from the samples."""

    def __init__(
        self, case: PortCase, fluid: Fluid, tube_flow: float, starter: Callable[[Feed], Start], label: str = ""
    ) -> None:
        self.case, self._fluid, self._tube_flow, self._starter, self._label = case, fluid, tube_flow, starter, label
        self._port = case.port

    def begin(self, feed: Feed, step_share: float = 1.0) -> None:
        """Write the case afresh, ready to run."""
        start = self._starter(feed)
        turn = Turn(feed=feed, profile=start.profile, step_share=step_share)
        problem = self._posed(turn)
        turn = replace(turn, drain=1.0 if start.drained and problem.may_drain else None)
        self.case.go_back(0.0)
        self.case.write(turn, problem, start.fields(problem, self.case.mesh))

    def adopt(self, feed: Feed) -> None:
        """Go on from fields and samples that have no record of their turn."""
        self.case.go_back(math.inf)
        if not self.case.samples:
            return self.begin(feed)
        drain = None if self.case.samples[-1].drain is None else 1.0
        turn = Turn(
            feed=feed, profile=self._starter(feed).profile, drain=drain, stage_begun=self.case.time, fed=self.case.time
        )
        self.case.write(turn, self._posed(turn))

    def __call__(self, feed: Feed) -> PortResult:
        try:
            self._receive(feed)
            while not self._settled() and self.case.time < self.case.end_time:
                if not self._take_turn():
                    break
            if len(self._samples) < 2:
                raise ToolError(f"{SOLVER} ended before it had written two times. Raise vof.max_time.")
            return self._result(feed)
        except PressureExhausted:
            raise ToolError(
                f"{self.case.folder}: the CFD's flow uses up its pressure. Lower the flow, or raise the pressure."
            ) from None
        except PropertyError as error:
            raise ToolError(f"{self.case.folder}: the CFD has left the fluid's range. {error}") from None

    @property
    def _problem(self) -> PortProblem:
        return self.case.problem

    @property
    def _samples(self) -> list[Sample]:
        """Those of the present stage."""
        return [sample for sample in self.case.samples if sample.stage == self.case.turn.stage]

    def _posed(self, turn: Turn) -> PortProblem:
        return turn.problem(self._port, self._fluid)

    def _receive(self, feed: Feed) -> None:
        """Go on from the last fields, unless there are none or another phase now enters."""
        turn = replace(self.case.turn, feed=feed)
        problem = self._posed(turn)
        if not self.case.samples or bool(problem.inlet_quality) != bool(self._problem.inlet_quality):
            self.begin(feed, turn.step_share)
        elif problem.differs_from(self._problem, _EDDY_TOLERANCES[0]):
            self.case.write(replace(turn.next_stage(self.case.time), fed=self.case.time), problem)

    def _measured(self) -> Profile | None:
        """The flow that this turn has found, once it has run for long enough at the case's flow."""
        turn, samples = self.case.turn, self._samples
        own = [sample for sample in samples if float(sample.time) > turn.begun]
        if turn.drain not in (1, None) or len(own) < _FIRST_TURN * _LONGER_BY**turn.renewals:
            return None
        return averaging.mean_profile(own[len(own) // 3 :])

    def _renewed(self) -> Turn | None:
        """The next turn, if the samples call for one."""
        turn, samples = self.case.turn, self._samples
        if not samples or self.case.time <= turn.begun:
            return None
        steering = Steering(self._problem)
        span = steering.longer_span(samples)
        if turn.step_share > _LEAKING_SHARE and (averaging.leaking(span) or averaging.overfilling(span)):
            return replace(turn.next_stage(self.case.time), step_share=turn.step_share / 2)
        renewed = replace(turn, drain=steering.drain(samples))
        if (measured := self._measured()) and self._stale(measured):
            return replace(renewed, profile=measured, renewals=turn.renewals + 1)
        return renewed if renewed.drain != turn.drain else None

    def _stale(self, measured: Profile) -> str | None:
        """What the solver was given that does not fit the flow that it found."""
        turn = self.case.turn
        tolerance = float(np.interp(turn.renewals, (0, _MANY_RENEWALS), _EDDY_TOLERANCES))
        return self._posed(replace(turn, profile=measured)).differs_from(self._problem, tolerance)

    def _judged(self) -> tuple[Sequence[Sample], list[str]]:
        """The samples to average, and the doubts about them."""
        samples, steering = self._samples, Steering(self._problem)
        if not samples or samples[-1].drain not in (1, None):
            return samples[-2:], ["the liquid front is still on its way"]
        averaged, longer, window = steering.span(samples), steering.longer_span(samples), steering.window(samples)
        doubts = averaging.doubts(self._problem, averaged, window, early_on=True)
        if doubts and len(longer) > _MUCH_LONGER * len(averaged):
            averaged, doubts = longer, averaging.doubts(self._problem, longer, window)
        if not doubts and not steering.flushed(samples):
            doubts = ["the liquid now leaving was cooled before the front had settled"]
        if not doubts:
            if (measured := self._measured()) is None:
                doubts = ["the flow has not been watched for long enough since its conditions were renewed"]
            elif stale := self._stale(measured):
                doubts = [f"the {stale} does not yet fit the flow"]
        return averaged if len(averaged) > 1 else samples[-2:], doubts

    def _settled(self) -> bool:
        return not self._judged()[1]

    def _take_turn(self) -> bool:
        """Run until the averages settle or the next turn is due, or else to the end time: then it returns False."""
        case, job = self.case, self.case.job
        if case.samples:
            turn = self._renewed() or case.turn
            problem = self._posed(turn)
            wetted = np.flatnonzero(problem.wetted & ~self._problem.wetted).tolist()
            turn = replace(turn, kept_wet=[*turn.kept_wet, *wetted])
            if problem.condenses != self._problem.condenses:
                turn = turn.next_stage(case.time)
            case.write(turn, problem)
        problem, turn, stopped = self._problem, case.turn, False

        def finished(time: str) -> bool:
            nonlocal stopped
            with np.errstate(all="ignore"):
                sample = take_sample(problem, case.folder, case.mesh, time, turn.drain, turn.stage)
            if _diverged(problem, sample):
                raise runner.Diverged(f"{SOLVER} diverged by {float(time):.3g} s in {case.folder}.")
            case.add(sample)
            job.progress(self._label + _progress(problem, sample))
            stopped = self._settled() or self._renewed() is not None
            return stopped

        try:
            runner.solve(
                job.foam,
                case.folder,
                SOLVER,
                job.clock.counting("measure", finished),
                keep=2,
                every=12,
                ranks=job.ranks,
                shortest_step=_COLLAPSED * problem.time_step,
                steps_after=1,
            )
        except runner.Diverged as error:
            self._recover(error)
            return True
        finally:
            case.shorten_last_time()
        return stopped

    def _recover(self, error: runner.Diverged) -> None:
        """Halve the step, and go back: to where the turn began, or to the start if that did not help."""
        case, turn = self.case, self.case.turn
        if turn.step_share <= _SHORTEST_SHARE:
            raise ToolError(
                f"{error}\nIt was tried with steps down to {self._problem.time_step:.2g} s. "
                "Lower vof.lee_coefficient, or shorten vof.time_step."
            )
        case.job.progress(f"{self._label}diverged; going back, with half the time step")
        if not turn.begun or (turn.step_share < 1 and turn.begun == turn.stage_begun):
            self.begin(turn.feed, turn.step_share / 2)
        else:
            case.go_back(turn.begun)
            turn = replace(turn.next_stage(turn.begun), step_share=turn.step_share / 2)
            case.write(turn, self._posed(turn))

    def _result(self, feed: Feed) -> PortResult:
        problem, port, (averaged, unsettled) = self._problem, self._port, self._judged()
        mean, profile = averaging.average(problem, averaged), averaging.mean_profile(averaged)
        drops = port.pressure_drops(profile["wall_shear_Pa"], profile["momentum_flux_Pa"])
        pressure = feed.inlet.pressure - np.interp(port.centres, port.edges, drops)
        self.case.record(pressure)
        if unsettled:
            spent = self.case.time - self.case.turn.fed
            unsettled[-1] += f" (to go on, raise vof.max_time well above {spent:.2g} s and add {option('resume')})"
        # The feed may differ a little from that which was solved. Liquid forgets that as it cools.
        enthalpy = (problem.inlet if mean.leaves_liquid else feed.inlet).enthalpy - mean.heat
        given = self._tube_flow * 4 * profile["heat_flux_W_per_m2"] * port.lengths / (port.diameter * port.mass_flux)
        return PortResult(
            mass_flux=port.mass_flux,
            inlet=feed.inlet,
            outlet=state_at(self._fluid, feed.inlet.pressure - mean.pressure_drop, enthalpy),
            pressure_drop=mean.pressure_drop,
            segment_heat=tuple(rebin(given, port.edges, port.length * np.array(segment_edges(len(feed.air))))),
            doubts=(*cautions.strains(problem, mean), *unsettled),
            problem=problem,
            mean=mean,
            profile=profile,
            samples=averaged,
            pressure=pressure,
        )


def _diverged(problem: PortProblem, sample: Sample) -> bool:
    all_vapour = problem.port.mass_flux**2 / problem.phases.vapour.density
    momentum = max(sample.profile["momentum_flux_Pa"]) / all_vapour
    sane = sample.overfill < _OVERFILLED and sample.overshoot < _OVERSHOT and momentum < _RUNAWAY
    return not (sane and math.isfinite(sample.enthalpy))


def _progress(problem: PortProblem, sample: Sample) -> str:
    doing = "" if sample.drain in (1, None) else ", moving the front"
    if sample.front > problem.port.length:
        found = f"{sample.profile['quality'][-1]:.0%} of the flow is still vapour"
    else:
        found = f"liquid leaves at {sample.liquid_outlet_temperature - 273.15:.2f} degC"
        found = f"vapour to {sample.front * 1e3:.0f} mm, {found}" if problem.condenses else found
    return f"{float(sample.time):.2f} s of flow{doing}: {found}"
