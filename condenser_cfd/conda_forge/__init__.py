"""Install packages from conda-forge into the user's data folder, with no root and no conda."""

import platform
import shutil
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from condenser_cfd.children import supervised
from condenser_cfd.errors import DiskFull, ToolError
from condenser_cfd.files import exclusive_lock, find_data, writable_data_folder, write_text

PROGRESS_PREFIX = "progress: "
FAILURE_PREFIX = "failure: "
_RECEIPT = "condenser-packages.txt"
_POLL_SECONDS = 0.1


@dataclass(frozen=True)
class PackageSet:
    """Pinned packages that are installed together, with their dependencies, in one folder."""

    title: str
    folder_name: str
    specs: tuple[str, ...]
    gigabytes: float  # of disk, while it is being installed
    links: tuple[tuple[str, str], ...] = ()  # symbolic links to add: the path in the folder, and its target

    def find(self) -> Path | None:
        """Return the folder of a complete installation, or None."""
        receipt = find_data(f"{self.folder_name}/{_RECEIPT}")
        return receipt.parent if receipt else None


def serves_this_machine() -> bool:
    """Return whether the pinned packages are built for this operating system and processor."""
    return sys.platform == "linux" and platform.machine() == "x86_64"


def install(packages: PackageSet, progress: Callable[[str], None]) -> Path:
    """Install `packages` unless they are there already, and return their folder.

    The folder appears whole or not at all. Packages that an interrupted try has fetched are used by the next.
    """
    if prefix := packages.find():
        return prefix
    if not serves_this_machine():
        raise ToolError(
            f"{packages.title} can be installed only on Linux for x86-64, and this is {platform.system()} for "
            f"{platform.machine()}. Use your system's own packages: `condenser doctor` names them."
        )
    prefix = writable_data_folder() / packages.folder_name
    lock = prefix.with_name(f".{prefix.name}.lock")
    with exclusive_lock(lock, lambda: progress(f"waiting for another process to install {packages.title}")):
        if not packages.find():
            _install_in(prefix, packages, progress)
    return prefix


def _install_in(prefix: Path, packages: PackageSet, progress: Callable[[str], None]) -> None:
    if prefix.exists():
        raise ToolError(f"{prefix}: is in the way, and is not a complete installation. Move it, and try again.")
    work = prefix.with_name(f".{prefix.name}.unfinished")
    staging = work / "prefix"
    shutil.rmtree(staging, ignore_errors=True)
    work.mkdir(exist_ok=True)
    _require_space(work, packages)
    _fetch(packages, work, staging, prefix, progress)
    for path, target in packages.links:
        (staging / path).symlink_to(target)
    write_text(staging / _RECEIPT, "\n".join(packages.specs) + "\n")
    staging.rename(prefix)
    shutil.rmtree(work, ignore_errors=True)


def _require_space(work: Path, packages: PackageSet) -> None:
    """Raise `DiskFull` unless the free space and what an earlier try has fetched add up to the packages' size."""
    fetched = sum(path.lstat().st_size for path in work.rglob("*"))
    if shutil.disk_usage(work).free + fetched < packages.gigabytes * 1e9:
        remedy = f"try again: {packages.title} needs {packages.gigabytes:g} GB. CONDENSER_DATA names another folder"
        raise DiskFull(work.parent, remedy)


def _fetch(packages: PackageSet, work: Path, staging: Path, prefix: Path, progress: Callable[[str], None]) -> None:
    """Run the installer in a process of its own, because its threads would go on writing after an interrupt."""
    log = work / "log"
    folders = [str(work / "downloads"), str(staging), str(prefix)]
    command = [sys.executable, "-P", "-m", f"{__name__}.fetch", *folders, *packages.specs]
    progress(f"installing {packages.title} in {prefix}")
    shown = None
    with supervised(command, log) as process:
        while process.poll() is None:
            time.sleep(_POLL_SECONDS)
            latest = _last_message(log, PROGRESS_PREFIX)
            if latest != shown:
                progress(f"installing {packages.title}: {latest}")
                shown = latest
    if process.returncode:
        reason = _last_message(log, FAILURE_PREFIX) or f"the installer ended with status {process.returncode}"
        raise ToolError(
            f"{packages.title} could not be installed: {reason}. "
            f"`condenser setup` can be run again, and keeps what it has fetched. The details are in {log}."
        )


def _last_message(log: Path, prefix: str) -> str | None:
    lines = log.read_text(encoding="utf-8", errors="replace").splitlines()
    messages = [line.removeprefix(prefix) for line in lines if line.startswith(prefix)]
    return messages[-1] if messages else None
