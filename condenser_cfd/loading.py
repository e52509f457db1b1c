"""Load a condenser's case, with what `case/` cannot derive, as it needs the fluids' properties."""

from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import Any

from condenser_cfd.case import Case
from condenser_cfd.case.load import AIR_SIDE, CONDENSER, KINDS, refuse_systems
from condenser_cfd.case.reader import Source, as_written
from condenser_cfd.case.rules import air_problems
from condenser_cfd.case.schema import AIR_FLOWS, PRESSURES, AirSide, Document
from condenser_cfd.case.values import BadValue
from condenser_cfd.errors import InputError, StateError
from condenser_cfd.options import setting
from condenser_cfd.reduced.fan import working_speed
from condenser_cfd.reduced.inlet import inlet_air, inlet_of, inlet_values
from condenser_cfd.reduced.receiver import first_guess

PRESSURE_KEYS = [f"coolant.{name}" for name in PRESSURES]
_FLOW, _VOLUME, _COUNT, _PASSES = "coolant.mass_flow", "coolant.volume_flow", "tubes.count", "tubes.passes"
_NO_COOLANT = {name: None for name in KINDS if name.startswith(("coolant.", "receiver."))}


def load_case(source: Source, overrides: Mapping[str, object] | None = None) -> Case:
    """Read and validate a case from a TOML file, a mapping laid out like one, or another case.

    `overrides` maps dotted keys to values as the file would give them; None or "" unsets a key.
    """
    changes = {name.strip().lower(): value for name, value in ({} if overrides is None else overrides).items()}
    given_twice = False
    if isinstance(source, AirSide):
        changes = {"coolant.fluid": None} | changes  # so that the section is checked
    elif not isinstance(source, Document):
        place, own = as_written(source)
        refuse_systems(place, own)
        given_twice = not isinstance(source, Mapping) and {_FLOW, _VOLUME} <= own.keys()  # as a saved case is
    case = _with_air_speed(CONDENSER.load(source, changes))
    if case.air.source == "corrected":
        reference_case(case)
    if case.receiver is None:
        case = case.deriving(inlet_values(case, case.coolant, case.air.pressure))
    elif any(map(case.gives, PRESSURE_KEYS)):
        with suppress(StateError):  # it is only a first guess
            case = case.deriving(inlet_values(case, case.coolant, case.air.pressure))
    if case.coolant.volume_flow is None:
        return case
    if given_twice:
        raise case.error(f"{_FLOW}, {_VOLUME}", "these say the same thing. Keep one.")
    return replace(case, coolant=replace(case.coolant, mass_flow=case.coolant.volume_flow * liquid_density(case)))


def load_air_side(source: Source, overrides: Mapping[str, object] | None = None) -> Case:
    """The whole case, or else what is left without its coolant. Any other fault, and an unknown key, is refused."""
    if isinstance(source, AirSide) and not overrides:
        return source
    try:
        return load_case(source, overrides)
    except InputError as error:
        fault = error
    place, own = as_written(source)
    refuse_systems(place, own)
    changes = {name.strip().lower(): value for name, value in (overrides or {}).items()}
    case = _with_air_speed(AIR_SIDE.load(source, changes | _NO_COOLANT))
    if case.air.source == "corrected":
        reference_case(case)
    assert isinstance(case, AirSide)
    if not coolant_keys([*own, *changes]):
        return case
    return replace(case, fault=" ".join(line.removeprefix(f"{place}: ") for line in str(fault).splitlines()))


def coolant_keys(keys: Iterable[str]) -> list[str]:
    """Those of `keys` that an `AirSide` lacks."""
    return [key for key in keys if key in _NO_COOLANT]


def load_saved(values: Mapping[str, Any]) -> Case:
    """From a run's or a sweep's record."""
    return load_case(values) if "coolant" in values else load_air_side(values)


def as_case(source: Source) -> Case:
    return source if isinstance(source, Case) and not isinstance(source, AirSide) else load_case(source)


def reference_case(case: Case) -> Case:
    """With its [reference_fin] in place of its fins, in air at the same speed."""
    given = {f"fins.{name}": value for name, value in vars(case.reference_fin).items() if value is not None}
    changes = given | {"air.velocity": case.air.velocity, "air.source": "correlation"}
    return varied(case.relabelled(f"{case.source}, with [reference_fin] as its [fins]"), changes)


def liquid_density(case: Case) -> float:
    """At the inlet, for a flow that is given by volume."""
    state = inlet_of(case, first_guess(case).coolant).state
    if state.phase != "liquid":
        raise case.error(
            _FLOW, "a volume of vapour is ambiguous: actual, standard, or as liquid. Give the flow by mass.", StateError
        )
    return state.single.density


def varied(case: Case, changes: Mapping[str, object]) -> Case:
    """As `load_case`, but a new count of tubes keeps the proportions of the passes."""
    load = load_air_side if isinstance(case, AirSide) else load_case
    if changes.get(_COUNT) and _PASSES not in changes and case.tubes.passes:
        with suppress(BadValue):  # loading will say so
            count, sizes = KINDS[_COUNT].read(changes[_COUNT]), case.tubes.passes
            ends = [round(count * sum(sizes[:n]) / case.tubes.count) for n in range(len(sizes) + 1)]
            scaled = load(case, {**changes, _PASSES: [end - start for start, end in pairwise(ends)]})
            return replace(scaled, assumed=(*scaled.assumed, _PASSES)) if _PASSES in case.assumed else scaled
    return load(case, changes)


def study_cautions(case: Case, keys: Collection[str]) -> list[str]:
    """For a study that varies these keys."""
    cautions = []
    if "tubes.length" in keys and case.gives("fins.per_row") and not {"fins.per_row", "fins.pitch"} & {*keys}:
        cautions.append(
            f"fins.per_row stays at {case.fins.per_row} as tubes.length varies, so the fin pitch changes too. "
            f"To keep it, give fins.pitch, as with {setting('fins.pitch', f'{case.fin_pitch * 1e3:.4g}mm')}."
        )
    for key in sorted(keys):
        if case.receiver and key in PRESSURE_KEYS:
            cautions.append(f"The receiver sets the pressure, so {key} is only a first guess, and changes nothing.")
        if key in ("fins.end_flat", "fins.turn_flat") and not case.air.from_cfd:
            cautions.append(f"{key} changes only the fin model's results, as the correlation does not know it.")
        if case.gives("fan.flow") and key.removeprefix("air.") in AIR_FLOWS:
            cautions.append(f"The fan's curve is left out, as {key} sets the air's flow.")
    return cautions


def _with_air_speed(case: Case) -> Case:
    if case.gives("air.velocity"):
        return case
    if case.gives("fan.flow"):
        speed = working_speed(case)
    else:
        volume = case.air.flow if case.air.mass_flow is None else case.air.mass_flow / inlet_air(case).density
        speed = (volume or 0.0) / case.face_area
    case = case.deriving({"air.velocity": speed})
    for keys, problem in air_problems(case):
        raise case.error(keys, problem)
    return case
