"""Satisfaction curves: the paper's S(t), which is what an arrival after t seconds is worth."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from numbers import Number
from typing import Any, TypeAlias, TypeGuard

import numpy as np
from numpy.typing import ArrayLike, NDArray

from abrp_geo import messages
from abrp_geo.errors import InputError

Floats: TypeAlias = NDArray[np.float64]
# A user's own S(t). It need not take arrays.
CurveFunction: TypeAlias = Callable[[Any], Any]
# The A and B of the straight line A − B·t.
Line: TypeAlias = tuple[float, float]

# A rise of less than this share of the first value is put down to rounding.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Curve:
    """Points that are joined by straight lines. It is level before the first and after the last."""

    seconds: tuple[float, ...]
    satisfaction: tuple[float, ...]

    def __call__(self, seconds: ArrayLike) -> Floats:
        """Return the satisfaction at each of these seconds."""
        return np.asarray(np.interp(seconds, self.seconds, self.satisfaction))  # type: ignore[arg-type]


def is_line(given: Any) -> TypeGuard[Line]:
    """Tell whether a user's `satisfaction` is two numbers, and not a table or a function."""
    is_list = np.iterable(given) and not isinstance(given, str | Mapping)
    return is_list and len(given) == 2 and all(isinstance(value, Number) for value in given)


def values_of(function: CurveFunction, seconds: Floats) -> Floats:
    """Return a function's value at each of the seconds. Refuse any that is no number.

    A formula such as 1 / (1 + exp(t)) overflows long after it has levelled out. From there on it
    is taken to stay at the lowest of its values.
    """
    values = None
    with suppress(TypeError, ValueError, AttributeError), np.errstate(all="ignore"):
        values = np.broadcast_to(np.asarray(function(seconds.copy()), np.float64), seconds.shape)
    if values is None:
        values = np.array([_value_of(function, second) for second in seconds.tolist()])
    if (overflows := values == -np.inf).any() and not overflows.all():
        values = np.where(overflows, values[~overflows].min(), values)
    if not (is_number := np.isfinite(values)).all():
        raise InputError(messages.curve_has_no_value(float(seconds[is_number.argmin()])))
    return values


def _value_of(function: CurveFunction, second: float) -> float:
    try:
        return float(function(second))
    except OverflowError:
        return -np.inf
    except (ArithmeticError, TypeError, ValueError):
        return np.nan


def falling_values_of(function: CurveFunction, seconds: Floats) -> Floats:
    """Return `values_of` for seconds in ascending order. Refuse a function that rises."""
    values = values_of(function, seconds)
    lowest = np.minimum.accumulate(values)
    if (rises := values - lowest > _ROUNDING * np.abs(values[:1])).any():
        raise InputError(messages.function_rises(float(seconds[rises.argmax()])))
    return lowest
