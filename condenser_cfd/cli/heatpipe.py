"""find the limits of a heat pipe, or rate a bank of them"""

import argparse

import condenser_cfd
from condenser_cfd.cli import common, system


def configure(parser: argparse.ArgumentParser) -> None:
    system.configure(parser)


def execute(arguments: argparse.Namespace) -> bool:
    return system.present(arguments, condenser_cfd.heatpipe(arguments.case, common.overrides(arguments)))
