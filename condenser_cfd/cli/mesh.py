"""build and check a mesh, without solving"""

import argparse

import condenser_cfd
from condenser_cfd.cli import common


def configure(parser: argparse.ArgumentParser) -> None:
    common.add_case(parser)
    common.add_model(parser)


def execute(arguments: argparse.Namespace) -> bool:
    from condenser_cfd.output.results import print_mesh
    from condenser_cfd.output.terminal import progress

    case, options = common.read_case(arguments, arguments.model), common.model_options(arguments)
    del options["ranks"]  # meshing uses one core
    with progress(arguments.quiet) as show:
        result = condenser_cfd.mesh(case, arguments.out, progress=show, **options)
    if arguments.json:
        common.print_json(result.to_dict())
    else:
        print_mesh(result)
    return True
