"""install OpenFOAM and build the solver, for this user; no root is needed"""

import argparse

import condenser_cfd
from condenser_cfd.cli import common
from condenser_cfd.errors import ToolError


def configure(parser: argparse.ArgumentParser) -> None:
    """It has no options of its own."""


def execute(arguments: argparse.Namespace) -> bool:
    from condenser_cfd.output.terminal import progress, say

    try:
        with progress(arguments.quiet) as show:
            installation = condenser_cfd.setup(progress=show)
    except KeyboardInterrupt:
        raise ToolError("interrupted. Run `condenser setup` again; it keeps what it has fetched.") from None
    if arguments.json:
        common.print_json(installation.to_dict())
        return True
    say(f"OpenFOAM {installation.openfoam}: {installation.openfoam_folder}")
    say(f"Solver: {installation.solver}")
    for folder in installation.library_folders:
        say(f"Libraries: {folder}")
    return True
