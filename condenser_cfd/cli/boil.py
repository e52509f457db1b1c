"""solve a heated channel, and rank flow-boiling correlations"""

import argparse

import condenser_cfd
from condenser_cfd.cli import common, system


def configure(parser: argparse.ArgumentParser) -> None:
    system.configure(parser)
    parser.add_argument("--measured", metavar="FILE", help="a table of local coefficients to rank the correlations on")


def execute(arguments: argparse.Namespace) -> bool:
    return system.present(
        arguments, condenser_cfd.boil(arguments.case, common.overrides(arguments), measured=arguments.measured)
    )
