"""solve a pumped loop, in two phases or one"""

import argparse

import condenser_cfd
from condenser_cfd.cli import common, system


def configure(parser: argparse.ArgumentParser) -> None:
    system.configure(parser)


def execute(arguments: argparse.Namespace) -> bool:
    return system.present(arguments, condenser_cfd.loop(arguments.case, common.overrides(arguments)))
