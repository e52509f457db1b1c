"""Every result names the libraries behind it, and a sweep says when its points differ in them."""

import sys
import tomllib
from importlib import metadata

import CoolProp
import gmsh
import pytest
from conftest import ENEA, ROOT, SMALL, enea, sets
from packaging.requirements import Requirement

from condenser_cfd import converge, report, status, sweep
from condenser_cfd.case import units
from condenser_cfd.studies.sweep import local

NOW = {"CoolProp": CoolProp.__version__, "gmsh": gmsh.__version__}


@pytest.mark.parametrize(
    "words",
    [
        ("rate", ENEA),
        ("sweep", ENEA, "--vary", "air.velocity=2,3"),
        ("compare", ENEA, ROOT / "cases" / "enea-two-phase.csv", "--samples", 0),
        ("heatpipe", ROOT / "cases" / "heat-pipe-ammonia.toml"),
    ],
)
def test_results_name_their_libraries(cli, words):
    assert cli(*words, "--json")[1]["versions"].items() >= NOW.items()


@pytest.mark.parametrize("earlier", ["7.0.0", "not recorded"])
def test_a_resumed_rating_sweep_keeps_its_points_and_says_that_they_differ(tmp_path, monkeypatch, earlier):
    with monkeypatch.context() as patch:
        patch.setattr(local, "versions", lambda: {"CoolProp": earlier} if earlier[0].isdigit() else {})
        sweep(enea(), tmp_path, vary={"air.velocity": [1, 2]})
    assert not sweep(enea(), tmp_path, vary={"air.velocity": [1, 2]}).warnings
    for result in (sweep(enea(), tmp_path, vary={"air.velocity": [1, 2, 3]}), status(tmp_path)):
        assert result.columns["versions.CoolProp"] == [earlier, earlier, NOW["CoolProp"]]
        assert "different versions of CoolProp" in result.cautions()[0] and earlier in result.cautions()[0]


def test_a_mesh_study_says_when_its_meshes_had_different_solvers(tmp_path):
    first = converge(enea(SMALL), tmp_path, model="tube", refine=0.5, jobs=1)
    assert first.versions.items() >= (NOW | {"openfoam": "v2412"}).items() and "versions" not in str(first.warnings)
    path = next(tmp_path.glob("point-*/result.json"))
    path.write_text(path.read_text().replace('"v2412"', '"v2312"'))
    assert "OpenFOAM (v2312, v2412)" in converge(enea(SMALL), tmp_path, model="tube", refine=0.5).warnings[0]


def test_a_comparison_by_cfd_names_its_solver(cli, tmp_path):
    (table := tmp_path / "points.csv").write_text("air.velocity,measured.heat\n2,900\n")
    cli("compare", ENEA, table, *sets(SMALL), "--model", "tube", "--refine", 0.5, "--out", tmp_path / "out")
    assert "openfoam, for the results" in report(tmp_path / "out").read_text()


def test_a_pint_that_does_not_load_is_named(cli, monkeypatch):
    units._registry.cache_clear()
    monkeypatch.setitem(sys.modules, "pint", None)
    status, _, err = cli("rate", ENEA, "--set", "tubes.length=0.0016 furlong")
    assert status == 1 and "pint, which reads units, does not load" in err


def test_every_dependency_has_a_tested_version_within_its_bounds():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    lines = [line for line in (ROOT / "constraints.txt").read_text().splitlines() if not line.startswith("#")]
    pinned = dict(line.lower().replace("_", "-").split("==") for line in lines)
    for wanted in map(Requirement, [*project["dependencies"], *project["optional-dependencies"]["test"]]):
        assert pinned[wanted.name.lower()] in wanted.specifier and metadata.version(wanted.name) in wanted.specifier
