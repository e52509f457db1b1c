"""What the systems share: kinds of key, the form of a result, and saturation at a temperature."""

import math
from dataclasses import dataclass, field
from typing import Any

from condenser_cfd.case.schema import Document
from condenser_cfd.case.values import Quantity
from condenser_cfd.properties.fluid import Fluid, fluid
from condenser_cfd.properties.states import Saturation
from condenser_cfd.reduced.inlet import blaming

SIZE = Quantity("m", 1e-7, 1.0, '"2 mm"')
LENGTH = Quantity("m", 0.0, 1000.0, '"1.5 m"')
SOME_LENGTH = Quantity("m", 1e-3, 1000.0, '"1.5 m"')
TEMPERATURE = Quantity("K", 1.0, 2000.0, '"40 degC"')
HEAT = Quantity("W", 1e-3, 1e8, '"2 kW"')
FLOW = Quantity("kg/s", 1e-8, 1000.0, '"10 g/s"')
SHARE = Quantity("", 0.01, 1.0, "0.5")
ACCELERATION = Quantity("m/s**2", 0.0, 200.0, '"3.71 m/s2"')
SLOPE = Quantity("rad", -math.pi / 2 - 1e-9, math.pi / 2 + 1e-9, '"10 deg"')
CONDUCTIVITY = Quantity("W/m/K", 1e-3, 5000.0, '"200 W/m/K"')
Table = dict[str, list[Any]]


@dataclass(frozen=True, kw_only=True)
class SystemResult:
    """`values` are in SI, with their units in their keys. `limit` says what binds, if the duty cannot be met."""

    kind: str
    case: Document
    values: dict[str, Any]
    tables: dict[str, Table] = field(default_factory=dict)
    limit: str | None = None
    warnings: tuple[str, ...] = ()

    @property
    def status(self) -> str:
        return "limited" if self.limit else "converged"

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": 1,
            "kind": self.kind,
            "status": self.status,
            "limit": self.limit,
            **self.values,
            "assumed": list(self.case.assumed),
            "warnings": list(self.warnings),
            "tables": self.tables,
            "case": self.case.to_dict(),
        }


def open_fluid(case: Document, key: str, name: str) -> Fluid:
    with blaming(case, key):
        return fluid(name)


def saturated(case: Document, keys: str, medium: Fluid, temperature: float) -> tuple[float, Saturation]:
    """The bubble-point pressure at a temperature, and the two phases there."""
    with blaming(case, keys):
        pressure = medium.equation.bubble_pressure(temperature)
        return pressure, medium.equation.saturation(pressure)
