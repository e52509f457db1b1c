"""The transient route of the vof model, on short ports."""

import json
import math
import re
import subprocess

import numpy as np
import pytest
from conftest import ROOT, TRANSIENT, sets
from core_annular import core_annular

from condenser_cfd import InputError, load_case, read_fields, run
from condenser_cfd.foam.fields import Mesh
from condenser_cfd.foam.runner import written_times
from condenser_cfd.models.job import Job
from condenser_cfd.models.vof.transient import setup
from condenser_cfd.properties.backend import coolprop
from condenser_cfd.reduced.solution import solve
from condenser_cfd.studies.verify.falling_film import over_nusselt
from condenser_cfd.studies.verify.transient import openfoam, verify_drop, verify_nusselt, verify_stefan
from condenser_cfd.workspace import claim

M13 = ROOT / "cases" / "two-phase" / "m13.toml"
# A fifth of M13's length, with a flow that it condenses completely, and one that it does not.
SHORT = {"tubes.length": "66 mm", "fins.per_row": 59, "coolant.mass_flow": 1e-3, "vof.max_time": 45}
FAST = SHORT | {"coolant.mass_flow": 6e-3}
props = coolprop().PropsSI


def vof(folder, change, **options):
    return run(load_case(M13, TRANSIENT | change), folder, model="vof", **{"refine": 0.5} | options)


def test_stefan_film(tmp_path):
    (film,) = verify_stefan(Job(openfoam()), tmp_path, (8, 12))
    assert film.passed


@pytest.mark.parametrize(("jakob", "prandtl"), [(1e-4, 5), (0.5, 1000), (0.2, 5), (0.5, 1), (0.01, 0.01)])
def test_the_exact_falling_film_meets_the_published_approximations(jakob, prandtl):
    """Chen's (1961), good to 1 %. It becomes Rohsenow's for a viscous liquid, and Nusselt's for little subcooling."""
    drag = jakob / prandtl
    chens = ((1 + 0.68 * jakob + 0.02 * jakob * drag) / (1 + 0.85 * drag - 0.15 * jakob * drag)) ** 0.25
    assert over_nusselt(jakob, prandtl, 600) == pytest.approx(chens, rel=0.01 if prandtl <= 1 else 0.002)


def test_nusselt_film(tmp_path):
    (film,) = verify_nusselt(Job(openfoam()), tmp_path, (4,))
    assert abs(film.error) < 0.04


def test_a_square_drop_rounds_off_to_the_laplace_pressure(tmp_path):
    pressure, roundness = verify_drop(Job(openfoam()), tmp_path, (12,))
    assert pressure.passed
    assert roundness.passed


