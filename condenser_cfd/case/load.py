"""Read a condenser's case."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from condenser_cfd.case import rules
from condenser_cfd.case.reader import Reader, Source, as_written
from condenser_cfd.case.schema import Case, Document
from condenser_cfd.case.values import VOLUME_FLOW, BadValue
from condenser_cfd.errors import InputError

CONDENSER = Reader(Case, rules.problems)
KINDS = CONDENSER.kinds
_FLOW = "coolant.mass_flow"


def _refuse_systems(place: str, written: Mapping[str, object]) -> None:
    sections = {name.partition(".")[0] for name in written}
    for section, command in (("channel", "boil"), ("loop", "loop"), ("pipe", "heatpipe")):
        if section in sections and "tubes" not in sections:
            raise InputError(f"{place}: with [{section}], this is no condenser. Use `condenser {command}`.")


def load_case(source: Source, overrides: Mapping[str, object] | None = None) -> Case:
    """Read and validate a case from a TOML file, a mapping laid out like one, or another case.

    `overrides` maps dotted keys to values as the file would give them; None or "" unsets a key.
    """
    changes = {name.strip().lower(): value for name, value in (overrides or {}).items()}
    written = changes
    if not isinstance(source, Document):
        place, own = as_written(source)
        _refuse_systems(place, own)
        written = own | changes
    volume = None
    if re.search("[lLmM]", str(written.get(_FLOW))):
        with suppress(BadValue):
            volume = VOLUME_FLOW.read(written[_FLOW])
    if volume is None:
        return CONDENSER.load(source, changes)
    from condenser_cfd.reduced.inlet import resolve_inlet  # the one upward import: a volume needs a density

    case = CONDENSER.load(source, changes | {_FLOW: 1.0})
    state = resolve_inlet(case).state
    if state.phase != "liquid" or state.bulk is None:
        raise case.error(
            _FLOW, "a volume of vapour is ambiguous: actual, standard, or as liquid. Give the flow by mass."
        )
    return replace(case, coolant=replace(case.coolant, mass_flow=volume * state.bulk.density))
