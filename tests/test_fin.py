import json
import re

import meshio
import numpy as np
import pytest
from conftest import ENEA, ROOT, SMALL, enea, sets

from condenser_cfd import InputError, export, load_case, mesh, rate, run, size
from condenser_cfd.foam.fields import Mesh
from condenser_cfd.foam.install import find_openfoam
from condenser_cfd.foam.runner import written_times
from condenser_cfd.loading import reference_case
from condenser_cfd.meshing.louvers import Louvers
from condenser_cfd.models.job import Job
from condenser_cfd.studies.verify.plates import verify_plates
from condenser_cfd.studies.verify.strip import verify_strip

CAR = ROOT / "cases" / "car-r134a.toml"


def test_plates_and_fin_efficiency(tmp_path):
    nusselt, efficiency = verify_plates(Job(find_openfoam()), tmp_path, (1,))
    assert nusselt.passed
    assert efficiency.passed
    assert efficiency.exact == pytest.approx(np.tanh(1.118034) / 1.118034)


def test_the_chain_gives_the_heat_of_a_fully_resolved_strip(tmp_path):
    assert verify_strip(Job(find_openfoam()), tmp_path)[0].passed


def test_plain_fin(cli, tmp_path):
    status, result, _ = cli("run", ENEA, "--model", "fin", "--out", tmp_path, "--json")
    cfd = result["cfd"]
    assert (status, cfd["air_source"]) == (0, "fin model")
    assert cfd["energy_imbalance"] < 1e-3
    for key in ("air_conductance_W_per_K", "air_pressure_drop_Pa", "colburn_j", "friction_f"):
        assert cfd[key] == pytest.approx(cfd["correlation"][key], rel=0.1)
    reach = 3.862e-3 * np.sqrt(2 * cfd["coefficient_W_per_m2K"] / 200 / 1e-4)
    assert cfd["fin_efficiency"] == pytest.approx(np.tanh(reach) / reach, abs=0.02)


def test_louvers_turn_the_air_and_raise_heat_and_friction(tmp_path):
    short = {"tubes.depth": "8 mm", "tubes.ports": 6, "coolant.mass_flow": 0.02}
    plain = run(
        load_case(CAR, short | {f"fins.louver_{n}": None for n in ("pitch", "angle", "length")}),
        tmp_path / "p",
        model="fin",
    )
    louvered = run(load_case(CAR, short), tmp_path / "l", model="fin", refine=0.6)
    assert louvered.status == "converged"
    assert louvered.cfd["colburn_j"] > 1.3 * plain.cfd["colburn_j"]
    assert louvered.cfd["friction_f"] > 1.5 * plain.cfd["friction_f"]
    air = Mesh(tmp_path / "l", "air")
    velocity, (x, _, z) = air.field(written_times(tmp_path / "l")[-1], "U").cells, air.centres.T
    for middle, sign in ((2.5e-3, 1), (5.5e-3, -1)):
        bank = (np.abs(x - middle) < 0.5e-3) & (z > 3e-3)
        along, across, _ = np.average(velocity[bank], axis=0, weights=air.volumes[bank])
        assert 12 < sign * np.degrees(np.arctan2(across, along)) < 28  # the louvers stand at 27 degrees


def test_a_louvered_mesh_holds_the_right_metal(tmp_path):
    metal = mesh(load_case(CAR), tmp_path, model="fin", refine=0.6).regions["metal"]["volume_m3"]
    assert metal - 16 * 1.25 * 0.9e-9 == pytest.approx(16 * 0.08 * 4e-9, rel=0.04)


def test_the_fin_is_solved_once_and_feeds_every_model(tmp_path, monkeypatch):
    monkeypatch.setenv("CONDENSER_CACHE", str(tmp_path / "cache"))
    change = SMALL | {"air.source": "fin", "air.temperature": 293.15}
    first = rate(enea(change))
    direct = run(enea(change), tmp_path / "fin", model="fin")
    assert first.air_source == "fin model"
    assert first.air_conductance_W_per_K == pytest.approx(direct.cfd["air_conductance_W_per_K"])
    tube = run(enea(change | {"air.temperature": 298, "coolant.mass_flow": 0.02}), tmp_path / "tube", refine=0.5)
    assert tube.cfd["air_source"] == tube.reduced.air_source == "fin model"
    (saved,) = (tmp_path / "cache").glob("*.json")
    saved.write_text(json.dumps(json.loads(saved.read_text()) | {"air_conductance_W_per_K": 50.0}))
    assert rate(enea(change)).air_conductance_W_per_K == pytest.approx(50)
    saved.write_text("{")
    assert rate(enea(change)).heat_W == pytest.approx(first.heat_W)
    rate(enea(change | {"air.velocity": 2}))
    assert len(list((tmp_path / "cache").glob("*.json"))) == 2
    with pytest.raises(InputError, match=r"'air\.source': 'correlation'"):
        size(enea(change), "air.velocity", "heat", 500)