def test_complete_condensation(cli, tmp_path):
    status, result, _ = cli(
        "run", M13, *sets(TRANSIENT | SHORT), "--model", "vof", "--refine", 0.5, "--out", tmp_path, "--json"
    )
    cfd = result["cfd"]
    assert (status, result["status"], cfd["outlet_phase"], cfd["outlet_quality"]) == (0, "converged", "liquid", None)
    inlet, outlet = (props("H", "P", 1.83e5, "T", t, "R245fa") for t in (319.7, cfd["outlet_temperature_K"]))
    assert cfd["wall_heat_W"] == pytest.approx(1e-3 * (inlet - outlet), rel=0.03)
    assert max(cfd["energy_imbalance"], cfd["mass_imbalance"]) < 0.01
    assert cfd["scatter"]["mass_imbalance"] < 0.002
    assert cfd["profile"]["void_fraction"][0] > 0.7 > 0.01 > cfd["profile"]["void_fraction"][-1]
    (warning,) = result["warnings"]
    assert "wrong shape" in warning
    assert cfd["condensing_length_m"] == pytest.approx(core_annular(load_case(M13, SHORT))[0][-1], rel=0.08)
    assert (tmp_path / "vof-profile.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("inlet", [{}, {"coolant.temperature": None, "coolant.quality": 0.7}], ids=["hot", "two-phase"])
def test_incomplete_condensation(tmp_path, inlet):
    result = vof(tmp_path, FAST | inlet | {"vof.gravity": bool(inlet)})
    assert (result.status, result.cfd["outlet_phase"]) == ("converged", "two-phase")
    assert any("vof.gravity changes nothing" in warning for warning in result.warnings) == bool(inlet)
    assert result.cfd["condensing_length_m"] is None
    assert result.cfd["outlet_quality"] == pytest.approx(np.interp(0.066, *core_annular(result.case)), abs=0.05)


def test_the_3d_section_balances_and_its_liquid_sinks(tmp_path):
    rectangle = FAST | {"vof.section": "3d", "tubes.length": "33 mm", "fins.per_row": 30}
    quarter = vof(tmp_path, rectangle, refine=0.6)
    assert read_fields(tmp_path).bounds[:4] == pytest.approx((-0.79e-3, 0.79e-3, -0.7e-3, 0.7e-3), rel=1e-4)
    result = vof(tmp_path, rectangle | {"vof.gravity": True}, refine=0.6)
    assert result.status == quarter.status == "converged"
    (warning,) = quarter.warnings
    wall = np.mean(quarter.cfd.profile["wall_temperature_K"])
    saturation, air = props("T", "P", 1.83e5, "Q", 0, "R245fa"), quarter.case.air.temperature
    share = float(re.search(r"depends on the mesh.* (\d+)%", warning)[1])
    assert share == pytest.approx(100 * (saturation - wall) / (saturation - air), abs=2)
    assert (quarter.cfd.heat_W, 2 * quarter.cfd.cells) == pytest.approx((result.cfd.heat_W, result.cfd.cells), rel=0.02)
    assert result.cfd["energy_imbalance"] < 0.01
    mesh = Mesh(tmp_path)
    liquid = mesh.field(written_times(tmp_path)[-1], "alpha.liquid").cells * mesh.volumes
    liquid *= mesh.centres[:, 2] < 0.02  # the outlet's even pressure disturbs the layers before it
    assert liquid[mesh.centres[:, 1] < 0].sum() > 1.05 * liquid[mesh.centres[:, 1] > 0].sum()


def test_a_wrong_latent_heat_fails_the_energy_balance(tmp_path):
    template = tmp_path / "templates" / "vof" / "constant" / "thermophysicalProperties.liquid"
    template.parent.mkdir(parents=True)
    template.write_text(
        '{% set phase = phases.liquid %}{% set formation = phases.latent_heat %}{% include "common/phase" %}'
    )
    result = vof(tmp_path / "run", FAST | {"vof.max_time": 8}, templates=tmp_path / "templates")
    assert result.status == "unconverged"
    assert result.cfd["energy_imbalance"] > 0.3


def test_the_customary_lee_coefficient_does_not_condense_and_is_not_converged(tmp_path):
    result = vof(tmp_path, FAST | {"vof.lee_coefficient": 0.1, "vof.max_time": 10, "vof.time_step": "4 ms"})
    assert result.status == "unconverged"
    assert "below saturation" in result.warnings[0]
    assert result.cfd["heat_W"] < 0.6 * result.reduced.heat_W


def test_a_run_cut_short_resumes(tmp_path):
    first = vof(tmp_path / "a", FAST | {"vof.max_time": 1})
    assert first.status == "unconverged"
    begun = (tmp_path / "a" / "samples.jsonl").read_text()
    with pytest.raises(InputError, match="another case"):
        vof(tmp_path / "a", FAST | {"air.velocity": 2}, resume=True)
    assert json.loads((tmp_path / "a" / "result.json").read_text())["status"] == "unconverged"
    resumed, whole = vof(tmp_path / "a", FAST, resume=True), vof(tmp_path / "b", FAST)
    assert resumed.status == "converged"
    assert (tmp_path / "a" / "samples.jsonl").read_text().startswith(begun)
    assert resumed.cfd["heat_W"] == pytest.approx(whole.cfd["heat_W"], rel=0.01)


def test_allrun(tmp_path):
    assert vof(tmp_path, FAST | {"vof.max_time": 0.3}, prepare_only=True).status == "prepared"
    subprocess.run([tmp_path / "Allrun"], check=True)
    assert float(written_times(tmp_path)[-1]) > 0.1


def test_a_later_pass_says_where_its_inlet_came_from(tmp_path):
    result = vof(tmp_path, FAST | {"tubes.passes": [24, 12], "vof.pass_number": 2, "vof.max_time": 1})
    assert "Only pass 2 of 2 was simulated, with its inlet state from the 1-D model" in " ".join(result.warnings)
    assert not result.cfd["whole_condenser"]
    assert result.cfd["reduced_pass"]["heat_W"] < result.reduced.heat_W / 2


def test_a_run_begun_by_the_first_release_is_resumed_from_its_fields(tmp_path):
    vof(tmp_path, FAST | {"vof.max_time": 1})
    later = ("stage", "liquid_outlet_enthalpy", "vapour_outlet_enthalpy", "overshoot")
    samples = [json.loads(line) for line in (tmp_path / "samples.jsonl").read_text().splitlines()]
    for sample in samples:
        del sample["profile"]["wall_shear_Pa"], sample["profile"]["momentum_flux_Pa"]
        for key in later:
            del sample[key]
    with claim(tmp_path, "run", json.loads((tmp_path / ".condenser-run.json").read_text())["names"], keep=True):
        (tmp_path / "samples.jsonl").write_text("".join(json.dumps(sample) + "\n" for sample in samples))
        (mesh,) = json.loads((tmp_path / "setup.json").read_text())["meshes"]
        (tmp_path / "setup.json").write_text(json.dumps({"inputs": "of other templates", "mesh": mesh}))
        (tmp_path / "turn.json").unlink()
    with pytest.raises(InputError, match="another case"):
        vof(tmp_path, FAST | {"air.velocity": 2}, resume=True)
    with claim(tmp_path, "run", json.loads((tmp_path / ".condenser-run.json").read_text())["names"], keep=True):
        (tmp_path / "result.json").unlink()  # as after a kill
    with pytest.raises(InputError, match="on another mesh"):
        vof(tmp_path, FAST | {"tubes.length": "67 mm"}, resume=True)
    assert vof(tmp_path, FAST, resume=True).status == "converged"
    after = [json.loads(line) for line in (tmp_path / "samples.jsonl").read_text().splitlines()]
    assert [one["wall_heat"] for one in after[: len(samples)]] == [one["wall_heat"] for one in samples]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"coolant.fluid": "CO2", "coolant.pressure": "90 bar"}, "supercritical"),
        ({"coolant.fluid": "CO2", "coolant.pressure": "70 bar"}, "of the critical pressure"),
        (
            {
                "coolant.fluid": "Propane[0.5]&Pentane[0.5]",
                "coolant.temperature": "70 degC",
                "coolant.surface_tension": 0.01,
            },
            "glides",
        ),
        ({"vof.section": "3d", "coolant.mass_flow": 0.03}, "is turbulent"),
        ({"tubes.height": "9 mm", "tubes.ports": 2}, "gravity would drain"),
        ({"coolant.temperature": "25 degC"}, "nothing condenses"),
        ({"air.temperature": "40 degC"}, "nothing condenses"),
        ({"air.velocity": 0}, "air.conductance"),
        ({"vof.section": "3d", "tubes.port_shape": "circle"}, "axisymmetric"),
        ({"vof.pass_number": 2}, "vof.pass_number"),
    ],
)
def test_refusals(tmp_path, change, words):
    with pytest.raises(InputError, match=words):
        vof(tmp_path / "run", change)
    assert not (tmp_path / "run").exists()


@pytest.mark.parametrize("number", range(1, 14))
def test_every_shipped_point_makes_a_port_of_full_length(number):
    layers = setup.port_of(solve(load_case(M13.with_name(f"m{number}.toml"))), 0, 1).shape.layers
    assert math.isclose(layers[-2] - layers[1], 0.33)
