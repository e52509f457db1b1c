import csv
import json
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest
import pyvista as pv
from conftest import ENEA, ROOT, SMALL, enea, sets
from PIL import Image

from condenser_cfd import InputError, load_case, mesh, read_fields, run, view
from condenser_cfd.foam.install import find_openfoam
from condenser_cfd.foam.process import run_program

HOSTILE = '=<script>alert("x")</script> #include "/etc/passwd" $x$ {{ 7*7 }}'


@pytest.fixture(scope="module")
def tube(tmp_path_factory):
    folder = tmp_path_factory.mktemp("Jörg's tube")
    return folder, run(enea(SMALL | {"name": HOSTILE}), folder, refine=0.5)


@pytest.fixture(scope="module")
def port(tmp_path_factory):
    folder, short = (
        tmp_path_factory.mktemp("vof"),
        {"tubes.length": "66 mm", "fins.per_row": 59, "coolant.mass_flow": 1e-3},
    )
    run(
        load_case(ROOT / "cases" / "two-phase" / "m13.toml", short | {"vof.max_time": 4}),
        folder,
        model="vof",
        refine=0.5,
    )
    return folder


def shown(scene, name):
    return scene.plotter.actors[name].mapper.dataset


def test_fields_are_mirrored_to_a_whole_tube_at_the_last_time(tube):
    folder, result = tube
    regions = read_fields(folder)
    assert regions.bounds == pytest.approx((-2.08e-3, 2.08e-3, -1e-3, 1e-3, 0, 0.33), abs=1e-7)
    coolant = regions["coolant"]
    assert coolant.n_cells + regions["metal"].n_cells == 4 * result.cfd["cells"]
    assert coolant.volume == pytest.approx(2 * 1.58e-3 * 1.4e-3 * 0.33, rel=1e-4)
    velocity = coolant.cell_data["U"]
    assert (
        np.abs(velocity[:, :2].sum(axis=0)).max() < 1e-3 * np.abs(velocity[:, :2]).sum()
    )  # mirrored cross-flow cancels
    assert not np.array_equal(read_fields(folder, time=0)["coolant"].cell_data["T"], coolant.cell_data["T"])


def test_a_long_tube_is_stretched_and_says_so_and_its_bar_has_a_unit(tube):
    scene = view(tube[0], off_screen=True)
    assert "Stretched 20 times" in scene.captions[0]
    assert np.ptp(shown(scene, "metal").points[:, 0]) == pytest.approx(20 * 4.16e-3, rel=1e-4)
    assert [title.strip() for title in scene.plotter.scalar_bars.keys()] == ["Temperature, °C"]  # noqa: SIM118
    assert scene.limits[1] == pytest.approx(43.27, abs=0.1)
    assert 18.04 < scene.limits[0] < 30
    picture = scene.plotter.screenshot()
    assert (picture.astype(int).std(axis=2) > 30).mean() > 0.05  # much of it is coloured


def test_one_region_slices_and_streamlines(tube):
    scene = view(
        tube[0], field="velocity", regions=["coolant"], slices=["z=0.25"], streamlines=True, stretch=1, off_screen=True
    )
    assert not any(name.startswith("metal") for name in scene.plotter.actors)
    assert shown(scene, "coolant-slice-1").points[:, 2] == pytest.approx(0.0825, abs=1e-4)
    assert shown(scene, "streamlines").bounds[5] > 0.3


def test_two_runs_share_one_colour_scale(tube, tmp_path):
    run(enea(SMALL | {"coolant.temperature": "80 degC"}), tmp_path, refine=0.5)
    scene = view(tube[0], tmp_path, off_screen=True)
    ranges = [renderer.actors["coolant"].mapper.scalar_range for renderer in scene.plotter.renderers]
    assert ranges[0] == ranges[1]
    assert ranges[0][1] > 75


def test_a_decomposed_run_and_a_bare_mesh(tube, tmp_path):
    copy = shutil.copytree(tube[0], tmp_path / "copy")
    run_program(find_openfoam(), copy, "decomposePar", "-allRegions", "-latestTime", "-copyUniform")
    shutil.rmtree(copy / str(tube[1].cfd["iterations"]))
    parts, whole = (np.sort(read_fields(folder)["coolant"].cell_data["T"]) for folder in (copy, tube[0]))
    assert np.array_equal(parts, whole)
    mesh(enea(SMALL), tmp_path / "mesh", refine=0.5)
    scene = view(tmp_path / "mesh", off_screen=True)
    assert scene.plotter.actors["metal"].prop.show_edges


def test_the_interface_and_the_animation(cli, port, tmp_path):
    scene = view(port, interface=True, off_screen=True)
    assert scene.limits == (0, 1)
    assert "unconverged" in scene.captions[0]
    interface = shown(scene, "interface")
    assert interface["alpha.liquid"] == pytest.approx(0.5)
    assert interface.bounds[2] == pytest.approx(-interface.bounds[3], rel=1e-3)
    assert cli("view", port, "--animation", tmp_path / "a.gif")[0] == 0
    assert Image.open(tmp_path / "a.gif").n_frames > 3


