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
    overrides_folder = None if templates is None else Path(templates)
    if model == REDUCED:
        dictionaries, used = Templates(overrides_folder), []
    else:
        from condenser_cfd.models.running import validate
        from condenser_cfd.studies.sweep.task import check_importable

        check_importable(model)
        dictionaries, used = model_named(model).templates(overrides_folder), [model]
    sources = {
        "correlation": bool(used) and templates_digest(dictionaries, used),
        "fin": templates_digest(dictionaries, [*used, "fin"]),
    }

    def identity(name: str, refine: float, overrides: dict[str, Any]) -> str:
        entry = Entry(name, "", refine, overrides)
        try:
            point = record.case_of(entry, f"{case.source}, ")
        except StateError:  # it will be tried, and its failure recorded
            return digest(record.case, overrides, model, refine)
        inputs, hardware = point.to_dict(), point
        del inputs["name"], inputs["assumed"]
        inputs.pop("uncertain", None)
        if getattr(point, "condenser", None):  # a loop's is in another file
            hardware = load_case(point.condenser.case)
            inputs["condenser"] = hardware.to_dict()
        air_source = "fin" if isinstance(hardware, Case) and hardware.air.from_cfd else "correlation"
        found = digest(inputs, model, refine, sources[air_source])
        with suppress(StateError):
            if model != REDUCED and not _finished(folder, entry._replace(id=found)):
                validate(point, model, refine, templates, ranks=ranks)
            elif model == REDUCED and record.system is None:
                resolve_inlet(first_guess(point))
        return found

    with in_chunks(
        lambda chunk: [identity(*point) for point in chunk], listed, cores if model == REDUCED else 1
    ) as found:
        identities = zip(listed, itertools.chain.from_iterable(found), strict=True)
        record.entries.extend(Entry(name, one, refine, overrides) for (name, refine, overrides), one in identities)
    return record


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
