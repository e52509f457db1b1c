"""What every model is given, and what it hands back."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol

from condenser_cfd.foam.install import OpenFoam
from condenser_cfd.foam.render import Templates
from condenser_cfd.meshing.blocks import Extrusion

Progress = Callable[[str], None]


class Stopwatch:
    """Seconds spent in each named stage. Time in a nested stage counts for that stage alone."""

    def __init__(self) -> None:
        self.seconds: dict[str, float] = {}

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        begun, before = time.perf_counter(), sum(self.seconds.values())
        try:
            yield
        finally:
            nested = sum(self.seconds.values()) - before
            self.seconds[name] = self.seconds.get(name, 0.0) + time.perf_counter() - begun - nested

    def counting(self, name: str, watcher: Callable[[str], bool]) -> Callable[[str], bool]:
        """`watcher`, with its time booked to a stage of its own."""

        def timed(written: str) -> bool:
            with self.stage(name):
                return watcher(written)

        return timed


@dataclass(frozen=True)
class Job:
    foam: OpenFoam
    templates: Templates = field(default_factory=Templates)
    progress: Progress = lambda message: None
    clock: Stopwatch = field(default_factory=Stopwatch)


@dataclass(frozen=True)
class Outcome:
    """`values` become the `cfd` object of a result. `doubts` are the reasons why the run is not converged."""

    values: dict[str, Any]
    doubts: tuple[str, ...]
    warnings: tuple[str, ...]


class Plan(Protocol):
    """A model applied to a case that it has accepted. Making one writes nothing."""

    @property
    def shape(self) -> Extrusion:
        """The largest of its meshes."""

    def settings(self) -> dict[str, Any]:
        """The template values that need no mesh."""

    def prepare(self, job: Job, out: Path) -> None:
        """Write OpenFOAM cases that are ready to run."""

    def resume(self, job: Job, out: Path) -> None:
        """In place of `prepare`: pick up the run in `out`, or raise `InputError` if that cannot be done."""

    def solve(self, job: Job) -> Outcome:
        """Solve the prepared cases."""
