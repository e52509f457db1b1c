import subprocess
import sys

import pytest
from conftest import ENEA, ROOT

import condenser_cfd
from condenser_cfd import ToolError
from condenser_cfd.foam.install import version_from_banner


def test_help_loads_no_heavy_library():
    code = "import sys; from condenser_cfd.cli import _parser; _parser().format_help(); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert not loaded & {"numpy", "CoolProp", "pint", "gmsh", "rich", "jinja2"}


def test_every_public_name_resolves():
    assert all(getattr(condenser_cfd, name) for name in condenser_cfd.__all__)


def test_json_is_alone_on_standard_output():
    command = [sys.executable, "-m", "condenser_cfd", "rate", ENEA, "--json"]
    text = subprocess.check_output(command, text=True)
    assert text.startswith("{") and text.endswith("}\n")


def test_rate_has_the_documented_keys(cli):
    status, result, _ = cli("rate", ENEA, "--json", "--set", "coolant.fluid=wAtEr")
    assert status == 0
    assert result.keys() >= {
        *("outlet_temperature_K", "outlet_phase", "outlet_quality", "heat_W", "pressure_drop_Pa", "charge_kg"),
        *("air_outlet_temperature_K", "air_pressure_drop_Pa", "air_conductance_W_per_K", "warnings"),
    }


def test_tables_show_a_name_as_text_and_list_assumptions(cli):
    for command in ("check", "rate"):
        status, out, _ = cli(command, ENEA, "--set", "name=[bold]x[/oops]")
        assert status == 0
        assert "[bold]x[/oops]" in out
        assert "Assumed, not measured: tubes.length" in out


@pytest.mark.parametrize("words", [("rate", "absent.toml"), ("rate", ENEA, "--set", "oops"), ("verify", "dcut")])
def test_bad_input_exits_with_2(cli, words):
    status, result, err = cli(*words, "--json")
    assert status == 2
    assert result["error"] in err


def test_init_copies_valid_examples_and_replaces_nothing(cli, tmp_path):
    assert cli("init", tmp_path, "--templates")[0] == 0
    assert (tmp_path / "templates/tube/Allrun").is_file()
    for case in (ROOT / "cases").glob("*.toml"):
        command = {"boil": "boil", "loop": "loop", "heat": "heatpipe"}.get(case.name[:4], "rate")
        assert cli(command, tmp_path / case.name)[0] == ("recuperator" in case.name)  # whose wick is too fine
    assert cli("init", tmp_path)[0] == 0
    (tmp_path / ENEA.name).write_text("mine")
    status, _, err = cli("init", tmp_path)
    assert (status, (tmp_path / ENEA.name).read_text()) == (2, "mine")
    assert ENEA.name in err


def test_doctor(cli, monkeypatch, tmp_path):
    assert cli("doctor", "--json")[1]["ok"]
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("CONDENSER_DATA", str(tmp_path))
    status, out, _ = cli("doctor")
    assert status == 1
    assert "To mend condenserFoam: condenser setup" in out
    assert "apt-get install openfoam" in out
    status, _, err = cli("run", ENEA, "--out", tmp_path / "run")
    assert status == 1
    assert "condenser setup" in err and "apt-get install openfoam" in err
    assert cli("rate", ENEA)[0] == 0


def test_openfoam_releases_are_told_apart():
    assert version_from_banner("Using: OpenFOAM-v2312 (2312) - visit www.openfoam.com") == 2312
    with pytest.raises(ToolError, match=r"openfoam\.org line"):
        version_from_banner("Using: OpenFOAM-11 (see https://openfoam.org)")


def test_an_error_names_a_flag_on_the_command_line_and_an_argument_in_python(cli, tmp_path):
    assert "--refine: 9 is outside" in cli("run", ENEA, "--refine", 9, "--out", tmp_path)[2]
    with pytest.raises(condenser_cfd.InputError, match=r"^`refine`: 9 is outside"):
        condenser_cfd.run(condenser_cfd.load_case(ENEA), tmp_path, refine=9)
