"""Sizing and fitting by a CFD model, on a small tube with a coarse mesh."""

import json

import pytest
from conftest import ENEA, SMALL, car, enea, sets

from condenser_cfd import InputError, ToolError, compare, load_case, run, size

WATER = SMALL | {"coolant.mass_flow": 0.02}
COARSE = {"model": "tube", "refine": 0.3}
FLAGS = ("--model", "tube", "--refine", 0.3)


def cfd(folder, change):
    return run(enea(WATER | change), folder, **COARSE).cfd


def test_the_sized_case_meets_its_target_in_cfd(cli, tmp_path):
    words = ("size", ENEA, *sets(WATER), "--vary", "air.velocity", "--target", "heat=250 W")
    status, sizing, _ = cli(*words, *FLAGS, "--out", tmp_path / "sized", "--json")
    again = run(load_case(tmp_path / "sized" / "sized.toml"), tmp_path / "again", **COARSE)
    assert (status, sizing["model"]) == (0, "tube")
    assert sizing["runs"] <= 4
    assert again.cfd.heat_W == pytest.approx(250, rel=2e-4)
    assert again.reduced.heat_W != pytest.approx(250, rel=1e-3)
    saved = json.loads((tmp_path / "sized" / sizing["run_folder"] / "result.json").read_text())
    assert sizing["achieved"] == saved["cfd"]["heat_W"] == sizing["run"]["cfd"]["heat_W"]
    assert cli("report", tmp_path / "sized")[0] == 0
    assert "sizing by the tube model" in (tmp_path / "sized" / "report.html").read_text()


def test_two_inputs_meet_two_targets(tmp_path):
    targets = {"heat": 250, "tube_pressure_drop": 3000}
    sizing = size(enea(WATER), ["air.velocity", "coolant.mass_flow"], targets, out=tmp_path, **COARSE)
    assert (sizing.run.cfd.heat_W, sizing.run.cfd.tube_pressure_drop_Pa) == pytest.approx((250, 3000), rel=2e-4)
    assert sizing.runs <= 6
    assert sizing.to_frame()["cfd.heat_W"][0] == sizing.achieved
    assert "CFD" in repr(sizing)


def test_a_count_is_the_least_that_meets_the_duty(tmp_path):
    sizing = size(enea(WATER), "fins.per_row", "heat", 250, out=tmp_path, **COARSE)
    assert cfd(tmp_path / "fewer", {"fins.per_row": sizing.value - 1}).heat_W < 250 <= sizing.achieved


def test_a_target_out_of_reach_gives_the_nearest_run(tmp_path):
    with pytest.raises(InputError, match=r"not reached by the tube model. The nearest .* air.velocity = 4"):
        size(enea(WATER), "air.velocity", "heat", "9 kW", between=(2, 4), out=tmp_path, **COARSE)


def test_an_unconverged_run_is_not_used(tmp_path):
    case = enea(WATER | {"cfd.max_iterations": 2})
    with pytest.raises(ToolError, match="trial-1: Not converged"):
        size(case, "air.velocity", "heat", 250, out=tmp_path, **COARSE)
    table = {"coolant.mass_flow": [0.01, 0.02], "measured.heat": [230, 250]}
    with pytest.raises(ToolError, match=r"(?s)needs a sound run.*Not converged"):
        compare(case, table, fit="air.velocity", out=tmp_path, **COARSE)


@pytest.mark.parametrize(
    ("change", "target", "options", "words"),
    [
        ({}, "heat", {"model": "fin"}, "does not solve the coolant"),
        ({}, "pressure_drop", {"model": "vof"}, "does not compute pressure_drop_Pa. Use tube_pressure_drop"),
        ({}, "inlet_pressure", {"model": "vof"}, "does not compute inlet_pressure_Pa"),
        ({"vof.pass_number": 2}, "heat", {"model": "vof"}, "needs every pass"),
        ({}, "heat", {"model": "vof", "out": None}, "needs a folder"),
    ],
)
def test_refusals_come_before_any_run(tmp_path, change, target, options, words):
    with pytest.raises(InputError, match=words):
        size(car(change), "air.velocity", target, 5000, **{"out": tmp_path} | options)
    assert not list(tmp_path.iterdir())


def test_a_fit_finds_the_cfds_value_and_interval(tmp_path):
    """The measurements are the CFD's at 2 m/s, with errors that the fit can only average."""
    flows, offsets = (0.01, 0.02), (0.5, -0.5)

    def heats(speed):
        return [cfd(tmp_path / "run", {"air.velocity": speed, "coolant.mass_flow": flow}).heat_W for flow in flows]

    def squares(speed):
        return sum((heat - wanted) ** 2 for heat, wanted in zip(heats(speed), measured, strict=True))

    measured = [heat + offset for heat, offset in zip(heats(2.0), offsets, strict=True)]
    table = {"coolant.mass_flow": flows, "measured.heat": measured}
    fit = compare(enea(WATER), table, fit="air.velocity", out=tmp_path / "fit", **COARSE).fit
    by_reduced = compare(enea(WATER), table, fit="air.velocity", samples=0).fit
    assert (fit.verdict, fit.model) == ("determined", "tube")
    assert fit.runs <= 7 * len(flows)
    assert fit.value == pytest.approx(2.0, abs=0.01)
    assert by_reduced.value != pytest.approx(2.0, abs=0.02)
    students_t = 12.706  # for one degree of freedom
    assert squares(fit.upper) == pytest.approx(squares(fit.value) * (1 + students_t**2), rel=0.05)


def test_the_vof_model_sizes_a_condenser_for_its_subcooling(tmp_path):
    sizing = size(car(), "air.velocity", "subcooling", "8 K", model="vof", refine=0.5, out=tmp_path)
    assert (sizing.run.cfd.solver, sizing.runs <= 5) == ("steady", True)
    assert sizing.run.cfd.subcooling_K == pytest.approx(8, abs=2e-3)
    assert sizing.rating.subcooling_K != pytest.approx(8, abs=0.05)
