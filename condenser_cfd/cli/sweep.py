"""solve many cases, and resume where an earlier sweep stopped"""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

import condenser_cfd
from condenser_cfd.cli import common
from condenser_cfd.errors import InputError
from condenser_cfd.models.catalogue import BUILT_IN, REDUCED, case_for

if TYPE_CHECKING:
    from condenser_cfd.studies.sweep.collect import SweepResult


def configure(parser: argparse.ArgumentParser) -> None:
    common.add_case(parser, "a case file, or a saved sweep file (TOML)")
    add = parser.add_argument
    add("--model", metavar="M", help=f"{REDUCED} (1-D, the default), or one of {', '.join(BUILT_IN)}")
    add("--out", metavar="DIR", help="where to write; finished points there are kept. A 1-D sweep needs none")
    add(
        "--vary",
        action="append",
        default=[],
        metavar="KEY=A,B,C",
        help="values, or FIRST:LAST:COUNT; repeat for a grid",
    )
    add("--points", metavar="FILE", help="a CSV file with one row for each point")
    add("--dry-run", action="store_true", help="validate and list the points, and write nothing")
    add("--drop-fields", action="store_true", help="delete each run's mesh and fields once it has a result")
    common.add_jobs(parser)
    common.add_cfd_options(parser)
    parser.set_defaults(refine=None)
    common.add_slurm(parser)


def _rivals(key: str) -> set[str]:
    """A metal's conductivity may be varied from a material that is set."""
    from condenser_cfd.case.load import CONDENSER

    return {key} if key.endswith((".material", ".conductivity")) else CONDENSER.rivals(key)


def execute(arguments: argparse.Namespace) -> bool:
    from condenser_cfd.case.grids import SweepFile, read_sweep_file
    from condenser_cfd.output.terminal import progress
    from condenser_cfd.systems.catalogue import load_system, system_of

    saved = read_sweep_file(Path(arguments.case)) or SweepFile(Path(arguments.case))
    pairs = [common.split_pair("--vary", pair, "air.velocity=1,2,3 m/s") for pair in arguments.vary]
    vary, fixed = saved.vary | {key.lower(): values for key, values in pairs}, common.overrides(arguments)
    named = [key.lower() for key in (*(key for key, _ in pairs), *fixed)]
    if twice := [key for key in vary if named.count(key) > 1 or _rivals(key) & fixed.keys()]:
        raise InputError(f"--vary: {twice[0]} is also set, or varied twice. Remove one of the two.")
    changes, model = saved.set | fixed, arguments.model or saved.model or REDUCED
    with progress(arguments.quiet) as show:
        result = condenser_cfd.sweep(
            load_system(saved.case, changes)[1] if system_of(saved.case) else case_for(model, saved.case, changes),
            arguments.out,
            vary=vary,
            points=arguments.points or saved.points,
            model=model,
            refine=next(given for given in (arguments.refine, saved.refine, 1.0) if given is not None) * 1.0,
            jobs=arguments.jobs,
            ranks=arguments.ranks,
            templates=arguments.templates,
            drop_fields=arguments.drop_fields,
            dry_run=arguments.dry_run,
            slurm=common.slurm(arguments),
            progress=show,
        )
    folder = None if arguments.dry_run or arguments.out is None else Path(arguments.out)
    present(arguments, folder, result, everything=folder is None)
    return result.status == "converged" or arguments.dry_run or result.slurm_job is not None


def present(
    arguments: argparse.Namespace, folder: Path | None, result: "SweepResult", everything: bool = False
) -> None:
    from condenser_cfd.output.sweeps import print_sweep, save_sweep

    written = save_sweep(folder, result) if folder else []
    if arguments.json:
        common.print_json(result.to_dict())
    else:
        print_sweep(result, everything)
        common.print_written(written)
