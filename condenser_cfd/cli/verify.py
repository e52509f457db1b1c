"""check the CFD against exact solutions"""

import argparse

import condenser_cfd
from condenser_cfd.cli import common


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name",
        nargs="?",
        metavar="NAME",
        help="duct, plates, strip, nusselt, annular, pipe, stefan, drop, nusselt-transient, annular-transient "
        "or pipe-transient; else all",
    )
    parser.add_argument("--out", metavar="DIR", help="keep the OpenFOAM cases here")


def execute(arguments: argparse.Namespace) -> bool:
    from condenser_cfd.output.results import print_verification
    from condenser_cfd.output.terminal import progress

    with progress(arguments.quiet) as show:
        verification = condenser_cfd.verify(arguments.name, out=arguments.out, progress=show)
    if arguments.json:
        common.print_json(verification.to_dict())
    else:
        print_verification(verification)
    return verification.passed
