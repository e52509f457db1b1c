"""Real condensers through every pass by the transient route, on coarse meshes."""

import json
import os
import signal
import subprocess

import numpy as np
import pytest
from conftest import ROOT, TRANSIENT, override, processes_in, sets

from condenser_cfd import InputError, ToolError, compare, load_case, read_fields, report, run, view
from condenser_cfd.foam.runner import written_times
from condenser_cfd.properties.backend import coolprop

CAR, COIL = ROOT / "cases" / "car-r134a.toml", ROOT / "cases" / "coil-r407c.toml"
SECOND = {"vof.pass_number": 2}
props = coolprop().PropsSI


def vof(folder, change=None, case=CAR, **options):
    return run(load_case(case, TRANSIENT | (change or {})), folder, model="vof", **{"refine": 0.5} | options)


def columns(cfd, number=None):
    profile = {name: np.array(values, dtype=float) for name, values in cfd["profile"].items()}
    return {name: values[profile["pass"] == number] if number else values for name, values in profile.items()}


@pytest.fixture(scope="module")
def car(tmp_path_factory):
    folder = tmp_path_factory.mktemp("car")
    return folder, vof(folder)


@pytest.fixture(scope="module")
def second(tmp_path_factory):
    return vof(tmp_path_factory.mktemp("second"), SECOND)


def test_the_car_condenses_from_inlet_to_outlet(car):
    cfd, reduced = car[1].cfd, car[1].reduced
    assert (car[1].status, car[1].warnings, cfd["whole_condenser"]) == ("converged", (), True)
    pressure = cfd["passes"][-1]["inlet_pressure_Pa"] - cfd["passes"][-1]["tube_pressure_drop_Pa"]
    lost = props("H", "P", 15e5, "T", 353.15, "R134a") - props(
        "H", "P", pressure, "T", cfd["outlet_temperature_K"], "R134a"
    )
    assert cfd["heat_W"] == pytest.approx(0.045 * lost, rel=1e-4)
    assert cfd["wall_heat_W"] == pytest.approx(0.045 * lost, rel=0.01)
    assert cfd["subcooling_K"] == pytest.approx(
        props("T", "P", pressure, "Q", 0, "R134a") - cfd["outlet_temperature_K"], abs=0.01
    )
    assert cfd["heat_W"] == pytest.approx(reduced.heat_W, rel=0.05)
    assert cfd["tube_pressure_drop_Pa"] == pytest.approx(reduced.tube_pressure_drop_Pa, rel=0.3)
    assert cfd["charge_kg"] == pytest.approx(reduced.charge_kg, rel=0.25)
    assert 1.8 < cfd["condensing_length_m"] < 2.4


def test_each_pass_is_fed_by_the_cfd_outlet_before_it(car):
    passes = car[1].cfd["passes"]
    assert [one["tubes"] for one in passes] == [15, 11, 7, 5]
    for before, after in zip(passes, passes[1:], strict=False):  # noqa: RUF007
        assert after["inlet_quality"] == pytest.approx(before["outlet_quality"], abs=5e-4)
        assert abs(after["inlet_quality"] - before["reduced"]["outlet_quality"]) > 2e-3
        # The solver itself was given that flow of vapour.
        assert columns(car[1].cfd, after["pass_number"])["quality"][:2].mean() == pytest.approx(
            after["inlet_quality"], abs=0.04
        )


def test_saturation_follows_the_pressure_and_the_wall_feels_it(car):
    cfd = car[1].cfd
    for number in (2, 3):
        along = columns(cfd, number)
        exact = [props("T", "P", pressure, "Q", 0, "R134a") for pressure in along["pressure_Pa"]]
        assert along["saturation_temperature_K"] == pytest.approx(exact, abs=0.04)
        assert exact[0] - exact[-1] > 0.12
        # The air side is one coefficient from the true wall temperature to the true air.
        outer = along["heat_flux_W_per_m2"] / (along["wall_temperature_K"] - 308.15)
        assert np.ptp(outer) < 1e-3 * outer.mean()


