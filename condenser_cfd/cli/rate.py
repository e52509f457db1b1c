"""solve the 1-D model"""

import argparse

import condenser_cfd
from condenser_cfd.cli import common


def configure(parser: argparse.ArgumentParser) -> None:
    common.add_case(parser)


def execute(arguments: argparse.Namespace) -> bool:
    from condenser_cfd.output.results import print_rating

    case = common.read_case(arguments)
    rating = condenser_cfd.rate(case)
    if arguments.json:
        common.print_json(rating.to_dict())
    else:
        print_rating(case, rating)
    return True
