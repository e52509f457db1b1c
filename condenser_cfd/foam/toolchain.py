"""The compiler, headers and libraries with which an application is built on a build of OpenFOAM."""

from dataclasses import dataclass
from pathlib import Path

from condenser_cfd.foam.install import OpenFoam

_MODULES = ("finiteVolume", "meshTools", "OpenFOAM", "OSspecific/POSIX")
_LIBRARIES = ("finiteVolume", "meshTools", "OpenFOAM", "Pstream")
_CONDA_COMPILER = "x86_64-conda-linux-gnu-g++"
# These are wmake's warnings, and two that it lacks. OpenFOAM's interfaces pass many arguments that go unused.
_WARNINGS = ("-Wall", "-Wextra", "-Wold-style-cast", "-Wnon-virtual-dtor", "-Woverloaded-virtual", "-Wpedantic")


@dataclass(frozen=True)
class Toolchain:
    """What one build of OpenFOAM offers for compiling."""

    foam: OpenFoam
    compiler: str
    headers: Path  # OpenFOAM's `src`
    libraries: Path

    def compile_flags(self) -> list[str]:
        """Return the flags for compiling. None of them makes a result depend on the processor."""
        environment = self.foam.environment
        flags = ["-std=c++17", "-O2", "-pthread", "-ftemplate-depth-100", *_WARNINGS, "-Wno-unused-parameter"]
        flags.append(f"-DOPENFOAM={self.foam.version}")
        flags.append(f"-DWM_{environment.get('WM_PRECISION_OPTION', 'DP')}")
        flags.append(f"-DWM_LABEL_SIZE={environment.get('WM_LABEL_SIZE', '32')}")
        flags.append("-DNoRepository")
        for module in _MODULES:
            flags += ["-isystem", str(self.headers / module / "lnInclude")]
        return flags

    def link_flags(self) -> list[str]:
        """Return the flags for linking.

        The application is linked against the serial Pstream library. When it starts it finds the MPI one first, as
        OpenFOAM's own applications do.
        """
        serial = self.libraries / "dummy"
        parallel = self.libraries / self.foam.environment.get("FOAM_MPI", "dummy")
        flags = [f"-L{serial}", f"-L{self.libraries}", "-Wl,--disable-new-dtags", "-Wl,--no-as-needed"]
        for folder in (self.libraries, parallel, serial):
            flags += ["-Xlinker", "-rpath", "-Xlinker", str(folder)]
        return [*flags, *(f"-l{name}" for name in _LIBRARIES), "-ldl"]

    def identity(self) -> str:
        """Return a text that changes when the build is replaced, or is compiled for in another way."""
        library = (self.libraries / "libOpenFOAM.so").stat()
        return repr((self.compiler, self.compile_flags(), self.link_flags(), library.st_size, int(library.st_mtime)))


def toolchain_of(foam: OpenFoam) -> Toolchain | None:
    """Return the toolchain of `foam`, or None if its headers, its libraries or a compiler are missing."""
    headers = _headers(foam)
    libraries = Path(foam.environment.get("FOAM_LIBBIN") or foam.project / "lib")
    compiler = _compiler(foam)
    if headers is None or compiler is None or not (libraries / "libOpenFOAM.so").is_file():
        return None
    return Toolchain(foam, compiler, headers, libraries)


def _headers(foam: OpenFoam) -> Path | None:
    conda_layout = foam.project / "include" / f"OpenFOAM-{foam.version}" / "src"
    for folder in (conda_layout, foam.project / "src"):
        if (folder / "finiteVolume" / "lnInclude" / "fvMesh.H").is_file():
            return folder
    return None


def _compiler(foam: OpenFoam) -> str | None:
    if (beside := foam.project / "bin" / _CONDA_COMPILER).is_file():
        return str(beside)
    if foam.environment.get("WM_COMPILER", "").startswith("Clang"):
        return foam.which("clang++")
    return foam.which("g++")
