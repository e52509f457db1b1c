"""`condenser setup` on a machine that has nothing: offline, interrupted, and then to the end."""

import json
import os
import shutil
import signal
import subprocess
import sys
import sysconfig
import time
from pathlib import Path

import pytest
from conftest import ENEA, SMALL, sets

from condenser_cfd import ToolError, setup
from condenser_cfd.files import writable_data_folder
from condenser_cfd.foam.install import CONDA_FORGE_BUILD

CONDENSER = (sys.executable, "-m", "condenser_cfd")
UNSHARE = ("unshare",) if os.geteuid() == 0 else ("unshare", "--map-root-user")
# In a mount namespace, this puts links to all but the graphics libraries in place of the system's library folder.
WITHOUT_GRAPHICS = """
set -e
mount --rbind "$1" "$2/all"
mount --bind "$2/kept" "$1"
shift 2
exec "$@"
"""
GRAPHICS = ("libGL", "libEGL", "libOpenGL", "libOSMesa", "libX", "libxcb", "libfontconfig", "libgomp", "libLLVM")


@pytest.fixture
def data(tmp_path, monkeypatch):
    """An empty data folder, with no OpenFOAM sourced."""
    monkeypatch.setenv("CONDENSER_DATA", str(tmp_path / "data"))
    monkeypatch.delenv("WM_PROJECT_DIR", raising=False)
    yield tmp_path / "data"
    shutil.rmtree(tmp_path / "data", ignore_errors=True)  # pytest would keep its gigabytes


def call(*command):
    return subprocess.run([str(word) for word in command], capture_output=True, text=True)


def without_graphics(folder):
    """Return the words that start a command which cannot load the system's graphics libraries."""
    system = Path("/usr/lib", sysconfig.get_config_var("MULTIARCH"))
    (folder / "all").mkdir()
    (folder / "kept").mkdir()
    for library in system.iterdir():
        if not library.name.startswith(GRAPHICS):
            (folder / "kept" / library.name).symlink_to(folder / "all" / library.name)
    return (*UNSHARE, "--mount", "sh", "-c", WITHOUT_GRAPHICS, "sh", system, folder)


def test_setup_fails_clearly_offline_and_when_interrupted_and_then_brings_all_that_is_missing(data, tmp_path):
    offline = call(*UNSHARE, "--net", *CONDENSER, "setup")
    assert offline.returncode == 1
    assert "conda-forge cannot be reached" in offline.stderr and "Traceback" not in offline.stderr

    with subprocess.Popen([*CONDENSER, "setup"], stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None and not any(data.glob(".*.unfinished/prefix/lib/*")):
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        assert "interrupted. Run `condenser setup` again" in process.stderr.read()
    assert process.returncode == 1
    assert CONDA_FORGE_BUILD.find() is None

    bare = (*without_graphics(tmp_path), *CONDENSER)
    health = json.loads(call(*bare, "doctor", "--json").stdout)
    missing = {finding["name"] for finding in health["findings"] if not finding["ok"]}
    assert missing == {"condenserFoam", "Gmsh's libraries", "OSMesa"}

    done = call(*bare, "setup", "--json")
    assert done.returncode == 0, done.stderr
    installed = json.loads(done.stdout)
    assert installed["openfoam"] == "v2412" and len(installed["library_folders"]) == 2
    assert Path(installed["solver"]).is_relative_to(data)
    assert not list(data.glob(".*.unfinished"))
    assert json.loads(call(*UNSHARE, "--net", *bare, "setup", "--json").stdout) == installed

    out = tmp_path / "run"
    solved = call(*bare, "run", ENEA, *sets(SMALL), "--refine", 0.5, "--out", out, "--json")
    assert solved.returncode == 0, solved.stderr
    assert json.loads(solved.stdout)["versions"]["openfoam"] == "v2412"
    assert call(*bare, "view", out, "--screenshot", tmp_path / "run.png").returncode == 0
    assert (tmp_path / "run.png").stat().st_size > 10_000


def test_a_folder_that_is_in_the_way_is_left_alone(data):
    own = data / CONDA_FORGE_BUILD.folder_name / "notes.txt"
    own.parent.mkdir(parents=True)
    own.write_text("mine")
    with pytest.raises(ToolError, match="is in the way"):
        setup()
    assert own.read_text() == "mine"


def test_a_path_that_openfoam_cannot_run_from_is_refused_before_any_download(data, monkeypatch):
    monkeypatch.setenv("CONDENSER_DATA", str(data / "Jo's data"))
    with pytest.raises(ToolError, match="Set CONDENSER_DATA to a folder with a plain path"):
        setup()
    assert not data.exists()


def test_the_cache_stands_in_for_a_data_folder_that_cannot_be_written(data, tmp_path, monkeypatch):
    data.write_text("a file, in which no folder can be made")
    monkeypatch.setenv("CONDENSER_CACHE", str(tmp_path / "cache"))
    assert writable_data_folder() == tmp_path / "cache"
    monkeypatch.setenv("CONDENSER_CACHE", str(data / "cache"))
    with pytest.raises(ToolError, match="Set CONDENSER_DATA"):
        writable_data_folder()
