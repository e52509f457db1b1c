"""CSV files that a spreadsheet opens without running anything."""

import csv
import io
from collections.abc import Mapping, Sequence
from pathlib import Path

from condenser_cfd.files import write_text


def _cell(value: object) -> object:
    if isinstance(value, str) and value.lstrip()[:1] in ("=", "+", "-", "@"):
        return f"'{value}"
    return f"{value:.10g}" if isinstance(value, float) else value


def write_csv(path: Path, columns: Mapping[str, Sequence[object]]) -> None:
    text = io.StringIO()
    rows = (columns, *zip(*columns.values(), strict=True))
    csv.writer(text, lineterminator="\n").writerows([_cell(value) for value in row] for row in rows)
    write_text(path, text.getvalue())
