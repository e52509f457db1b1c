"""Typed results that are also their own JSON objects, and the way back from a saved one."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Any, TypeVar, Union, get_args, get_origin, get_type_hints

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True, eq=False)
class Record(dict[str, Any]):
    """Read a field as an attribute, or by its key. Subclasses repeat the decorator."""

    def __post_init__(self) -> None:
        self.update(self.by_key())

    def by_key(self) -> dict[str, Any]:
        return {entry.name: getattr(self, entry.name) for entry in fields(self)}

    @property
    def unused_keys(self) -> Sequence[str]:
        """The keys that have no meaning here. They are saved for the programs that expect them, and never shown."""
        return ()


def restored(layout: type[T], saved: Mapping[str, Any], **parts: Any) -> T:
    """A dataclass from its JSON object, with `parts` in place of the saved ones. Keys that are no fields are ignored.

    Raises TypeError if a field that it needs is missing or null.
    """
    kind: type = layout
    hints = _hints(kind)
    kept = {name: _value(hints[name], value) for name, value in dict(saved).items() if name in hints.keys() - parts}
    if empty := [name for name, value in kept.items() if value is None and NoneType not in get_args(hints[name])]:
        raise TypeError(f"{empty[0]} has no value")
    return layout(**kept, **parts)


@cache
def _hints(layout: type) -> dict[str, Any]:
    hints = get_type_hints(layout)
    return {entry.name: hints[entry.name] for entry in fields(layout)}


def _value(hint: Any, saved: Any) -> Any:
    container, arguments = get_origin(hint), get_args(hint)
    if saved is None:
        return None
    if container in (UnionType, Union):
        return _value(next(choice for choice in arguments if choice is not NoneType), saved)
    if container in (list, tuple):
        return container(_value(arguments[0], item) for item in saved)
    if isinstance(hint, type) and issubclass(hint, tuple):  # a named one
        return hint(*saved)
    if container is dict:
        return {key: _value(arguments[1], item) for key, item in dict(saved).items()}
    return restored(hint, saved) if isinstance(hint, type) and is_dataclass(hint) else saved


def unsound(doubts: Iterable[str]) -> str:
    """The first warning of a result that is not fit to use."""
    return f"Not converged, so do not use these numbers: {'; '.join(doubts)}."
