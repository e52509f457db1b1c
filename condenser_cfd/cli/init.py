"""copy the example cases into a folder"""

import argparse

import condenser_cfd
from condenser_cfd.cli import common


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR")
    parser.add_argument("--templates", action="store_true", help="also copy the OpenFOAM templates to DIR/templates")


def execute(arguments: argparse.Namespace) -> bool:
    common.print_files(arguments, condenser_cfd.init(arguments.folder, templates=arguments.templates))
    return True
