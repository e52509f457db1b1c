"""The wheel, in an environment of its own outside the checkout, on the README's examples and the tutorial."""

import json
import os
import re
import shlex
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
from conftest import ROOT

from condenser_cfd.foam.solver_build import source_digest


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The dependencies are borrowed from this environment; the package itself is not."""
    home = tmp_path_factory.mktemp("installed")
    pip = [sys.executable, "-m", "pip", "--quiet"]
    subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", home, ROOT], check=True)
    venv.create(home / "env")
    subprocess.run([*pip, "--python", home / "env/bin/python", "install", "--no-deps", *home.glob("*.whl")], check=True)
    (next(home.glob("env/lib/*/site-packages")) / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    environment = os.environ | {"PATH": f"{home / 'env/bin'}:{os.environ['PATH']}"}

    def call(*command, folder):
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    assert str(home) in call("python", "-c", "import condenser_cfd; print(condenser_cfd.__file__)", folder=home)
    return call


def test_the_wheel_ships_the_whole_solver(installed, tmp_path):
    code = "from condenser_cfd.foam import solver_build as build; print(build.source_digest(), build.SOURCE_FOLDER)"
    digest, folder = installed("python", "-c", code, folder=tmp_path).split()
    assert digest == source_digest()
    assert "site-packages" in folder and Path(folder, "Make", "options").is_file()
    assert Path(json.loads(installed("condenser", "setup", "--json", folder=tmp_path))["solver"]).is_file()


def test_the_readmes_examples_run_from_the_wheel(installed, tmp_path):
    readme = (ROOT / "README.md").read_text()
    commands = [line for block in re.findall(r"```sh\n(.*?)```", readme, re.DOTALL) for line in block.splitlines()]
    ours = [shlex.split(line, comments=True) for line in commands if line.startswith("condenser ")]
    assert {"init", "run", "report"} <= {words[1] for words in ours}
    for words in ours:
        installed(*words, folder=tmp_path)
    assert "data:image/png" in next(tmp_path.rglob("report.html")).read_text()
    (code,) = re.findall(r"```python\n(.*?)```", readme, re.DOTALL)
    assert float(installed("python", "-c", code, folder=tmp_path)) > 0


def test_the_tutorial_goes_from_a_duty_to_a_confirmed_design(installed, tmp_path):
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs" / "tutorial.md").read_text(), re.DOTALL)
    for line in "".join(blocks).replace("\\\n", " ").splitlines():
        installed(*shlex.split(line), folder=tmp_path)
    search = json.loads((tmp_path / "runs/search/search.json").read_text())
    pick = search["designs"][search["pick"]]
    assert (pick["check"]["verdict"], pick["check"]["unchecked"]) == ("confirmed", [])
    assert pick["check"]["cfd"]["heat_W"] >= 11e3 and pick["check"]["cfd"]["subcooling_K"] >= 1
    assert all(pick["rating"][key] < search["original"][key] for key in ("charge_kg", "fan_power_W"))
    assert "in vof is confirmed" in (tmp_path / "runs/search/report.html").read_text()
    assert "97.5 %" in (tmp_path / "runs/pick/report.html").read_text()
