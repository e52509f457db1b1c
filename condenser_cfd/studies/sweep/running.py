"""Start, resume and look at a sweep."""

import itertools
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from condenser_cfd.case import Case
from condenser_cfd.case.grids import MAX_POINTS, expand
from condenser_cfd.case.load import CONDENSER
from condenser_cfd.case.reader import Source
from condenser_cfd.case.schema import AirSide, Document
from condenser_cfd.case.table import TableSource, read_points, table_name
from condenser_cfd.errors import DiskFull, InputError, StateError
from condenser_cfd.foam.render import Templates
from condenser_cfd.loading import coolant_keys, load_case
from condenser_cfd.models.catalogue import REDUCED, case_for, model_named
from condenser_cfd.models.run_result import RESULT, saved_result
from condenser_cfd.options import option
from condenser_cfd.reduced.inlet import resolve_inlet
from condenser_cfd.reduced.receiver import first_guess
from condenser_cfd.studies.sweep import local
from condenser_cfd.studies.sweep.collect import FINISHED, LEDGER, SweepResult, collect, read_ledger, saved_state
from condenser_cfd.studies.sweep.record import (
    FILE,
    Entry,
    Record,
    digest,
    load_record,
    log_of,
    point_folder,
    templates_digest,
)
from condenser_cfd.studies.sweep.slurm import SCRIPT, Slurm, queued, submit
from condenser_cfd.studies.workers import cores_for, in_chunks
from condenser_cfd.systems.catalogue import load_system, system_of
from condenser_cfd.workspace import claim

MAX_RUNS = 1000
Folder = str | os.PathLike[str]
_Point = tuple[str, float, dict[str, Any]]  # name, refinement, overrides


def sweep(
    case: Source,
    out: Folder | None = None,
    *,
    vary: Mapping[str, object] | None = None,
    points: TableSource | None = None,
    model: str = REDUCED,
    refine: float = 1.0,
    jobs: int | None = None,
    ranks: int = 1,
    templates: Folder | None = None,
    drop_fields: bool = False,
    dry_run: bool = False,
    slurm: Slurm | None = None,
    progress: Callable[[str], None] | None = None,
) -> SweepResult:
    """Solve `case` at every combination of the values in `vary`, for every row of the table `points`.

    Finished points in `out` are kept; a 1-D sweep needs no folder.
    `jobs` is the budget of cores, all of them by default. A dry run validates
    and lists the points, and writes nothing. With `slurm` the points are submitted, and `status` collects them.
    """
    if not vary and points is None:
        raise InputError(f"sweep: there is nothing to sweep. Give {option('vary')} or {option('points')}.")
    if out is None and model != REDUCED and not dry_run:
        raise InputError(f"{option('out')}: the {model} model needs a folder for its runs. Name one.")
    system = system_of(case)
    base, reader = (load_system(case)[1], system.reader) if system else (case_for(model, case), CONDENSER)
    axes = expand(reader, vary or {})
    rows = [(row.name, row.overrides) for row in read_points(points, reader)] if points is not None else [("", {})]
    if clash := set(axes) & set(rows[0][1]):
        raise InputError(
            f"{option('vary')}: {clash.pop()} is also a column of {table_name(points)}. Remove one of the two."
        )
    grid = list(itertools.product(*axes.values()))
    limit = MAX_POINTS if model == REDUCED else MAX_RUNS
    if len(grid) * len(rows) > limit:
        raise InputError(
            f"sweep: {len(grid) * len(rows):,} points are more than this model's limit of {limit:,}. Use fewer."
        )
    listed: list[_Point] = []
    for (name, overrides), (number, values) in itertools.product(rows, enumerate(grid, 1)):
        changes: dict[str, Any] = overrides | dict(zip(axes, values, strict=True))
        listed.append((f"{name}-{number}" if name and axes else name or str(number), refine, changes))
    if isinstance(base, AirSide) and (lacking := coolant_keys(listed[0][2])):
        raise base.error(lacking[0], f"to vary this, give the case a sound [coolant]. At present: {base.fault}")
    if "tubes.count" in listed[0][2] and isinstance(base, Case) and len(base.tubes.pass_sizes) == 1:
        base = case_for(model, base, {"tubes.passes": None})  # one pass of however many tubes
    with TemporaryDirectory(prefix="condenser-") if out is None else nullcontext(out) as place:
        record = validated_record(base, Path(place), listed, model, templates, ranks, drop_fields, cores_for(jobs))
        return collect(Path(place), record) if dry_run else carry_out(Path(place), record, jobs, slurm, progress)


