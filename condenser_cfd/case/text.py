"""The one place where a user's file is opened and decoded."""

import codecs
import io
import re
import warnings
import zipfile
from pathlib import Path

from condenser_cfd.errors import InputError

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Bytes that Windows code pages agree on: no-break space, degree, squared, cubed, micro and the middle dot.
_DOUBTFUL_BYTE = re.compile(rb"[^\x00-\x7f\xa0\xb0\xb2\xb3\xb5\xb7]")
_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def read_bytes(path: Path, max_megabytes: int) -> bytes:
    limit = max_megabytes * 1_000_000
    try:
        with path.open("rb") as stream:
            raw = stream.read(limit + 1)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Check the path; `condenser init DIR` writes examples."
        ) from None
    if len(raw) > limit:
        raise InputError(f"{path}: larger than the limit of {max_megabytes} MB. Check that this is the right file.")
    if raw.startswith(_OLD_EXCEL):
        raise InputError(f"{path}: is an old or encrypted Office file. Save it as .xlsx or CSV.")
    return raw


def decode(path: Path, raw: bytes) -> str:
    """The text, with Unix line ends."""
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), "utf-8")
    if encoding == "utf-8" and raw[:200].count(0) > len(raw[:200]) / 3:  # UTF-16 without its mark
        encoding = "utf-16-le" if raw[1:200:2].count(0) > raw[:200:2].count(0) else "utf-16-be"
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError:
        for number, line in enumerate(raw.splitlines(), 1):
            if encoding != "utf-8" or _DOUBTFUL_BYTE.search(re.sub(rb"#[^\"]*$", b"", line)):  # comments do not matter
                raise InputError(
                    f"{path}: line {number} is not UTF-8, so its letters are in doubt. Save it as UTF-8."
                ) from None
        text = raw.decode("latin-1")
    if "\0" in text:
        raise InputError(f"{path}: is not a text file. Save it as UTF-8 text.")
    return text.replace("\ufeff", "").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")


def is_workbook(raw: bytes) -> bool:
    return raw.startswith(_ZIP)


def sheets(path: Path, raw: bytes, max_megabytes: int) -> list[list[list[str]]]:
    """The cells of each visible sheet of an .xlsx file, as text."""
    import openpyxl

    try:
        if sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(raw)).infolist()) > 5 * max_megabytes * 1e6:
            raise InputError(
                f"{path}: unpacks to more than the limit of {5 * max_megabytes} MB. Save the table as CSV."
            )
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            values, formulas = (openpyxl.load_workbook(io.BytesIO(raw), data_only=only) for only in (True, False))
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(f"{path}: is not a readable .xlsx workbook. Save it again as .xlsx or CSV.") from None
    found = []
    for sheet in (sheet for sheet in values.worksheets if sheet.sheet_state == "visible"):
        for cell in (cell for row in formulas[sheet.title].iter_rows() for cell in row if cell.data_type == "f"):
            if sheet[cell.coordinate].value is None and sheet[cell.coordinate].data_type == "n":
                raise InputError(
                    f"{path}: the formula in {cell.coordinate} has no saved value. Open and save it in a spreadsheet."
                )
        found.append(
            [["" if value is None else str(value) for value in row] for row in sheet.iter_rows(values_only=True)]
        )
    return found
