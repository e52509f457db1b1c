"""Results say what they are: typed, with what they cover, and with differences that mean something."""

import copy
import json
import pickle

import numpy as np
import pytest
from conftest import ENEA, ROOT, SMALL, enea, sets
from scipy.signal import lfilter

from condenser_cfd import InputError, compare, converge, gci, load_case, run, size
from condenser_cfd.case.results import nameable
from condenser_cfd.models.vof.transient.averaging import standard_error
from condenser_cfd.results.quantities import Quantity, declare, quantity


@pytest.fixture(scope="module")
def tube(tmp_path_factory):
    return run(enea(SMALL), tmp_path_factory.mktemp("tube"), refine=0.5)


def test_a_result_has_as_attributes_only_what_its_model_computed(tube):
    cfd = tube.cfd
    assert cfd.heat_W == cfd["heat_W"] == cfd.passes[0].heat_W == cfd["passes"][0]["heat_W"]
    for key in ("pressure_drop_Pa", "air_conductance_W_per_K"):
        assert (hasattr(cfd, key), key in cfd["computed"], key in cfd) == (False, False, True)
    assert cfd["pressure_drop_Pa"] == cfd.tube_pressure_drop_Pa
    assert cfd.given == {"air_conductance_W_per_K": pytest.approx(tube.reduced.air_conductance_W_per_K)}
    assert "ports alone" in cfd["covers"]


def test_a_result_is_still_a_dictionary(tube):
    cfd = tube.cfd
    assert isinstance(cfd, dict)
    assert json.loads(json.dumps(cfd)) == cfd == type(cfd).restore(json.loads(json.dumps(cfd)))
    for twin in (pickle.loads(pickle.dumps(cfd)), copy.deepcopy(cfd)):
        assert (twin, twin.heat_W) == (cfd, cfd.heat_W)


def test_compare_scores_only_what_the_model_computed(cli, tmp_path):
    columns = "air.velocity,measured.pressure_drop,measured.air_conductance,measured.tube_pressure_drop"
    (tmp_path / "rig.csv").write_text(f"{columns}\n3,500,80,400\n")
    words = ("compare", ENEA, tmp_path / "rig.csv", *sets(SMALL), "--out", tmp_path / "out")
    status, out, _ = cli(*words, "--model", "tube", "--refine", 0.5)
    found = json.loads((tmp_path / "out" / "comparison.json").read_text())
    assert (status, [key for key, scores in found["scores"].items() if scores]) == (0, ["tube_pressure_drop_Pa"])
    assert list(found["points"][0]["predicted"]) == ["tube_pressure_drop_Pa"]
    assert "name the column measured.tube_pressure_drop" in out
    assert "is given its air conductance, and does not compute it" in out
    assert all(cli(*words, "--json")[1]["scores"].values())
    bare = enea({f"headers.{key}": None for key in ("outer_diameter", "wall", "nozzle_diameter")})
    assert "leaves out the nozzles" in compare(bare, tmp_path / "rig.csv").points[0].warnings[0]


@pytest.mark.parametrize(
    ("key", "value", "reference", "scatter", "text"),
    [
        ("tube_pressure_drop_Pa", 41.0, 21.0, 144.0, "within scatter"),
        ("tube_pressure_drop_Pa", 41.0, 21.0, 19.0, "+95.24 %"),
        ("outlet_temperature_K", 300.0, 301.0, None, "-1.00 K"),
        ("subcooling_K", 5.0, 4.0, 2.0, "within scatter"),
        ("subcooling_K", 5.0, 4.0, None, "+1.00 K"),
        ("outlet_quality", 0.3, 0.1, 0.01, "+0.200"),
        ("energy_imbalance", 0.3, 0.1, None, ""),
        ("heat_W", 0.01, 0.0, None, ""),
    ],
)
def test_differences(key, value, reference, scatter, text):
    assert quantity(key).against(value, reference, scatter) == text


def test_a_temperature_has_a_zero_and_a_difference_has_none():
    assert [quantity(key).text(5.0) for key in ("outlet_temperature_K", "subcooling_K")] == ["-268.15 degC", "5.00 K"]
    assert [quantity("charge_kg").text(mass) for mass in (0.2, 12.0)] == ["200.0 g", "12.00 kg"]
    with pytest.raises(ValueError, match="already declared"):
        declare(Quantity("heat_W"))


@pytest.mark.parametrize("key", nameable())
def test_every_result_that_can_be_named_is_a_target_and_the_same_in_a_rating(tube, key):
    assert key in tube.reduced.to_dict()
    with pytest.raises(InputError, match=quantity(key).limits.example.strip('"')):
        size(enea(), "air.velocity", quantity(key).stem, "much")


@pytest.mark.parametrize("memory", [0, 0.8])
def test_the_noise_of_a_mean_is_its_standard_error(memory):
    """For x[n] = a x[n - 1] + e[n], the mean of N values scatters by 1 / ((1 - a) sqrt(N))."""
    series = lfilter([1], [1, -memory], np.random.default_rng(0).normal(size=(40, 900)))
    assert np.mean([standard_error(values) for values in series]) == pytest.approx(1 / (1 - memory) / 30, rel=0.1)


def test_a_mesh_study_of_vof_takes_first_order_and_the_noise_of_means(tmp_path):
    case = load_case(ROOT / "cases" / "car-r134a.toml", {"vof.pass_number": 2, "vof.solver": "transient"})
    study = converge(case, tmp_path, model="vof", refine=0.5, ratio=1.3, jobs=1)
    runs = [json.loads((tmp_path / level["folder"] / "result.json").read_text())["cfd"] for level in study.levels]
    assert (study.status, study.formal_order) == ("converged", 1)
    for key in ("heat_W", "outlet_quality", "tube_pressure_drop_Pa"):
        assert all(cfd["standard_error"][key] < cfd["scatter"][key] for cfd in runs)
        values, noise = [cfd[key] for cfd in runs], 2 * max(cfd["standard_error"][key] for cfd in runs)
        expected = gci([cfd["cells"] for cfd in runs], values, 2, noise=noise, formal_order=1, wanted=0.005)
        assert study.quantities[key] == expected


@pytest.mark.parametrize("damage", [{"reduced": None}, {"versions": None}, {"cfd": {"heat_W": 1}}])
def test_a_damaged_result_is_refused(tube, cli, tmp_path, damage):
    (tmp_path / "result.json").write_text(json.dumps(tube.to_dict() | damage))
    status, _, err = cli("report", tmp_path)
    assert (status, "is damaged" in err) == (2, True)
