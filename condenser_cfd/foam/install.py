"""Find an OpenFOAM installation, and the environment that its programs need."""

import os
import re
import shutil
import subprocess
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from condenser_cfd.errors import ToolError
from condenser_cfd.options import option

DEBIAN_VERSION = 1912
TESTED_VERSION = DEBIAN_VERSION
HOW_TO_INSTALL_DEBIANS = "sudo apt-get install openfoam"
HOW_TO_INSTALL = HOW_TO_INSTALL_DEBIANS
_PROBE = "checkMesh"
_SOURCED = ("WM_", "FOAM_", "MPI_", "OPAL_PREFIX", "LD_LIBRARY_PATH")
_PACKAGED = ("usr/lib/openfoam/openfoam*", "opt/OpenFOAM*", "opt/openfoam*")


@dataclass(frozen=True)
class OpenFoam:
    version: int
    environment: Mapping[str, str]
    note: str | None = None  # what a trial of it, or of another, has shown

    @property
    def tested(self) -> bool:
        return self.version == TESTED_VERSION

    @property
    def warnings(self) -> tuple[str, ...]:
        if self.note or self.tested:
            return (self.note,) if self.note else ()
        return (f"OpenFOAM v{self.version} is untested with this program, which is tested on v{TESTED_VERSION}.",)

    def mpirun(self) -> str:
        if found := self.which("mpirun"):
            return found
        raise ToolError(f"{option('ranks')} needs mpirun. Install it with: sudo apt-get install openmpi-bin")

    def which(self, program: str) -> str | None:
        return shutil.which(program, path=self.environment.get("PATH", ""))


def find_openfoam() -> OpenFoam:
    """The sourced installation if there is one, else Debian's, else one of OpenCFD's own packages."""
    problem = "OpenFOAM was not found."
    for environment in _environments():
        program = shutil.which(_PROBE, path=environment.get("PATH", ""))
        if program is None:
            continue
        try:
            return _identified(program, environment)
        except ToolError as error:
            problem = str(error)
    raise ToolError(f"{problem} On Debian or Ubuntu, install it with: {HOW_TO_INSTALL}", problem=problem)


def debians_openfoam() -> OpenFoam | None:
    """The tested release, if Debian's package of it is installed; clear of any other that is sourced."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith(_SOURCED)}
    environment |= {"PATH": os.defpath, "WM_PROJECT_DIR": "/usr/share/openfoam"}
    with suppress(ToolError):
        if (program := shutil.which(_PROBE, path=os.defpath)) and (found := _identified(program, environment)).tested:
            return found
    return None


def _identified(program: str, environment: Mapping[str, str]) -> OpenFoam:
    done = subprocess.run([program, "-help"], env=environment, capture_output=True, text=True, check=False)
    return OpenFoam(version_from_banner(done.stdout + done.stderr), environment)


def version_from_banner(banner: str) -> int:
    """The release that a program's help text names, such as 1912."""
    if "openfoam.org" in banner:
        raise ToolError(
            "This OpenFOAM is from the openfoam.org line, whose solvers have other names. "
            "The openfoam.com line is needed; use a shell in which the other is not sourced."
        )
    found = re.search(r"Using: OpenFOAM\S*?(?:\s*\(|-v?)(\d{4})", banner)
    if not found:
        raise ToolError(f"OpenFOAM does not start: {' '.join(banner.split())[-200:]}.")
    if int(found[1]) < TESTED_VERSION:
        raise ToolError(f"OpenFOAM v{found[1]} is too old: v{TESTED_VERSION} or later is needed.")
    return int(found[1])


def _environments() -> Iterator[dict[str, str]]:
    current = dict(os.environ)
    if current.get("WM_PROJECT_DIR") and shutil.which(_PROBE):
        yield current
        return
    if program := shutil.which(_PROBE):
        project = Path(program).resolve().parent.parent / "share" / "openfoam"
        if (project / "etc" / "controlDict").is_file():
            yield current | {"WM_PROJECT_DIR": str(project)}
    bash = shutil.which("bash")
    for pattern in _PACKAGED if bash else ():
        for script in sorted(Path("/").glob(f"{pattern}/etc/bashrc"), reverse=True):
            command = [str(bash), "-c", 'source "$0" >/dev/null 2>&1; env -0', str(script)]
            listing = subprocess.run(command, capture_output=True, text=True, check=False).stdout
            yield dict(line.split("=", 1) for line in listing.split("\0") if "=" in line)
