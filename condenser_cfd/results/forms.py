"""A result's short text, its HTML and its data frame, for a prompt or a notebook."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from html import escape
from itertools import islice
from typing import Any, NamedTuple

from condenser_cfd.errors import InputError, ToolError
from condenser_cfd.options import option
from condenser_cfd.results.exhibits import Columns, Table
from condenser_cfd.results.quantities import quantity
from condenser_cfd.results.records import Record

MOST_ROWS, _MOST_NOTES = 16, 5


class Brief(NamedTuple):
    title: str
    table: Table
    notes: Sequence[str] = ()


class Displayed(ABC):
    """By default it shows the single values of `to_dict`. A dataclass needs `repr=False`."""

    @abstractmethod
    def to_dict(self) -> dict[str, Any]: ...

    def _brief(self) -> Brief:
        values = self.to_dict()
        return Brief(type(self).__name__, labelled(singles(values)), values.get("warnings", ()))

    def _tables(self) -> Mapping[str, Columns]:
        """The first is the usual one."""
        return {"result": by_column([singles(self.to_dict())])}

    def to_frame(self, table: str | None = None) -> Any:
        """A pandas data frame, in SI. Some results have further tables, such as a rating's "passes"."""
        tables = self._tables()
        if table is not None and table not in tables:
            raise InputError(f"{option('table')}: this result has no {table!r}. Choose from {', '.join(tables)}.")
        return frame(tables[table or next(iter(tables))])

    def __repr__(self) -> str:
        title, (header, rows), notes = self._brief()
        lines = [*([header] if any(header) else []), *rows]
        widths = [max(map(len, cells)) for cells in zip(*lines, strict=True)]
        aligned = ("  ".join(map(str.ljust, cells, widths)).rstrip() for cells in lines)
        return "\n  ".join([title, *aligned, *_few(notes)])

    def _repr_html_(self) -> str:
        def row(tag: str, cells: Sequence[str]) -> str:
            return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

        title, (header, rows), notes = self._brief()
        body = (row("th", header) if any(header) else "") + "".join(row("td", cells) for cells in rows)
        remarks = "".join(f"<p>{escape(note)}</p>" for note in _few(notes))
        return f'<div class="tex2jax_ignore"><b>{escape(title)}</b><table>{body}</table>{remarks}</div>'


class Profile(Displayed, dict[str, list[float | None]]):
    """Columns by name."""

    def to_dict(self) -> dict[str, Any]:
        return dict(self)

    def _tables(self) -> Mapping[str, Columns]:
        return {"profile": self}

    def _brief(self) -> Brief:
        return Brief(f"Profile of {len(next(iter(self.values())))} places", first_rows(self))


def _few(notes: Sequence[str]) -> list[str]:
    more = len(notes) - _MOST_NOTES
    return [*notes[:_MOST_NOTES], *([f"There are {more} more warnings."] if more > 0 else [])]


def frame(columns: Columns) -> Any:
    try:
        import pandas
    except ImportError:
        raise ToolError("to_frame needs pandas. Install it with `pip install pandas`, or use to_dict.") from None
    return pandas.DataFrame({name: list(values) for name, values in columns.items()})


def singles(values: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Those that fit in a cell; the warnings become one text."""
    hidden = ("format", *(values.unused_keys if isinstance(values, Record) else ()))
    return {
        f"{prefix}{key}": " ".join(value) if key == "warnings" else value
        for key, value in values.items()
        if key == "warnings" or (key not in hidden and not isinstance(value, list | tuple | dict))
    }


def by_column(rows: Sequence[Mapping[str, Any]]) -> dict[str, list[Any]]:
    return {key: [row.get(key) for row in rows] for key in dict.fromkeys(key for row in rows for key in row)}


def labelled(values: Mapping[str, Any]) -> Table:
    shown = ((quantity(key), value) for key, value in values.items() if value is not None and key != "warnings")
    return Table(("", ""), [(declared.label, declared.text(value)) for declared, value in shown])


def first_rows(columns: Columns) -> Table:
    """Under their keys, in SI."""

    def cell(value: Any) -> str:
        return "-" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)

    rows = [[cell(value) for value in row] for row in islice(zip(*columns.values(), strict=True), MOST_ROWS + 1)]
    return Table(list(columns), rows if len(rows) <= MOST_ROWS else [*rows[:MOST_ROWS], ["..."] * len(columns)])
