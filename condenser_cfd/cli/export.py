"""write the whole condenser, with its fins, as a surface model"""

import argparse

import condenser_cfd
from condenser_cfd.cli import common


def configure(parser: argparse.ArgumentParser) -> None:
    common.add_case(parser)
    parser.add_argument("--out", required=True, metavar="DIR", help="where to write condenser.vtu and condenser.stl")


def execute(arguments: argparse.Namespace) -> bool:
    common.print_files(arguments, condenser_cfd.export(common.read_case(arguments), arguments.out))
    return True