def test_the_pressure_drop_is_friction_less_the_momentum_given_up(car):
    along, one = columns(car[1].cfd, 2), car[1].cfd["passes"][1]
    friction = 4 * along["wall_shear_Pa"].mean() * 0.6 / load_case(CAR).tubes.hydraulic_diameter
    liquid, vapour = (props("D", "P", one["inlet_pressure_Pa"], "Q", x, "R134a") for x in (0, 1))
    # No flow slows by more than a homogeneous one.
    most = one["mass_flux_kg_per_m2s"] ** 2 * (one["inlet_quality"] - one["outlet_quality"]) * (1 / vapour - 1 / liquid)
    assert 0.6 * most < friction - one["tube_pressure_drop_Pa"] < 1.3 * most


def test_the_picture_shows_every_pass_with_its_direction(car):
    grid = read_fields(car[0])["coolant"]
    z, y = grid.cell_centers().points[:, 2], grid.cell_centers().points[:, 1]
    heights = [y[grid["pass"] == number].mean() for number in (1, 2, 3, 4)]
    assert heights == sorted(heights, reverse=True)
    for number, forward in zip((1, 2, 3, 4), (1, -1, 1, -1), strict=True):
        own = grid["pass"] == number
        assert np.sign(grid.cell_data["U"][own, 2].mean()) == forward
        assert np.corrcoef(z[own], grid.cell_data["p"][own])[0, 1] * forward < -0.95
    scene = view(car[0], off_screen=True)
    assert "directions" in scene.plotter.actors
    scene.plotter.close()
    assert "pass" not in read_fields(car[0], pass_number=3)["coolant"].cell_data


def test_the_report_and_the_table_have_a_row_for_each_pass(car, cli):
    status, text, _ = cli("run", CAR, *sets(TRANSIENT), "--model", "vof", "--refine", 0.5, "--out", car[0], "--resume")
    assert status == 0
    assert "Subcooling" in text
    assert [line.split()[:2] for line in text.splitlines() if "x = " in line] == [["1", "15"], ["2", "11"], ["3", "7"]]
    # A run that has converged has nothing left to do.
    assert json.loads((car[0] / "result.json").read_text())["cfd"]["heat_W"] == pytest.approx(car[1].cfd["heat_W"])
    page = report(car[0]).read_text()
    assert page.count("data:image/png") == 5
    assert "coolant, pass 4" in page


def test_an_interrupted_run_goes_on_from_the_pass_that_it_had_reached(car, tmp_path):
    seen = []

    def interrupt(message):
        seen.extend([message] if message.startswith("pass 3") else [])
        if len(seen) == 10:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        vof(tmp_path, progress=interrupt)
    kept, messages = (tmp_path / "pass-2" / "samples.jsonl").read_text(), []
    resumed = vof(tmp_path, resume=True, progress=messages.append)
    assert resumed.status == "converged"
    assert messages[0].startswith("pass 3")
    assert (tmp_path / "pass-2" / "samples.jsonl").read_text() == kept
    assert resumed.cfd["heat_W"] == pytest.approx(car[1].cfd["heat_W"], rel=0.003)


def test_a_blend_in_two_rows_glides_and_breathes_the_cfds_air(tmp_path):
    result = vof(tmp_path, {"tubes.passes": [48], "coolant.mass_flow": 0.1}, COIL, refine=0.4)
    cfd, front = result.cfd, result.cfd["passes"][1]
    assert result.status == "converged"
    assert cfd["heat_W"] == pytest.approx(result.reduced.heat_W, rel=0.05)
    warming = (cfd["air_outlet_temperature_K"] - 308.15) * front["heat_W"] / cfd["heat_W"]
    assert columns(cfd, 1)["air_temperature_K"].mean() - 308.15 == pytest.approx(warming, rel=0.01)
    assert abs(front["heat_W"] / front["reduced"]["heat_W"] - 1) > 0.015  # so the 1-D model's air would not do
    along = columns(cfd, 2)
    bubble, dew = (np.array([props("T", "P", p, "Q", x, "R407C") for p in along["pressure_Pa"]]) for x in (0, 1))
    flux = along["heat_flux_W_per_m2"]
    quality = np.interp(
        (np.cumsum(flux) - flux / 2) / flux.sum(), (0, 1), (front["inlet_quality"], front["outlet_quality"])
    )
    assert along["saturation_temperature_K"] == pytest.approx(bubble + quality * (dew - bubble), abs=0.1)
    assert np.ptp(along["saturation_temperature_K"]) > 1.2
    # The solver's own field is shifted; what is shown is true. Its vapour is at saturation.
    grid = read_fields(tmp_path, pass_number=2)["coolant"]
    vapour = grid.cell_data["T"][grid.cell_data["alpha.liquid"] < 0.01]
    assert (vapour.min(), vapour.max()) == pytest.approx(along["saturation_temperature_K"][[-1, 0]], abs=0.3)


