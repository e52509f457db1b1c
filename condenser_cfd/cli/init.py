"""copy the example cases into a folder"""

import argparse

import condenser_cfd
from condenser_cfd.cli import common


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR")
    parser.add_argument("--templates", action="store_true", help="also copy the OpenFOAM templates to DIR/templates")


def execute(arguments: argparse.Namespace) -> bool:
    files = [str(path) for path in condenser_cfd.init(arguments.folder, templates=arguments.templates)]
    if arguments.json:
        common.print_json({"files": files})
    else:
        print(*files, sep="\n")
    return True
