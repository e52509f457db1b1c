"""Build the project's own OpenFOAM application on first use, and keep it for later runs."""

import hashlib
import os
import re
import shutil
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

from condenser_cfd.children import supervised
from condenser_cfd.errors import ToolError
from condenser_cfd.files import exclusive_lock, find_data, require_room, shipped, writable_data_folder
from condenser_cfd.foam.install import HOW_TO_INSTALL, OpenFoam, builds
from condenser_cfd.foam.toolchain import Toolchain, toolchain_of

SOLVER = "condenserFoam"
COMPILER_LOG = "log.compiler"
SOURCE_FOLDER = shipped("solver")
_MAKE_FILES = "Make/files"
_UNIT = "allSources.cpp"
_ERRORS_SHOWN = 5

Sources = Mapping[str, bytes]  # the contents of each file, by its path in the solver's folder


def openfoam_for_solver() -> OpenFoam:
    """Return the first build of OpenFOAM that has headers and a compiler. Nothing is compiled."""
    for foam in builds():
        if toolchain_of(foam):
            return foam
    problem = f"{SOLVER} needs an OpenFOAM with its headers and a C++ compiler, and none was found."
    raise ToolError(f"{problem} Install both with `{HOW_TO_INSTALL}`, which needs no root.", problem=problem)


def with_solver(foam: OpenFoam, progress: Callable[[str], None] | None = None) -> OpenFoam:
    """Return `foam` with the solver on its PATH. The solver is compiled unless it has been before."""
    toolchain = _required_toolchain(foam)
    sources = _read_sources()
    program = _find(toolchain, sources) or _build(toolchain, sources, progress or (lambda message: None))
    path = os.pathsep.join([str(program.parent), foam.environment.get("PATH", os.defpath)])
    return replace(foam, environment={**foam.environment, "PATH": path}, solver=program)


def built_solver(foam: OpenFoam) -> Path | None:
    """Return the solver's path if its present source has been compiled for `foam`, or else None."""
    return _find(_required_toolchain(foam), _read_sources())


def source_digest() -> str:
    """Return the SHA-256 digest of the solver's source files, in hexadecimal."""
    return _digest(_read_sources())


def _required_toolchain(foam: OpenFoam) -> Toolchain:
    toolchain = toolchain_of(foam)
    if toolchain is None:
        raise ToolError(
            f"{SOLVER} cannot be built on OpenFOAM v{foam.version} in {foam.project}, which lacks its headers or a "
            f"C++ compiler. Install a build that has both with `{HOW_TO_INSTALL}`."
        )
    return toolchain


def _read_sources() -> Sources:
    if not (SOURCE_FOLDER / _MAKE_FILES).is_file():
        raise ToolError(f"{SOURCE_FOLDER}: the source of {SOLVER} is missing. Install condenser-cfd again.")
    paths = [SOURCE_FOLDER / _MAKE_FILES, *SOURCE_FOLDER.rglob("*.[CH]")]
    names = sorted(path.relative_to(SOURCE_FOLDER).as_posix() for path in paths if "lnInclude" not in path.parts)
    return {name: (SOURCE_FOLDER / name).read_bytes() for name in names}


def _digest(sources: Sources) -> str:
    digest = hashlib.sha256()
    for name, content in sources.items():
        digest.update(f"{name}\0{len(content)}\0".encode())
        digest.update(content)
    return digest.hexdigest()


def _folder_name(toolchain: Toolchain, sources: Sources) -> str:
    """Return the folder, inside a data folder, of this source compiled for this build."""
    key = hashlib.sha256(f"{_digest(sources)} {toolchain.identity()}".encode()).hexdigest()
    return f"solvers/v{toolchain.foam.version}-{key[:16]}"


def _find(toolchain: Toolchain, sources: Sources) -> Path | None:
    return find_data(f"{_folder_name(toolchain, sources)}/{SOLVER}")


def _build(toolchain: Toolchain, sources: Sources, progress: Callable[[str], None]) -> Path:
    """Compile under a lock, and move the program into place only when it is whole."""
    folder = writable_data_folder() / _folder_name(toolchain, sources)
    folder.mkdir(parents=True, exist_ok=True)
    program = folder / SOLVER
    with exclusive_lock(folder / "lock", lambda: progress(f"waiting for another run to compile {SOLVER}")):
        if program.is_file():
            return program
        progress(f"compiling {SOLVER} for OpenFOAM v{toolchain.foam.version}; this is done once, in about a minute")
        work = folder / "unfinished"
        shutil.rmtree(work, ignore_errors=True)
        try:
            _write_sources(sources, work)
            _compile(toolchain, sources, work, folder / COMPILER_LOG)
            (work / SOLVER).replace(program)
        finally:
            shutil.rmtree(work, ignore_errors=True)
    return program


def _write_sources(sources: Sources, work: Path) -> None:
    """Copy the sources, and add one file that includes all of them, so that OpenFOAM's headers are read once."""
    for name, content in sources.items():
        (work / name).parent.mkdir(parents=True, exist_ok=True)
        (work / name).write_bytes(content)
    listing = re.sub(r"/\*.*?\*/|//[^\n]*", "", sources[_MAKE_FILES].decode(), flags=re.DOTALL)
    names = [line.strip() for line in listing.splitlines() if line.strip().endswith(".C")]
    (work / _UNIT).write_text("".join(f'#include "{name}"\n' for name in names), encoding="utf-8")


def _compile(toolchain: Toolchain, sources: Sources, work: Path, log: Path) -> None:
    header_folders = sorted({Path(name).parent for name in sources if name.endswith(".H")})
    includes = [f"-iquote{folder}" for folder in header_folders]
    command = [toolchain.compiler, *includes, *toolchain.compile_flags(), _UNIT, "-o", SOLVER, *toolchain.link_flags()]
    with supervised(command, log, work, {**toolchain.foam.environment, "TMPDIR": str(work), "LC_ALL": "C"}) as compiler:
        status = compiler.wait()
    require_room(work)
    if status:
        raise _compile_error(toolchain.foam, log)


def _compile_error(foam: OpenFoam, log: Path) -> ToolError:
    lines = log.read_text(encoding="utf-8", errors="replace").splitlines()
    errors = [line for line in lines if "error" in line or "undefined reference" in line] or lines
    problem = f"{SOLVER} does not compile on OpenFOAM v{foam.version} in {foam.project}."
    remedy = f"The tested build is used after `{HOW_TO_INSTALL}`, in a shell in which no OpenFOAM is sourced."
    shown = "\n".join(errors[:_ERRORS_SHOWN])
    return ToolError(f"{problem} {remedy} The first errors in {log}:\n{shown}", problem=problem)
