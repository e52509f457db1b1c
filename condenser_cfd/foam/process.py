"""Start OpenFOAM programs so that none outlives us, and report the ones that fail."""

import ctypes
import os
import signal
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from condenser_cfd.errors import ToolError
from condenser_cfd.foam.install import HOW_TO_INSTALL, OpenFoam
from condenser_cfd.foam.logs import last_lines

_SET_PARENT_DEATH_SIGNAL = 1
_LIBC = ctypes.CDLL(None) if sys.platform == "linux" else None


def _die_with_parent() -> None:
    if _LIBC:
        _LIBC.prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)


@contextmanager
def started(foam: OpenFoam, folder: Path, command: Sequence[str], log: Path) -> Iterator["subprocess.Popen[bytes]"]:
    """Run `command` in `folder` for the length of the block; whatever is left of it afterwards is ended."""
    program = foam.which(command[0])
    if program is None:
        raise ToolError(f"This OpenFOAM has no {command[0]}. Install a complete one: {HOW_TO_INSTALL}")
    # OpenFOAM strips spaces and quotes from its own path. It trusts PWD, so it is shown a plain name for the folder.
    plain = "/proc/self/cwd" if _LIBC else str(folder.resolve())
    with log.open("wb") as stream:
        process = subprocess.Popen(
            [program, *command[1:]],
            cwd=folder,
            env={**foam.environment, "PWD": plain},
            stdin=subprocess.DEVNULL,
            stdout=stream,
            stderr=subprocess.STDOUT,
            start_new_session=True,
            preexec_fn=_die_with_parent,
        )
    try:
        yield process
    finally:
        if process.poll() is None:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def failure(program: str, status: int, log: Path) -> ToolError:
    how = f"was ended by signal {-status} ({signal.strsignal(-status)})" if status < 0 else f"exited with {status}"
    return ToolError(f"{program} {how}. The last lines of {log}:\n{last_lines(log)}")


def run_program(foam: OpenFoam, folder: Path, *command: str, label: str = "") -> Path:
    """Run one program to its end, and return its log."""
    log = folder / ".".join(filter(None, ("log", command[0], label)))
    with started(foam, folder, command, log) as process:
        status = process.wait()
    if status:
        raise failure(command[0], status, log)
    return log