def test_the_window_opens_under_xvfb_and_its_slider_moves_the_time(port):
    code = (
        "import sys, condenser_cfd as cc; s = cc.view(sys.argv[1]); p = s.plotter; "
        "p.show(interactive_update=True); w = getattr(p, 'widgets', p).slider_widgets[0]; "
        "w.GetRepresentation().SetValue(0); w.InvokeEvent('EndInteractionEvent'); "
        "print(p.render_window.GetClassName(), s.captions[0])"
    )
    clean = {name: value for name, value in os.environ.items() if name != "VTK_DEFAULT_OPENGL_WINDOW"}
    # VTK tries the display once before it uses it, and a server that resets in between would turn it away.
    server = ["xvfb-run", "-a", "--server-args=-screen 0 1280x1024x24 -noreset"]
    out = subprocess.check_output([*server, sys.executable, "-c", code, port], text=True, env=clean, timeout=120)
    assert "vtkXOpenGLRenderWindow" in out
    assert "unconverged, 0 s" in out


def test_exports(cli, tube, tmp_path):
    files = [
        word
        for name in ("screenshot", "vtu", "csv")
        for word in (f"--{name}", tmp_path / f"a.{name.replace('screenshot', 'png')}")
    ]
    for _ in range(2):  # our own files may be replaced
        assert cli("view", tube[0], *files, "--line", "0.001,0,0.001:0.001,0,0.329")[0] == 0
    assert pv.read(tmp_path / "a.vtu").n_cells == 4 * tube[1].cfd["cells"]
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text().splitlines()))
    assert float(rows[0]["temperature_K"]) > float(rows[-1]["temperature_K"]) + 5
    mean = 0.014 / 995 / (72 * 1.58e-3 * 1.4e-3)
    assert float(rows[100]["velocity_z_m_per_s"]) == pytest.approx(2.09 * mean, rel=0.15)  # the peak in a square duct
    (tmp_path / "a.png").write_text("mine")
    assert cli("view", tube[0], "--screenshot", tmp_path / "a.png")[0] == 2
    assert (tmp_path / "a.png").read_text() == "mine"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"field": "k"}, "It has: T, U, p"),
        ({"regions": ["air"]}, "coolant, metal"),
        ({"interface": True}, "vof"),
        ({"slices": ["w"]}, "z=0.25"),
    ],
)
def test_what_a_run_lacks_is_named(tube, options, words):
    with pytest.raises(InputError, match=words):
        view(tube[0], off_screen=True, **options)


def test_without_a_display_the_remedy_is_given(cli, tube, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    assert "--screenshot" in cli("view", tube[0])[2]


def page(cli, folder):
    assert cli("report", folder)[0] == 0
    text = (folder / "report.html").read_text()
    assert "<script" not in text
    assert text.count("src=") == text.count('src="data:image/png;base64,') > 0
    assert "tubes.wall" in text
    return text


def test_a_runs_report_holds_its_numbers_and_a_name_stays_text(cli, tube):
    folder, result = tube
    text = page(cli, folder)
    for words in (
        f"{result.cfd['outlet_temperature_K'] - 273.15:.2f} degC",
        "Energy imbalance",
        "Skewness",
        result.versions["openfoam"],
        "{{ 7*7 }}",
        "&lt;script&gt;",
    ):
        assert words in text
    assert text.count("<img") == 4 and 'alt="residuals"' in text
    dictionaries = [
        path for name in ("0", "system", "constant") for path in (folder / name).rglob("*") if path.is_file()
    ]
    assert not any(b"passwd" in path.read_bytes() for path in (*dictionaries, folder / "Allrun"))


def test_an_unsound_run_says_so_in_its_report(cli, port):
    text = page(cli, port)
    assert "Unconverged: not a sound result" in text and 'alt="residuals"' in text


def test_a_report_shows_every_pass_on_one_round_scale(cli, tmp_path, monkeypatch):
    from condenser_cfd.output import captures

    bars, save = [], captures.save_screenshot

    def watching(scene, path):
        (bar,) = scene.plotter.scalar_bars.values()
        bars.append(np.linspace(*bar.GetLookupTable().GetRange(), bar.GetNumberOfLabels()).tolist())
        save(scene, path)

    monkeypatch.setattr(captures, "save_screenshot", watching)
    result = run(enea(SMALL | {"tubes.passes": [20, 16]}), tmp_path, refine=0.5)
    page(cli, tmp_path)
    assert len(bars) == 4 and bars[0] == bars[1] and all(tick % 5 == 0 for tick in bars[0])
    assert bars[0][0] <= result.cfd.outlet_temperature_K - 273.15 and bars[0][-1] >= 43.27
    assert list(result.to_frame("passes")["pass"]) == [1, 2] and "CFD" in repr(result)


def test_reports_of_a_sweep_a_comparison_and_a_mesh_study(cli, tmp_path):
    (tmp_path / "points.csv").write_text("name,air.velocity\n=1+1,1\n<b>,2\n")
    cli("sweep", ENEA, "--points", tmp_path / "points.csv", "--out", tmp_path / "s")
    assert "&lt;b&gt;" in page(cli, tmp_path / "s")
    assert "\n'=1+1," in (tmp_path / "s" / "results.csv").read_text()
    cli("compare", ENEA, ROOT / "cases" / "enea-two-phase.csv", "--out", tmp_path / "c")
    assert "published CFD" in page(cli, tmp_path / "c")
    cli("converge", ENEA, *sets(SMALL), "--refine", 0.67, "--out", tmp_path / "m")
    assert "Extrapolated" in page(cli, tmp_path / "m")
    study = json.loads((path := tmp_path / "m" / "convergence.json").read_text())
    for convergence, verdict in (("flat", "converged"), ("divergent", "divergent")):
        quantities = {key: one | {"convergence": convergence} for key, one in study["quantities"].items()}
        path.write_text(json.dumps(study | {"quantities": quantities}))
        assert f'class="verdict {verdict}"' in page(cli, tmp_path / "m")
    assert cli("report", tmp_path)[0] == 2
