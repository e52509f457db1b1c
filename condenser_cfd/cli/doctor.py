"""show what is installed, what is missing, and the command that mends it"""

import argparse

import condenser_cfd
from condenser_cfd.cli import common


def configure(parser: argparse.ArgumentParser) -> None:
    """It has no options of its own."""


def execute(arguments: argparse.Namespace) -> bool:
    from condenser_cfd.output.results import print_health

    health = condenser_cfd.doctor()
    if arguments.json:
        common.print_json(health.to_dict())
    else:
        print_health(health)
    return health.ok
