"""The process that resolves, downloads and unpacks packages. It is the only importer of py-rattler.

Its arguments are the folder for downloads, the folder to fill, the path that this folder will be renamed to, and the
packages' specifications.
"""

import asyncio
import os
import sys
from pathlib import Path

import rattler
from rattler.exceptions import GatewayError, SolverError
from rattler.install import InstallerReporter

from condenser_cfd.conda_forge import FAILURE_PREFIX, PROGRESS_PREFIX

_CHANNEL = "conda-forge"
_SECONDS_PER_REQUEST = 1800


def _report(line: str) -> None:
    sys.stdout.write(f"{line}\n")
    sys.stdout.flush()


class _Reporter(InstallerReporter):
    """Reports the megabytes that have been downloaded, and the packages that are in place."""

    def __init__(self, records: list[rattler.RepoDataRecord]) -> None:
        self._sizes = {record.name.normalized: record.size or 0 for record in records}
        self._names: dict[int, str] = {}
        self._received: dict[str, int] = {}
        self._linked = 0
        self._last_line = ""

    def on_populate_cache_start(self, operation: int, package_name: str) -> int:
        self._names[operation] = package_name
        return operation

    def on_download_start(self, cache_entry: int) -> int:
        return cache_entry

    def on_download_progress(self, download_idx: int, progress: int, total: int | None) -> None:
        self._received[self._names[download_idx]] = progress
        self._show()

    def on_populate_cache_complete(self, cache_entry: int) -> None:
        name = self._names[cache_entry]
        self._received[name] = self._sizes[name]

    def on_link_complete(self, index: int) -> None:
        self._linked += 1
        self._show()

    def _show(self) -> None:
        received = sum(self._received.values()) / 1e6
        total = sum(self._sizes.values()) / 1e6
        line = f"{received:.0f} of {total:.0f} MB, {self._linked} of {len(self._sizes)} packages"
        if line != self._last_line:
            self._last_line = line
            _report(PROGRESS_PREFIX + line)


async def _install(downloads: Path, staging: Path, prefix: Path, specs: list[str]) -> None:
    _report(f"{PROGRESS_PREFIX}reading {_CHANNEL}'s index")
    client = rattler.Client.default_client(timeout=_SECONDS_PER_REQUEST)
    records = await rattler.solve(
        [_CHANNEL],
        specs,
        gateway=rattler.Gateway(cache_dir=downloads / "index", client=client),
        virtual_packages=rattler.VirtualPackage.detect(),
        channel_relations="disabled",
    )
    await rattler.install(
        records,
        staging,
        cache_dir=downloads / "packages",
        client=client,
        execute_link_scripts=False,
        reporter=_Reporter(records),  # type: ignore[abstract]  # The other callbacks do nothing.
        alternative_target_prefix=prefix,
    )


def _explanation(error: Exception) -> str:
    """Return the cause of a failure and what to do about it, on one line."""
    if isinstance(error, GatewayError):
        return f"{_CHANNEL} cannot be reached. Check the network, and HTTPS_PROXY if you are behind a proxy"
    detail = " ".join(str(error).split())[:300]
    if isinstance(error, SolverError):
        return f"{_CHANNEL} has no such packages for this machine ({detail}). Use your system's own packages"
    return f"{detail}. Check the network and the free space"


def main() -> int:
    """Install the packages that the arguments name, and return the exit status."""
    downloads, staging, prefix, *specs = sys.argv[1:]
    try:
        asyncio.run(_install(Path(downloads), Path(staging), Path(prefix), specs))
    except Exception as error:  # py-rattler's errors have no base class of their own.
        _report(repr(error))
        _report(FAILURE_PREFIX + _explanation(error))
        return 1
    return 0


if __name__ == "__main__":
    # py-rattler's threads may still call into Python, so the interpreter is not given time to shut down.
    os._exit(main())
