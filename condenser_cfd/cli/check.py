"""validate a case, and print its derived geometry"""

import argparse

import condenser_cfd
from condenser_cfd.cli import common


def configure(parser: argparse.ArgumentParser) -> None:
    common.add_case(parser)


def execute(arguments: argparse.Namespace) -> bool:
    from condenser_cfd.output.results import print_description

    case = common.read_case(arguments)
    description = condenser_cfd.check(case)
    if arguments.json:
        common.print_json(description.to_dict())
    else:
        print_description(case, description)
    return True