@pytest.mark.parametrize(
    ("change", "words"), [({"air.velocity": 0}, "moving air"), ({"fins.per_row": 5000}, "nearly touch")]
)
def test_refusals(tmp_path, change, words):
    with pytest.raises(InputError, match=words):
        run(load_case(CAR, change), tmp_path, model="fin")


def test_the_surface_model_has_the_reported_size_and_every_fin(tmp_path):
    surface = meshio.read(export(enea(), tmp_path)[0])
    corners, part = surface.points[surface.cells[0].data].astype(float), surface.cell_data["part"][0]
    assert np.ptp(corners[part < 3].reshape(-1, 3), axis=0) == pytest.approx((0.37, 0.3578, 0.02), abs=1e-4)
    fins = corners[part == 1]
    volume = (fins[:, 0] * np.cross(fins[:, 1], fins[:, 2])).sum() / 6
    assert volume == pytest.approx(37 * 297 * 0.1 * 7.724 * 20e-9, rel=1e-3)
    assert len(meshio.read(tmp_path / "condenser.stl").cells[0]) == len(part)


@pytest.mark.parametrize(
    ("end", "turn", "expected"),
    [(None, None, (7, 0.5, 1)), (1.5, None, (6, 1.5, 1)), (None, 3, (6, 0.5, 3)), (1.5, 2, (5, 1.5, 3))],
)
def test_flats_take_the_place_of_louvers(end, turn, expected):
    assert Louvers(1, 0.4, 7, end, turn).layout(16) == pytest.approx(expected)


def test_nested_louvers_keep_their_metal_and_need_no_coolant(cli, tmp_path):
    """Their tips stand 0.44 mm from a sheet, at a pitch of 0.8 mm."""
    fin = {
        "fins.pitch": "0.8 mm",
        "fins.louver_pitch": "1.5 mm",
        "fins.louver_angle": "32 deg",
        "fins.end_flat": "1 mm",
    }
    change = fin | {"tubes.depth": "9 mm", "tubes.ports": 6, "air.velocity": 2, "coolant.fluid": "Nonsense"}
    status, result, _ = cli("run", CAR, *sets(change), "--model", "fin", "--refine", 0.5, "--out", tmp_path, "--json")
    cfd = result["cfd"]
    assert (status, result["reduced"], cfd["louvers_per_bank"]) == (0, None, 1)
    assert "cannot be rated" in result["warnings"][-1] and cli("report", tmp_path)[0] == 0
    metal = Mesh(tmp_path, "metal")
    louvers = (metal.centres[:, 2] > 1.6e-3) @ metal.volumes
    assert louvers == pytest.approx(9 * 0.08 * 3.3e-9, rel=0.1)
    # A tip that is cut off by the side of the pitch is still warmed by its louver.
    temperature = metal.field(written_times(tmp_path)[-1], "T").cells
    assert "cyclicLow" in metal.patches and temperature.min() > 308.15 + 15
    air = 1.146 * 2 * 0.6 * (38 * 1.8 + 39 * 8) * 1e-3 * 1007
    assert cfd["effectiveness"] == pytest.approx(1 - np.exp(-cfd["air_conductance_W_per_K"] / air), rel=2e-3)


def _without_coolant(folder):
    text = re.sub(r"\[coolant\].*?(?=\n\[)", "", ENEA.read_text(), flags=re.DOTALL)
    (path := folder / "fin.toml").write_text(text)
    return path


