"""The building and caching of the solver. A small OpenFOAM application takes its place where only that is tested."""

import os
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

from condenser_cfd import ToolError
from condenser_cfd.foam import solver_build
from condenser_cfd.foam.install import CONDA_FORGE_BUILD, debians_openfoam, installed_openfoam
from condenser_cfd.foam.process import run_program, started
from condenser_cfd.foam.render import Templates
from condenser_cfd.foam.solver_build import COMPILER_LOG, SOLVER, built_solver, openfoam_for_solver, with_solver

MAIN = """
#include "argList.H"
#include "Pstream.H"
#include "greeting.H"
#include <csignal>

int main(int argc, char* argv[])
{
    Foam::argList::noCheckProcessorDirectories();
    Foam::argList::addBoolOption("crash", "End the last rank by a signal");
    Foam::argList args(argc, argv);
    if (args.found("crash") && !Foam::UPstream::master())
    {
        std::raise(SIGKILL);
    }
    Foam::Info << greeting() << Foam::returnReduce(1, Foam::sumOp<int>()) << Foam::endl;
}
"""
DECOMPOSITION = "FoamFile { version 2.0; format ascii; class dictionary; object decomposeParDict; }\n"


@pytest.fixture
def application(tmp_path, monkeypatch):
    """The source folder of a small application, and a data folder that has OpenFOAM but no solver."""
    source = tmp_path / "source"
    (source / "Make").mkdir(parents=True)
    (source / "Make" / "files").write_text(
        f"main.C\n/* absent.C */\ngreeting.C\n\nEXE = $(FOAM_USER_APPBIN)/{SOLVER}\n"
    )
    (source / "main.C").write_text(MAIN)
    (source / "greeting.H").write_text("const char* greeting();\n")
    (source / "greeting.C").write_text('const char* greeting() { return "ranks: "; }\n')
    monkeypatch.setattr(solver_build, "SOURCE_FOLDER", source)
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / CONDA_FORGE_BUILD.folder_name).symlink_to(installed_openfoam().project)
    monkeypatch.setenv("CONDENSER_DATA", str(tmp_path / "data"))
    return source


def test_the_solver_compiles_with_no_warning():
    foam = with_solver(openfoam_for_solver())
    assert (foam.solver.parent / COMPILER_LOG).read_text() == ""


def test_runs_at_once_compile_once_and_a_changed_source_is_compiled_again(application, tmp_path):
    foam = openfoam_for_solver()
    assert built_solver(foam) is None
    messages = []
    with ThreadPoolExecutor() as pool:
        first, second, third = pool.map(lambda _: with_solver(foam, messages.append), range(3))
    assert first.solver == second.solver == third.solver == built_solver(foam)
    assert sum(message.startswith("compiling") for message in messages) == 1
    assert "ranks: 1" in run_program(first, tmp_path, SOLVER).read_text()

    assert built_solver(replace(foam, environment={**foam.environment, "WM_LABEL_SIZE": "64"})) is None
    (application / "greeting.H").write_text("const char* greeting();\ninline void noisy() { int unused; }\n")
    changed = with_solver(foam)
    assert changed.solver != first.solver and first.solver.is_file()
    assert "-Wunused-variable" in (changed.solver.parent / COMPILER_LOG).read_text()


def test_a_source_that_does_not_compile_is_reported_and_nothing_is_kept(application):
    (application / "main.C").write_text("int main() { return undeclared; }\n")
    with pytest.raises(ToolError, match=r"(?s)does not compile.*main\.C:1.*undeclared"):
        with_solver(openfoam_for_solver())
    assert built_solver(openfoam_for_solver()) is None


def test_a_build_without_headers_is_passed_over_or_refused(monkeypatch, tmp_path):
    monkeypatch.setenv("WM_PROJECT_DIR", str(debians_openfoam().project))
    assert openfoam_for_solver().version == 2412
    with pytest.raises(ToolError, match="condenser setup"):
        with_solver(debians_openfoam())
    monkeypatch.setenv("CONDENSER_DATA", str(tmp_path))
    with pytest.raises(ToolError, match="condenser setup"):
        openfoam_for_solver()


def processes_of(program):
    return [link for link in Path("/proc").glob("[0-9]*/exe") if os.path.realpath(link) == str(program)]


def test_it_runs_under_mpi_and_a_rank_that_crashes_fails_the_run(application, tmp_path):
    foam = with_solver(openfoam_for_solver())
    log = tmp_path / "log"
    (tmp_path / "system").mkdir()
    (tmp_path / "system" / "decomposeParDict").write_text(DECOMPOSITION + "numberOfSubdomains 2; method simple;")
    with started(foam, tmp_path, [SOLVER], log, ranks=2) as process:
        assert process.wait(60) == 0
    assert "ranks: 2" in log.read_text()
    with started(foam, tmp_path, [SOLVER, "-crash"], log, ranks=2) as process:
        assert process.wait(60) != 0
    time.sleep(0.2)
    assert not processes_of(foam.solver)


def test_an_allrun_finds_the_solver_from_a_plain_shell(application, tmp_path):
    foam = with_solver(openfoam_for_solver())
    (tmp_path / "added" / "small").mkdir(parents=True)
    (tmp_path / "added" / "small" / "Allrun").write_text(f'#!/bin/sh\n{{% include "common/environment" %}}\n{SOLVER}\n')
    allrun = tmp_path / "case" / "Allrun"
    Templates(added=tmp_path / "added").written_for(foam).render("small", ["Allrun"], {}, allrun.parent)
    assert "ranks: 1" in subprocess.check_output([allrun], env={"PATH": os.defpath}, text=True)
    foam.solver.unlink()
    done = subprocess.run([allrun], env={"PATH": os.defpath}, capture_output=True, text=True)
    assert done.returncode == 1 and "Run wmake" in done.stderr
