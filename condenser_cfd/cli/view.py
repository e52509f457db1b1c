"""look at a mesh or run in PyVista, or save pictures and samples of it"""

import argparse
from pathlib import Path

import condenser_cfd
from condenser_cfd.cli import common
from condenser_cfd.errors import InputError

_SCENE = ("field", "regions", "slices", "surface", "streamlines", "interface", "stretch")
_FILES = {"screenshot": ".png", "animation": ".gif", "vtu": ".vtu", "csv": ".csv"}


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folders", nargs="+", metavar="DIR", help="a mesh or run; two share one colour scale")
    add("--field", help="T, U, p, liquid or k")
    add("--region", dest="regions", action="append", default=[], help="coolant, metal or air; all by default")
    add("--slice", dest="slices", action="append", default=[], metavar="AXIS=SHARE", help="as in z=0.25; repeatable")
    add("--surface", action="store_true", help="show the outside, in place of a cut")
    add("--streamlines", action="store_true")
    add("--interface", action="store_true", help="where liquid meets vapour")
    add("--time", type=float, help="seconds, or a steady run's iteration; the nearest written, or the last")
    add(
        "--pass",
        dest="pass_number",
        type=int,
        metavar="N",
        help="of several; else all, or the first, as the model has it",
    )
    add("--no-mirror", dest="mirror", action="store_false", help="show only the part that was solved")
    add("--stretch", type=float, metavar="F", help="across the flow; 1 draws true proportions")
    add("--screenshot", metavar="FILE.png", help="save a picture, and open no window")
    add("--animation", metavar="FILE.gif", help="save a film of a vof run's written times")
    add("--vtu", metavar="FILE.vtu", help="save the fields for ParaView")
    add("--line", metavar="X,Y,Z:X,Y,Z", help="sample along this line, in metres; write --line=-0.01,... if negative")
    add("--csv", metavar="FILE.csv", help="where to save the samples of --line")


def _ends(text: str) -> list[list[float]]:
    try:
        ends = [[float(value) for value in end.split(",")] for end in text.split(":")]
    except ValueError:
        ends = []
    if [len(end) for end in ends] != [3, 3]:
        raise InputError(f"--line: {text!r} is not two points. Write it like 0,0,0:0,0,0.33.")
    return ends


def execute(arguments: argparse.Namespace) -> bool:
    from condenser_cfd.output import captures

    files = {name: Path(path) for name in _FILES if (path := getattr(arguments, name))}
    if bool(arguments.line) != ("csv" in files):
        raise InputError("--line, --csv: each needs the other. Give both.")
    for name, path in files.items():
        captures.check_target(path, _FILES[name])
    shared = {name: getattr(arguments, name) for name in ("time", "pass_number", "mirror")}
    if files.keys() & {"vtu", "csv"}:
        regions = condenser_cfd.read_fields(arguments.folders[0], **shared)
        if "csv" in files:
            start, end = _ends(arguments.line)
            captures.save_line(regions, start, end, files["csv"])
        if "vtu" in files:
            captures.save_vtu(regions, files["vtu"])
    if not files or files.keys() & {"screenshot", "animation"}:
        options = {name: getattr(arguments, name) for name in _SCENE}
        scene = condenser_cfd.view(*arguments.folders, off_screen=bool(files), **shared, **options)
        if "screenshot" in files:
            captures.save_screenshot(scene, files["screenshot"])
        if "animation" in files:
            captures.save_animation(scene, files["animation"])
        if not files:
            scene.plotter.show(title="condenser view")
        scene.plotter.close()
    common.print_files(arguments, list(files.values()))
    return True
