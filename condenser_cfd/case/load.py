"""Read a case, apply overrides, and report every problem at once."""

import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import MISSING, fields
from pathlib import Path
from typing import Any

from condenser_cfd.case import rules
from condenser_cfd.case.schema import FORMAT, OPTIONAL_SECTIONS, SECTIONS, Case
from condenser_cfd.case.text import decode, read_bytes
from condenser_cfd.case.values import VOLUME_FLOW, BadValue, Kind, suggestion
from condenser_cfd.errors import InputError

_FIELDS = {
    f"{section}.{entry.name}".lstrip("."): entry
    for section, layout in {"": Case, **SECTIONS}.items()
    for entry in fields(layout)
    if "kind" in entry.metadata
}
KINDS: dict[str, Kind] = {name: entry.metadata["kind"] for name, entry in _FIELDS.items()}
_FLOW = "coolant.mass_flow"
_ALTERNATIVES = {"material": "conductivity", "conductivity": "material"}


def load_case(
    source: str | os.PathLike[str] | Mapping[str, Any] | Case, overrides: Mapping[str, object] | None = None
) -> Case:
    """Read and validate a case from a TOML file, a mapping laid out like one, or another case.

    `overrides` maps dotted keys to values as the file would give them; None or "" unsets a key.
    """
    changes = {name.strip().lower(): value for name, value in (overrides or {}).items()}
    given = {name: value for name, value in changes.items() if value is not None and str(value) != ""}
    values: dict[str, Any] = {}
    written: dict[str, object] = {}
    if isinstance(source, Case):
        label, values = source.source, dict(_flatten(source.to_dict()))
        values.update({name: tuple(value) for name, value in values.items() if isinstance(value, list)})
    elif isinstance(source, Mapping):
        label, written = "case", dict(_flatten(source))
    else:
        label, written = (
            str(source),
            {"name": Path(source).stem if Path(source).stem.isprintable() else "case", **read_toml(Path(source))},
        )
    for name in changes:
        section, _, last = name.rpartition(".")
        alternative = _ALTERNATIVES.get(last) if name in given else None
        for replaced in (name, f"{section}.{alternative}"):
            values.pop(replaced, None)
            written.pop(replaced, None)

    volume_flow = _volume_flow(changes, written)
    found = list(_read_values(written, values))
    found += _read_values({n: v for n, v in changes.items() if n in given or n not in KINDS}, values)
    found += _missing({*values, *written, *given})
    assumed = values.get("assumed", ())
    found += [("assumed", f"{name} is not a key.{nearest_key(name)}") for name in assumed if name not in KINDS]
    if not found:
        values["assumed"] = tuple(name for name in assumed if name not in changes)
        case = _build(values, label)
        found = list(rules.problems(case))
        if volume_flow is not None and not found:
            return load_case(case, {_FLOW: volume_flow * _liquid_density(case)})
    if found:
        raise InputError("\n".join(f"{label}: {keys}: {problem}" for keys, problem in found))
    return case


def _volume_flow(changes: dict[str, object], written: dict[str, object]) -> float | None:
    """A flow given by volume, in m3/s. A stand-in takes its place until the density is known."""
    holder = changes if _FLOW in changes else written
    try:
        KINDS[_FLOW].read(holder.get(_FLOW))
    except BadValue:
        with suppress(BadValue):
            if re.search("[lLmM]", str(holder.get(_FLOW))):
                volume, holder[_FLOW] = VOLUME_FLOW.read(holder[_FLOW]), 1.0
                return volume
    return None


def _liquid_density(case: Case) -> float:
    from condenser_cfd.reduced.inlet import resolve_inlet  # the one upward import: a volume means nothing without it

    state = resolve_inlet(case).state
    if state.phase != "liquid" or state.bulk is None:
        raise case.error(
            _FLOW, "a volume of vapour is ambiguous: actual, standard, or as condensate. Give the flow by mass."
        )
    return state.bulk.density


def read_toml(path: Path) -> dict[str, object]:
    """A file's values by their dotted keys, in lower case."""
    try:
        pairs = list(_flatten(tomllib.loads(decode(path, read_bytes(path, max_megabytes=1)))))
    except (ValueError, RecursionError) as error:
        raise InputError(
            f'{path}: not valid TOML: {error}. A value with a unit needs quotes, as in length = "330 mm".'
        ) from None
    written = dict(pairs)
    if len(written) < len(pairs):
        names = [name for name, _ in pairs]
        twice = next(name for name in names if names.count(name) > 1)
        raise InputError(f"{path}: {twice}: given twice, in different letter case. Remove one.")
    return written


def _flatten(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in table.items():
        if isinstance(value, Mapping):
            yield from _flatten(value, f"{prefix}{name.lower()}.")
        else:
            yield f"{prefix}{name.lower()}", value


def _read_values(written: Mapping[str, object], values: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """Convert `written` into `values`, yielding the problems."""
    for name, value in sorted(written.items(), key=lambda item: item[0] != "format"):
        if name not in KINDS:
            yield name, f"unknown key.{nearest_key(name)}"
            continue
        try:
            values[name] = KINDS[name].read(value)
        except BadValue as error:
            yield name, str(error)
        if name == "format" and values.get(name, FORMAT) > FORMAT:
            yield name, f"this release reads formats up to {FORMAT}, not {value}. Upgrade condenser-cfd."
            return


def nearest_key(name: str) -> str:
    """A hint for an unknown key."""
    section, _, last = name.rpartition(".")
    siblings = [known for known in KINDS if known.rpartition(".")[0] == section]
    moved = [known for known in KINDS if known.rpartition(".")[2] == last]
    if moved:
        return suggestion(name, moved) or f" Did you mean {moved[0]}?"
    if section in SECTIONS:
        names = [known.rpartition(".")[2] for known in siblings]
        close = suggestion(last, names).replace("mean ", f"mean {section}.")
        return close or f" The keys of [{section}] are {', '.join(names)}."
    return suggestion(name, KINDS) or f" The sections are {', '.join(SECTIONS)}."


def _missing(given: set[str]) -> Iterator[tuple[str, str]]:
    present = {name.rpartition(".")[0] for name in given}
    for section in SECTIONS:
        if section in present or section not in OPTIONAL_SECTIONS:
            absent = [
                name
                for name, entry in _FIELDS.items()
                if name.rpartition(".")[0] == section and entry.default is MISSING and name not in given
            ]
            if absent:
                yield ", ".join(absent), f"missing. Add under [{section}]."


def _build(values: Mapping[str, Any], label: str) -> Case:
    grouped: dict[str, dict[str, Any]] = {}
    for name, value in values.items():
        section, _, last = name.rpartition(".")
        grouped.setdefault(section, {})[last] = value
    top = {"name": "case", **grouped.pop("")}
    return Case(**top, **{section: SECTIONS[section](**given) for section, given in grouped.items()}, source=label)
