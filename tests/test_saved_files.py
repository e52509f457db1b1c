"""Files as people and spreadsheets save them."""

import csv

import openpyxl
import pytest
from conftest import ENEA, M13, ROOT, enea

from condenser_cfd import InputError, compare, load_case, sweep

POINTS = ROOT / "cases" / "enea-two-phase.csv"


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16-le", "utf-16-be", "utf-32"])
def test_a_case_in_other_encodings_and_spellings(tmp_path, encoding):
    text = (
        ENEA.read_text().replace("degC", "°C").replace('"0.1 mm"', '"100 µm"').replace('"0.014 kg/s"', '"0,014 KG/S"')
    )
    path = tmp_path / ENEA.name
    path.write_bytes((text.replace("[fins]", "[Fins]").replace("per_row", "PER_ROW") + "# Jörg\n").encode(encoding))
    assert load_case(path) == enea()


def test_letters_that_depend_on_the_code_page_are_refused(tmp_path):
    (tmp_path / "a.toml").write_bytes('name = "Kühler"\n'.encode("cp1252") + ENEA.read_bytes())
    with pytest.raises(InputError, match="line 1 is not UTF-8"):
        load_case(tmp_path / "a.toml")


def test_a_flow_by_volume_uses_the_inlet_density(tmp_path):
    assert enea({"coolant.mass_flow": "6 l/min", "coolant.temperature": "80 degC"}).coolant.mass_flow == pytest.approx(
        0.09718, rel=1e-3
    )
    assert sweep(enea(), tmp_path, vary={"coolant.mass_flow": "3,6 l/min"}).columns[
        "coolant.mass_flow [kg/s]"
    ] == pytest.approx([0.04955, 0.0991], rel=1e-3)
    with pytest.raises(InputError, match="by mass"):
        enea(M13 | {"coolant.mass_flow": "6 l/min"})


def workbook(path, rows):
    book = openpyxl.Workbook()
    book.active.append(["About this test"])
    sheet = book.create_sheet()
    for row in (["Rig 2"], [], *rows):
        sheet.append([None, *row])
    book.save(path)
    return path


def test_a_workbook_reads_as_its_csv(cli, tmp_path):
    header, *rows = csv.reader(POINTS.read_text().splitlines())
    path = workbook(
        tmp_path / "a.xlsx", [header, *([*row[:2], *(float(x) if x else None for x in row[2:])] for row in rows)]
    )
    assert compare(enea(), path).scores == compare(enea(), POINTS).scores
    path = workbook(tmp_path / "b.xlsx", [["Cells", "Value"], [18000, 6.063], [8000, 5.972], [4500, 5.863]])
    assert cli("gci", path, "--dimensions", 2, "--json")[1]["extrapolated"] == pytest.approx(6.1685, abs=1e-4)


def test_a_formula_without_a_value_is_not_a_blank(tmp_path):
    with pytest.raises(InputError, match="formula in B4"):
        compare(enea(), workbook(tmp_path / "a.xlsx", [["air.velocity", "measured.heat"], ["=1+2", 1400]]))


@pytest.mark.parametrize(
    ("content", "words"),
    [(b"PK\x03\x04cut", "not a readable"), (b"0" * 20_000_001, "limit of 20 MB")],
    ids=["cut", "huge"],
)
def test_unreadable_tables(tmp_path, content, words):
    (tmp_path / "a.xlsx").write_bytes(content)
    with pytest.raises(InputError, match=words):
        compare(enea(), tmp_path / "a.xlsx")
