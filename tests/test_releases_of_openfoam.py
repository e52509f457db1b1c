"""The transient route's trial of an OpenFOAM. Debian's v1912 is also run under the numbers of later releases."""

import json
import os
import sys

import foamlib
import pytest
from conftest import ROOT, TRANSIENT, override

from condenser_cfd import ToolError, doctor, load_case, run
from condenser_cfd.foam.install import debians_openfoam, find_openfoam
from condenser_cfd.foam.process import failure
from condenser_cfd.foam.render import Templates
from condenser_cfd.models.job import Job
from condenser_cfd.models.vof.transient import trial

M13 = load_case(ROOT / "cases" / "two-phase" / "m13.toml", TRANSIENT)
LIQUID = "vof/constant/thermophysicalProperties.liquid"


@pytest.fixture
def relabel(tmp_path, monkeypatch):
    """Source the real OpenFOAM behind a help text that names another release."""

    def as_release(release):
        real, probe = debians_openfoam(), tmp_path / "bin" / "checkMesh"
        probe.parent.mkdir()
        banner = f'[ "$1" != -help ] || exec echo "Using: OpenFOAM-v{release} ({release})"'
        probe.write_text(f'#!/bin/sh\n{banner}\nexec {real.which("checkMesh")} "$@"\n')
        probe.chmod(0o755)
        monkeypatch.setenv("PATH", f"{probe.parent}:{os.environ['PATH']}")
        monkeypatch.setenv("WM_PROJECT_DIR", real.environment["WM_PROJECT_DIR"])
        monkeypatch.setenv("CONDENSER_CACHE", str(tmp_path / "cache"))

    return as_release


@pytest.mark.parametrize(
    ("name", "old", "new", "found"),
    [
        (
            LIQUID,
            "formation = phases.latent_heat +",
            "formation = 1.15 * phases.latent_heat +",
            "the latent heat is +1",
        ),
        (LIQUID, "* 298.15", "* 0", "the latent heat is -"),
        ("vof/constant/phaseProperties", "-lee_coefficient", "lee_coefficient", "condenses no vapour"),
    ],
)
def test_the_trial_finds_a_wrong_latent_heat_or_sign(tmp_path, name, old, new, found):
    assert found in trial.fault(Job(debians_openfoam(), Templates(override(tmp_path, name, old, new))))


def test_the_trial_tells_an_overshoot_from_a_wrong_latent_heat():
    foam = find_openfoam()
    assert foam.version == 2412, "This test needs conda-forge's build: run `condenser setup`."
    assert "overshoots saturation" in trial.fault(Job(foam))


def test_a_release_known_to_fail_is_not_tried(tmp_path, monkeypatch):
    monkeypatch.setenv("CONDENSER_CACHE", str(tmp_path))
    foam = trial.trusted(Templates())
    assert (foam.version, foam.warnings) == (1912, ())
    monkeypatch.setattr(trial, "debians_openfoam", lambda: None)
    with pytest.raises(ToolError, match=r"v2412, the explicit latent heat overshoots.*apt-get install openfoam"):
        trial.trusted(Templates())
    assert not list(tmp_path.glob("openfoam-v*.json"))


def test_a_release_that_passes_is_used_and_tried_once(relabel, tmp_path, monkeypatch):
    relabel(1913)
    result = run(M13, tmp_path / "run", model="vof", prepare_only=True)
    assert result.versions["openfoam"] == "v1913" and "which it passed" in result.warnings[0]
    monkeypatch.setattr(trial, "fault", lambda job: "tried again")
    assert trial.trusted(Templates()).version == 1913
    changed = Templates(override(tmp_path / "mine", LIQUID, "298.15", "298.150"))
    assert "with your templates: tried again" in trial.trusted(changed).note


def test_a_missing_library_is_no_verdict(relabel, tmp_path, monkeypatch):
    relabel(1913)
    monkeypatch.setitem(sys.modules, "gmsh", None)
    with pytest.raises(ToolError, match="Gmsh does not load"):
        trial.trusted(Templates())
    assert not (tmp_path / "cache").exists()


def test_a_solver_that_gives_up_is_a_verdict_and_one_that_is_killed_is_none(tmp_path, monkeypatch):
    def ending(status):
        def layer(*_):
            raise failure("solver", status, tmp_path / "log")

        monkeypatch.setattr(trial, "_warmed_layer", layer)
        return trial.fault(Job(debians_openfoam()))

    (tmp_path / "log").write_text("mpirun exited with 1")
    assert ending(1).startswith("it stopped with")
    with pytest.raises(ToolError, match="signal 9"):
        ending(-9)


def test_a_release_that_fails_gives_way_to_debians_or_is_refused(relabel, tmp_path, monkeypatch):
    relabel(2206)
    result = run(M13, tmp_path / "run", model="vof", prepare_only=True)
    assert result.versions["openfoam"] == "v1912" and "v2206 failed its trial" in result.warnings[0]
    assert "massFraction" not in (tmp_path / "run" / "constant" / "phaseProperties").read_text()
    shown = {finding.name: finding.detail for finding in doctor().findings}
    assert shown["tube model"].startswith("uses v2206") and shown["vof, transient solver"].startswith("uses v1912")
    with monkeypatch.context() as patch:
        patch.setenv("FOAM_LIBBIN", "elsewhere")
        patch.setenv("LD_LIBRARY_PATH", "elsewhere")
        assert "elsewhere" not in debians_openfoam().environment.values()
    monkeypatch.setattr(trial, "debians_openfoam", lambda: None)
    (verdict,) = (tmp_path / "cache").glob("openfoam-v2206-*.json")
    with pytest.raises(ToolError, match="cannot use it") as refusal:
        run(M13, tmp_path / "refused", model="vof")
    assert json.loads(verdict.read_text())["fault"] in str(refusal.value) and str(verdict) in str(refusal.value)
    monkeypatch.setattr("condenser_cfd.foam.solver_build.toolchain_of", lambda foam: None)  # nor can the steady route
    assert not (tmp_path / "refused").exists() and not doctor().ok


@pytest.mark.parametrize(
    ("release", "sign", "variable", "pcorr"),
    [
        (2006, 1, "massFraction", False),
        (2012, 1, None, False),
        (2106, 1, None, True),
        (2112, 1, None, True),
        (2206, -1, "massFraction", True),
        (2506, -1, "massFraction", True),
    ],
)
def test_the_templates_of_later_releases_parse(relabel, tmp_path, monkeypatch, release, sign, variable, pcorr):
    relabel(release)
    monkeypatch.setattr(trial, "fault", lambda job: None)
    out = tmp_path / "run"
    run(M13, out, model="vof", refine=0.5, prepare_only=True)
    files = [path for name in ("constant", "system") for path in (out / name).iterdir() if path.is_file()]
    read = {path.name: foamlib.FoamFile(path) for path in files}
    assert all(one.as_dict(include_header=True) for one in read.values())
    formation = read["thermophysicalProperties.liquid"]["mixture", "thermodynamics", "Hf"]
    assert formation == pytest.approx(sign * 188e3, rel=0.015)  # R245fa's latent heat at 1.83 bar
    assert (out / "constant" / "phaseProperties").read_text().count("variable  massFraction;") == 2 * bool(variable)
    assert ('"pcorr.*"' in read["fvSolution"]["solvers"]) == pcorr