@pytest.mark.parametrize(("number", "holds"), [(1, "vapour"), (4, "liquid")])
def test_a_pass_of_one_phase_is_solved_as_such(tmp_path, number, holds):
    change = {"coolant.temperature": 400, "tubes.passes": [3, 20, 13, 2], "coolant.mass_flow": 0.028}  # both turbulent
    result = vof(tmp_path, change | {"vof.pass_number": number})
    (one,) = result.cfd["passes"]
    assert (result.status, one["holds"], one["outlet_phase"]) == ("converged", holds, holds)
    assert set(result.cfd["profile"]["void_fraction"]) == {float(holds == "vapour")}
    assert one["heat_W"] == pytest.approx(one["reduced"]["heat_W"], rel=0.1)
    assert one["tube_pressure_drop_Pa"] == pytest.approx(one["reduced"]["tube_pressure_drop_Pa"], rel=0.2)


def test_the_answer_does_not_depend_on_the_start(second, tmp_path):
    other = vof(tmp_path, SECOND | {"vof.start_length_factor": 2})
    assert other.status == second.status == "converged"
    assert other.cfd["heat_W"] == pytest.approx(second.cfd["heat_W"], rel=0.01)
    assert other.cfd["tube_pressure_drop_Pa"] == pytest.approx(second.cfd["tube_pressure_drop_Pa"], rel=0.03)


def test_a_diverging_run_goes_back_and_shortens_its_step(tmp_path):
    result = vof(tmp_path, SECOND | {"vof.time_step": 0.005, "vof.lee_coefficient": 2e5})
    assert result.status == "converged"
    assert result.cfd["time_step_s"] < 0.005
    assert "was shortened" in result.warnings[-1]
    assert result.cfd["heat_W"] == pytest.approx(result.cfd["reduced_pass"]["heat_W"], rel=0.05)


def test_only_a_run_that_no_step_steadies_asks_for_a_lee_coefficient(tmp_path):
    with pytest.raises(ToolError, match=r"steps down to 0\.031 s\. Lower vof\.lee_coefficient"):
        vof(tmp_path, SECOND | {"vof.time_step": 1, "vof.lee_coefficient": 1e8})
    assert json.loads((tmp_path / "result.json").read_text())["status"] == "failed"


def test_templates_that_know_no_smooth_film_are_refused_for_a_wedge(tmp_path):
    templates = override(tmp_path / "t", "vof/system/fvSchemes", "smooth", "0")
    with pytest.raises(InputError, match="vof/system/fvSchemes does not use"):
        vof(tmp_path / "run", SECOND, templates=templates)
    with pytest.raises(InputError, match="vof/system/fvSchemes does not use"):
        run(ROOT / "cases" / "two-phase" / "m13.toml", tmp_path / "run", model="vof", templates=templates)
    assert not (tmp_path / "run").exists()


def test_a_solver_that_is_killed_has_not_diverged_and_loses_nothing(tmp_path):
    def kill(message):
        for process in processes_in(tmp_path) if " s of flow" in message else ():
            os.kill(int(process), signal.SIGKILL)

    with pytest.raises(ToolError, match="signal 9"):
        vof(tmp_path, SECOND, progress=kill)
    assert (tmp_path / "samples.jsonl").read_text()
    assert json.loads((tmp_path / "turn.json").read_text())["step_share"] == 1


def test_a_wall_at_the_dew_point_does_not_wet_and_dry_for_ever(tmp_path):
    change = {"coolant.temperature": 366.5, "tubes.passes": [3, 20, 10, 5], "coolant.mass_flow": 0.028}

    def watch(message):
        assert not (tmp_path / "turn.json").exists() or json.loads((tmp_path / "turn.json").read_text())["stage"] < 5

    assert vof(tmp_path, change | {"vof.pass_number": 1}, progress=watch).status == "converged"


