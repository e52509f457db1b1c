"""An interpolation table that builds itself where it is used.

The plane is cut into unit tiles, each holding a Chebyshev polynomial. A tile whose last coefficients exceed the
tolerance is quartered; where even small tiles fail (a kink, the edge of the valid range) the function itself is
called. Tiles lie on a fixed grid, so a value never depends on what was looked up before.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

_ORDER = 6
_LEVELS = 5
_NODES = -np.cos(np.pi * np.arange(_ORDER) / (_ORDER - 1))  # end points included, so that neighbours join
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(_NODES, _ORDER - 1))
_TO_POWERS = np.linalg.inv(np.vander(_NODES, increasing=True))


def _powers(x: float) -> tuple[float, ...]:
    square = x * x
    return 1.0, x, square, square * x, square * square, square * square * x


class Table:
    """A vector function of one or two coordinates. Column i is kept within absolute[i] + relative[i] * |value|."""

    def __init__(
        self, function: Callable[..., Sequence[float]], absolute: Sequence[float], relative: Sequence[float]
    ) -> None:
        self._function = function
        self._absolute, self._relative = np.array(absolute), np.array(relative)
        self._tiles: dict[tuple[int, ...], NDArray[np.float64] | None] = {}

    def __call__(self, x: float, y: float | None = None) -> Sequence[float]:
        scale = 1
        for _ in range(_LEVELS):
            i = math.floor(x * scale)
            key = (scale, i) if y is None else (scale, i, math.floor(y * scale))
            if key not in self._tiles:
                self._tiles[key] = self._build(*key)
            tile = self._tiles[key]
            if tile is not None:
                if y is not None:
                    tile = tile.dot(_powers(2 * (y * scale - key[-1]) - 1))
                values: list[float] = tile.dot(_powers(2 * (x * scale - i) - 1)).tolist()
                return values
            scale *= 2
        return self._function(x) if y is None else self._function(x, y)

    def _build(self, scale: int, *corner: int) -> NDArray[np.float64] | None:
        axes = [((index + (_NODES + 1) / 2) / scale).tolist() for index in corner]
        shape = (_ORDER,) * len(corner)
        values = np.empty((len(self._absolute), *shape))
        try:
            for node in np.ndindex(shape):
                values[:, *node] = self._function(*(axis[k] for axis, k in zip(axes, node, strict=True)))
        except ValueError:
            return None
        flat = values.reshape(len(values), -1)
        wanted = ~np.isnan(flat).all(axis=1)  # a column that is NaN throughout stays so
        tolerance = self._absolute + self._relative * np.abs(flat).min(axis=1)
        powers = values
        for axis in range(1, values.ndim):
            last = np.tensordot(values, _TO_CHEBYSHEV[-1], axes=(axis, 0))
            if not (np.abs(last).reshape(len(values), -1).max(axis=1) <= tolerance)[wanted].all():
                return None
            powers = np.moveaxis(np.tensordot(powers, _TO_POWERS, axes=(axis, 1)), -1, axis)
        return np.ascontiguousarray(powers)
