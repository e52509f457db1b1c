"""Start OpenFOAM's programs, on one core or under MPI, and report the ones that fail."""

import os
import selectors
import signal
import subprocess
import sys
from collections.abc import Sequence
from contextlib import AbstractContextManager, suppress
from pathlib import Path

from condenser_cfd.children import supervised
from condenser_cfd.errors import ToolError
from condenser_cfd.files import require_room
from condenser_cfd.foam import mpi
from condenser_cfd.foam.install import HOW_TO_INSTALL, OpenFoam
from condenser_cfd.foam.logs import last_lines


class Exited(ToolError):
    """A program gave up by itself, and was not ended from outside."""


def started(
    foam: OpenFoam, folder: Path, command: Sequence[str], log: Path, ranks: int = 1
) -> AbstractContextManager["subprocess.Popen[bytes]"]:
    program = foam.which(command[0])
    if program is None:
        raise ToolError(f"This OpenFOAM has no {command[0]}. Install a complete one: {HOW_TO_INSTALL}")
    # OpenFOAM strips spaces and quotes from its own path. It trusts PWD, so it is shown a plain name for the folder.
    plain = "/proc/self/cwd" if sys.platform == "linux" else str(folder.resolve())
    words = [program, *command[1:]]
    environment = {**mpi.SETTINGS, **foam.environment, "PWD": plain}
    if ranks > 1:
        words = mpi.parallel_command(foam, words, ranks, plain)
    else:
        environment |= mpi.serial_settings(foam)
    return supervised(words, log, folder, environment)


def failure(program: str, status: int, log: Path) -> ToolError:
    how = f"was ended by signal {-status} ({signal.strsignal(-status)})" if status < 0 else f"exited with {status}"
    return (ToolError if status < 0 else Exited)(f"{program} {how}. The last lines of {log}:\n{last_lines(log)}")


def _waited(process: "subprocess.Popen[bytes]") -> int | None:
    """Wait up to a second, and return the exit status, or None if the program is still running."""
    try:
        handle = os.pidfd_open(process.pid)
    except (AttributeError, OSError):  # Without Linux 5.3, `wait` polls, and notices the end up to 50 ms late.
        with suppress(subprocess.TimeoutExpired):
            process.wait(1)
    else:
        with os.fdopen(handle), selectors.DefaultSelector() as selector:
            selector.register(handle, selectors.EVENT_READ)
            selector.select(1)
    return process.poll()


def run_program(foam: OpenFoam, folder: Path, *command: str, label: str = "", ranks: int = 1) -> Path:
    """Run one program to its end, and return its log."""
    log = folder / ".".join(filter(None, ("log", command[0], label)))
    with started(foam, folder, command, log, ranks) as process:
        while (status := _waited(process)) is None:
            require_room(folder)
    require_room(folder)  # OpenFOAM takes no notice of a write that fails
    if status:
        raise failure(command[0], status, log)
    return log