def test_a_case_without_a_coolant_gives_the_same_fin(cli, tmp_path):
    path, out = _without_coolant(tmp_path), tmp_path / "bare"
    status, bare, _ = cli("run", path, "--model", "fin", "--refine", 0.5, "--out", out, "--json")
    whole = run(ENEA, tmp_path / "whole", model="fin", refine=0.5)
    assert (status, bare["reduced"], "coolant" in bare["case"]) == (0, None, False)
    assert bare["cfd"]["air_conductance_W_per_K"] == whole.cfd["air_conductance_W_per_K"]
    assert "has no [coolant]" in bare["warnings"][-1] and cli("report", out)[0] == 0


def test_fins_are_swept_without_a_coolant(cli, tmp_path):
    words = "--model", "fin", "--refine", 0.5, "--vary", "air.velocity=2,4", "--out", tmp_path / "sweep", "--json"
    status, swept, _ = cli("sweep", _without_coolant(tmp_path), *words)
    assert (status, swept["counts"]["converged"]) == (0, 2) and cli("report", tmp_path / "sweep")[0] == 0
    status, _, error = cli("sweep", tmp_path / "fin.toml", *words, "--vary", "coolant.mass_flow=1,2 L/min")
    assert status == 2 and "coolant.mass_flow: to vary this, give the case a sound [coolant]" in error


def test_only_the_fin_model_passes_over_a_faulty_coolant(cli, tmp_path):
    words = "run", CAR, "--prepare-only", "--refine", 0.5, "--out", tmp_path / "out", "--set"
    above_critical = "coolant.saturation_temperature=150 degC"
    status, _, error = cli(*words, above_critical)
    assert status == 2 and "does not condense" in error
    status, result, _ = cli(*words, above_critical, "--model", "fin", "--json")
    assert status == 0 and "coolant.saturation_temperature: R134a does not condense" in result["warnings"][-1]
    corrected = sets({"air.source": "corrected", "reference_fin.thickness": "5 mm"})
    status, _, error = cli(*words, above_critical, *corrected, "--model", "fin")
    assert status == 2 and "[reference_fin]" in error
    status, _, error = cli("run", ROOT / "cases" / "loop-rover.toml", "--model", "fin", "--out", tmp_path / "loop")
    assert status == 2 and "Use `condenser loop`" in error
    for mistake in ("coolant.fluud=R32", "fins.height=-1"):
        status, _, error = cli(*words, above_critical, "--set", mistake, "--model", "fin")
        assert status == 2 and mistake.partition("=")[0] in error and "condense " not in error

    bare = run(_without_coolant(tmp_path), tmp_path / "out", model="fin", refine=0.5, prepare_only=True).case
    for use in (rate, lambda case: run(case, tmp_path / "tube")):
        with pytest.raises(InputError, match=r"coolant\.fluid.*missing"):
            use(bare)
    coolant = {f"coolant.{name}": value for name, value in enea().to_dict()["coolant"].items()}
    assert rate(load_case(bare, coolant)).heat_W == rate(ENEA).heat_W


def test_a_correction_takes_its_level_from_the_correlation_and_its_ratio_from_cfd(tmp_path, monkeypatch):
    monkeypatch.setenv("CONDENSER_CACHE", str(tmp_path))
    base, other = SMALL | {"air.temperature": 293.15}, {"fins.pitch": "1.6 mm"}
    corrected = rate(enea(base | {"air.source": "corrected", "reference_fin.pitch": "1.6 mm"}))
    own, reference = (rate(enea(base | change | {"air.source": "fin"})) for change in ({}, other))
    trusted = rate(enea(base | other))
    for key in ("air_conductance_W_per_K", "air_pressure_drop_Pa"):
        expected = getattr(trusted, key) * getattr(own, key) / getattr(reference, key)
        assert getattr(corrected, key) == pytest.approx(expected) != getattr(own, key)
    assert len(list(tmp_path.glob("*.json"))) == 2
    tied = base | {"air.source": "corrected", "reference_fin.pitch": "1.6 mm", "factors.air_friction": 1.5}
    assert rate(enea(tied)).air_pressure_drop_Pa > 1.2 * corrected.air_pressure_drop_Pa
    by_flow = enea({"air.source": "corrected", "air.flow": 0.35, "reference_fin.height": "12 mm"})
    assert reference_case(by_flow).air.velocity == by_flow.air.velocity
    with pytest.raises(InputError, match=r"with \[reference_fin\] as .*fins.thickness"):
        enea(tied | {"reference_fin.thickness": "5 mm"})
    with pytest.raises(InputError, match=r"\[reference_fin\]"):
        enea({"air.source": "corrected"})