def validated_record(
    case: Document,
    folder: Path,
    listed: Sequence[_Point],
    model: str,
    templates: Folder | None,
    ranks: int,
    drop_fields: bool,
    cores: int = 1,
) -> Record:
    """Validate every point that is not finished, and give each its identity."""
    path = None if templates is None else str(Path(templates).resolve())
    record = Record(case=case.to_dict(), model=model, entries=[], templates=path, ranks=ranks, drop_fields=drop_fields)
    if record.system and model != REDUCED:
        raise InputError(f"{option('model')}: a {record.system.kind} case has a 1-D model only. Leave the option out.")
    if model == REDUCED:
        record.entries.extend(_rating_entries(record, case.source, listed, cores))
    else:
        record.entries.extend(_run_entries(record, case.source, folder, listed))
    return record


def _rating_entries(record: Record, source: str, listed: Sequence[_Point], cores: int) -> list[Entry]:
    """Return the entries of a 1-D sweep."""
    templates = Templates(None if record.templates is None else Path(record.templates))
    sources = {"correlation": False, "fin": templates_digest(templates, ["fin"])}

    def identity(name: str, refine: float, overrides: dict[str, Any]) -> str:
        entry = Entry(name, "", refine, overrides)
        point = _case_if_possible(record, entry, source)
        if point and record.system is None:
            with suppress(StateError):
                resolve_inlet(first_guess(point))
        return _identity(record, entry, point, sources)

    with in_chunks(lambda chunk: [identity(*point) for point in chunk], listed, cores) as found:
        identities = zip(listed, itertools.chain.from_iterable(found), strict=True)
        return [Entry(name, one, refine, overrides) for (name, refine, overrides), one in identities]


def _run_entries(record: Record, source: str, folder: Path, listed: Sequence[_Point]) -> list[Entry]:
    """Return the entries of a CFD sweep. A route's templates are part of a point's identity, so routes never mix."""
    from condenser_cfd.models.model import RouteChoice
    from condenser_cfd.models.running import validate
    from condenser_cfd.studies.sweep.task import check_importable

    check_importable(record.model)
    model = model_named(record.model)
    templates = model.templates(None if record.templates is None else Path(record.templates))
    unnamed = [Entry(name, "", refine, overrides) for name, refine, overrides in listed]
    points = [_case_if_possible(record, entry, source) for entry in unnamed]
    by_route: dict[str, list[Entry]] = {}
    for name, route in model.routes.items():
        sources = {
            "correlation": templates_digest(templates, [route.template_set]),
            "fin": templates_digest(templates, [route.template_set, "fin"]),
        }
        by_route[name] = [
            entry._replace(id=_identity(record, entry, point, sources), route=name)
            for entry, point in zip(unnamed, points, strict=True)
        ]
    folders = [point_folder(folder, entry) for entries in by_route.values() for entry in entries]
    begun = [path for path in folders if path.is_dir()]
    choices = iter(model.choose_routes([point for point in points if point], templates, begun))
    entries = []
    for index, point in enumerate(points):
        choice = next(choices) if point else RouteChoice(next(iter(by_route)))
        entry = by_route[choice.name][index]._replace(route_warning=choice.warning)
        if point and not _finished(folder, entry):
            with suppress(StateError):
                validate(point, record.model, entry.refine, record.templates, record.ranks, choice)
        entries.append(entry)
    return entries


def _case_if_possible(record: Record, entry: Entry, source: str) -> Any:
    """Return a point's case, or None if its state cannot be. It will still be tried, and its failure recorded."""
    try:
        return record.case_of(entry, f"{source}, ")
    except StateError:
        return None


