"""The results that a user can name, as a target or as a column of measurements, with their units."""

import re
from collections.abc import Iterable

from condenser_cfd.case.values import BadValue, Quantity, suggestion

_TEMPERATURE = Quantity("K", 1.0, 2000.0, '"25 degC"')
_PRESSURE_DROP = Quantity("Pa", -1e8, 1e8, '"5 kPa"')
RESULTS = {
    "outlet_temperature_K": _TEMPERATURE,
    "outlet_quality": Quantity("", 0.0, 1.0, "0.2"),
    "subcooling_K": Quantity("delta_degC", 0.0, 1000.0, '"5 K"'),
    "heat_W": Quantity("W", -1e9, 1e9, '"2 kW"'),
    "pressure_drop_Pa": _PRESSURE_DROP,
    "tube_pressure_drop_Pa": _PRESSURE_DROP,
    "air_outlet_temperature_K": _TEMPERATURE,
    "air_pressure_drop_Pa": _PRESSURE_DROP,
    "air_conductance_W_per_K": Quantity("W/K", 0.0, 1e9, '"340 W/K"'),
    "charge_kg": Quantity("kg", 0.0, 1e6, '"200 g"'),
}
_UNIT = re.compile(r"_(K|W|Pa|kg|W_per_K|W_per_m2K)$")


def result_key(name: str, results: Iterable[str] = RESULTS) -> str:
    """The result that `name` means, in any letter case, with or without the unit at its end."""
    stems = {_UNIT.sub("", key): key for key in results}
    known = {key.lower(): key for key in results} | stems
    if name.strip().lower() not in known:
        raise BadValue(f"{name!r} is not a result.{suggestion(name, stems) or ' Use one of ' + ', '.join(stems) + '.'}")
    return known[name.strip().lower()]
