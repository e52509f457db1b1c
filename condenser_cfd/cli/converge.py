"""run a mesh study, and give each result an error bar"""

import argparse
from pathlib import Path

import condenser_cfd
from condenser_cfd.cli import common


def configure(parser: argparse.ArgumentParser) -> None:
    common.add_case(parser)
    common.add_model(parser)
    parser.add_argument("--levels", type=int, default=3, metavar="N", help="meshes; the second finest is --refine")
    parser.add_argument("--ratio", type=float, default=1.5, metavar="R", help="of the cell sizes of successive meshes")
    common.add_uncertainty(parser, "the model's")
    common.add_jobs(parser)


def execute(arguments: argparse.Namespace) -> bool:
    from condenser_cfd.output.sweeps import print_study, save_study
    from condenser_cfd.output.terminal import progress

    case = common.read_case(arguments, arguments.model)
    with progress(arguments.quiet) as show:
        study = condenser_cfd.converge(
            case,
            arguments.out,
            levels=arguments.levels,
            ratio=arguments.ratio,
            wanted=arguments.uncertainty / 100,
            formal_order=arguments.order,
            jobs=arguments.jobs,
            progress=show,
            **common.model_options(arguments),
        )
    written = save_study(Path(arguments.out), case.name, study)
    if arguments.json:
        common.print_json(study.to_dict())
    else:
        print_study(case.name, study)
        common.print_written(written)
    return study.status == "converged" and not study.diverges