def _identity(record: Record, entry: Entry, point: Any, sources: Mapping[str, object]) -> str:
    """Return a digest of all that a point's result depends on. `sources` has that of the templates, by air side."""
    if point is None:
        return digest(record.case, entry.overrides, record.model, entry.refine)
    inputs, hardware = point.to_dict(), point
    del inputs["name"], inputs["assumed"]
    inputs.pop("uncertain", None)
    if getattr(point, "condenser", None):  # a loop's is in another file
        hardware = load_case(point.condenser.case)
        inputs["condenser"] = hardware.to_dict()
    air_source = "fin" if isinstance(hardware, Case) and hardware.air.from_cfd else "correlation"
    return digest(inputs, record.model, entry.refine, sources[air_source])


def _finished(folder: Path, entry: Entry) -> bool:
    state = saved_state(point_folder(folder, entry))
    return state is not None and state.status in FINISHED


def _rated(folder: Path, record: Record) -> set[str]:
    """The finished 1-D points. The first release did not keep a condenser's outlet phase, so its are rated again."""
    return {
        line["id"]
        for line in read_ledger(folder)
        if line["status"] in FINISHED and (record.system or "outlet_phase" in line["reduced"])
    }


@contextmanager
def _claimed(folder: Path) -> Iterator[None]:
    try:
        with claim(folder, "sweep", [FILE, LEDGER, SCRIPT], keep=True, set_aside=True):
            yield
    except DiskFull as error:
        raise DiskFull(error.place, "repeat the command, which keeps the finished points") from None


def carry_out(
    folder: Path, record: Record, jobs: int | None, slurm: Slurm | None, progress: Callable[[str], None] | None
) -> SweepResult:
    cores = cores_for(jobs)
    if not slurm and cores < record.ranks:
        raise InputError(f"{option('jobs')}: a budget of {cores} cores cannot hold a run of {record.ranks}. Raise it.")
    if slurm and record.model == REDUCED:
        raise InputError(f"{option('slurm')}: 1-D points take milliseconds, so they run here. Leave the option out.")
    with _claimed(folder):
        if (folder / FILE).exists() and queued(earlier := load_record(folder)):
            raise InputError(
                f"{folder}: Slurm job {earlier.slurm_job} is still working here. Wait for it, or end it with scancel."
            )
        record.save(folder)
        unique = {entry.id: index for index, entry in reversed(list(enumerate(record.entries)))}
        show = progress or (lambda message: None)
        if record.model == REDUCED:
            done = _rated(folder, record)
            local.rate_points(folder, record, sorted(i for key, i in unique.items() if key not in done), cores, show)
            return collect(folder, record)
        todo = sorted(index for index in unique.values() if not _finished(folder, record.entries[index]))
        for entry in (record.entries[index] for index in todo):
            log_of(folder, entry).parent.mkdir(exist_ok=True)
            log_of(folder, entry).unlink(missing_ok=True)
            if saved_result(point_folder(folder, entry)):  # of a failure, which is now tried again
                (point_folder(folder, entry) / RESULT).rename(point_folder(folder, entry) / "last-failure.json")
        if slurm and todo:
            record = record.with_job(*submit(folder, record, todo, slurm))
            record.save(folder)
        elif todo:
            local.run_points(folder, record, todo, cores, show)
        return collect(folder, record)


def status(out: Folder) -> SweepResult:
    """The state of a live or finished sweep or mesh study."""
    record = load_record(Path(out))
    ended = record.slurm_job is not None and not queued(record)
    result = collect(Path(out), record)
    if not ended or "pending" not in result.counts:
        return result
    for index, state in enumerate(result.columns["status"]):
        if state == "pending":
            result.columns["status"][index] = "failed"
            result.columns["error"][index] = (
                "Its Slurm task left no result: out of time, memory or disk? See point-logs."
            )
    counts = dict(result.counts)
    counts["failed"] = counts.get("failed", 0) + counts.pop("pending")
    return replace(result, status="failed", counts=counts)