def test_an_eddy_viscosity_that_never_follows_the_flow_is_not_converged(tmp_path, monkeypatch):
    monkeypatch.setattr("condenser_cfd.models.vof.transient.solver.PortSolver._renewed", lambda solver: None)
    result = vof(tmp_path, SECOND | {"vof.start_length_factor": 2, "vof.max_time": 8})
    assert result.status == "unconverged"
    assert "eddy viscosity does not yet fit" in result.warnings[0]


def test_a_pass_that_loses_much_of_its_pressure_is_not_converged(tmp_path):
    change = {"coolant.pressure": "4 bar", "coolant.temperature": "15 degC", "air.temperature": "-25 degC"}
    result = vof(tmp_path, change | {"tubes.passes": [4, 34], "vof.pass_number": 1, "coolant.mass_flow": 0.033})
    assert result.status == "unconverged"
    assert "too much for one density" in result.warnings[0]


def test_prepared_passes_run_by_hand(cli, tmp_path):
    words = ("--model", "vof", "--refine", 0.5, "--out", tmp_path, "--prepare-only", "--json")
    assert cli("run", CAR, *sets({"vof.max_time": 1}), *words)[1]["status"] == "prepared"
    subprocess.run([tmp_path / "pass-3" / "Allrun"], check=True)
    assert (tmp_path / "pass-3" / written_times(tmp_path / "pass-3")[-1] / "nut").is_file()


def test_compare_scores_the_whole_condenser(car, tmp_path):
    (tmp_path / "rig.csv").write_text("name,air.velocity,measured.subcooling [K]\nA,2.5,5\n")
    found = compare(load_case(CAR, TRANSIENT), tmp_path / "rig.csv", model="vof", refine=0.5, out=tmp_path / "out")
    assert found.status == "converged"
    assert found.points[0].predicted["subcooling_K"] == pytest.approx(car[1].cfd["subcooling_K"])


def test_a_receiver_moves_the_pressure_until_the_cfd_delivers_saturated_liquid(tmp_path):
    change = {"receiver.after_pass": 3, "receiver.volume": "1 l"}
    result = vof(tmp_path, change | {"fan.flow": [0, 1.2], "fan.pressure": [80, 0]})
    cfd, before = result.cfd, result.cfd.passes[2]
    assert result.status == "converged"
    assert cfd.inlet_pressure_Pa > 1.002 * result.reduced.inlet_pressure_Pa  # its film conducts less
    liquid = props("H", "P", before.inlet_pressure_Pa - before.tube_pressure_drop_Pa, "Q", 0, "R134a")
    entering = props("H", "P", cfd.inlet_pressure_Pa, "T", 353.15, "R134a")
    assert sum(one.wall_heat_W for one in cfd.passes[:3]) == pytest.approx(0.045 * (entering - liquid), rel=0.012)
    half_full = sum(props("D", "P", before.inlet_pressure_Pa, "Q", quality, "R134a") for quality in (0, 1)) / 2e3
    assert cfd.charge_kg - sum(one.charge_kg for one in cfd.passes) == pytest.approx(half_full, rel=2e-3)
    assert "inlet_pressure_Pa" in cfd["computed"]


def test_a_receivers_pressure_is_never_the_one_that_the_run_started_from(tmp_path, monkeypatch):
    """With so wide a tolerance, the 1-D model's pressure would do at the first try."""
    monkeypatch.setattr("condenser_cfd.models.vof.transient.plan._AT_RECEIVER", 0.5)
    change = {"tubes.count": 3, "tubes.passes": [3], "tubes.length": "2.5 m", "fins.pitch": "1.4 mm"}
    change |= {"coolant.mass_flow": 0.014, "receiver.after_pass": 1}
    result = vof(tmp_path / "whole", change, refine=0.4)
    assert result.status == "converged"
    assert abs(result.cfd.inlet_pressure_Pa / result.reduced.inlet_pressure_Pa - 1) > 1e-6
    cut_short = vof(tmp_path / "short", change | {"vof.max_time": 1}, refine=0.4)
    assert (cut_short.status, cut_short.cfd.inlet_pressure_Pa) == ("unconverged", None)
