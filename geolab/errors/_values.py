"""Measured values as people hand them over, checked and made ready for arithmetic.

Plain numbers keep the unit they came in. Angles are worked in seconds of arc, as on paper,
and go back to the caller as angles.
"""

import math
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from typing import Any

import numpy as np

from geolab._base import Array
from geolab.angles import Angle, angle, arcsec
from geolab.exceptions import InputError

Quantity = float | Angle
CIRCLE = 1296000  # seconds of arc


def quantity(value: Any, what: str) -> Quantity:
    """One finite number or angle, from a number, an `Angle`, or the text of either."""
    if isinstance(value, Angle):
        return value
    try:
        number = float(
            value.replace(",", ".").replace("−", "-") if isinstance(value, str) else value
        )
    except (TypeError, ValueError):
        if not isinstance(value, str) or not value.strip():
            raise InputError(f"{what} is {value!r}; it must be one number or angle") from None
        try:
            return angle(value)
        except InputError as error:
            raise InputError(f"{what} is not a number, and {error}") from None
    if not math.isfinite(number):
        raise InputError(f"{what} is {number}; fill it in or leave that measurement out")
    return number


def is_list(values: Any) -> bool:
    """Whether `values` is an ordered collection, rather than one value."""
    ordered = isinstance(values, Iterable) and not isinstance(values, str | bytes | Mapping | Set)
    return ordered and getattr(values, "ndim", 1) > 0


def column(values: Any, what: str, least: int = 1) -> tuple[Array, bool]:
    """The values as floats, and whether they are angles (then the floats are seconds)."""
    if not is_list(values) or getattr(values, "ndim", 1) != 1:
        raise InputError(f"{what} must be a flat list, an array or one column of a table")
    items = [quantity(value, f"no. {i} of {what}") for i, value in enumerate(values, 1)]
    if len(items) < least:
        raise InputError(f"{what}: got {len(items)}, but at least {least} must be given")
    angular = [isinstance(item, Angle) for item in items]
    if any(angular) and not all(angular):
        i = angular.index(False)
        raise InputError(f"no. {i + 1} of {what}, {items[i]}, has no unit, but others are angles")
    return np.array([x.arcsec if isinstance(x, Angle) else x for x in items]), any(angular)


def positive(values: Any, size: int, what: str = "the weights") -> Array:
    """`size` positive numbers; all ones if `values` is None."""
    if values is None:
        return np.ones(size)
    numbers, angular = column(values, what)
    if angular:
        raise InputError(f"{what} must be plain numbers, not angles")
    if len(numbers) != size:
        raise InputError(
            f"{what} number {len(numbers)}, but there are {size} values; give one each"
        )
    if numbers.min() <= 0:
        raise InputError(f"no. {numbers.argmin() + 1} of {what} is {numbers.min():g}, not positive")
    return numbers


def differences(values: Array, origin: Array | float, angular: bool) -> Array:
    """values − origin on the decimal digits, so that long common leading digits cost nothing.

    Angles differ by the short way round the circle.

    >>> differences(np.array([1000000000000.4]), 1e12, False)
    array([0.4])
    """
    pairs = zip(values.tolist(), np.broadcast_to(origin, values.shape).tolist(), strict=True)
    exact = [Decimal(repr(a)) - Decimal(repr(b)) for a, b in pairs]
    return np.array([float(d.remainder_near(CIRCLE) if angular else d) for d in exact])


def restored(number: float, angular: bool) -> Any:
    """A working number as the caller expects it back: an `Angle` or a float."""
    return arcsec(number) if angular else float(number)


def restored_all(numbers: Iterable[float], angular: bool) -> Array:
    """Working numbers as an array of angles or of floats."""
    return np.array([restored(number, angular) for number in numbers])


def restored_mean(mean: float, values: Array, angular: bool) -> Any:
    """Like `restored`, but a mean of directions that lie astride 0° stays on their circle."""
    if angular and np.ptp(values) > CIRCLE / 2:
        return arcsec(mean).wrapped() if values.min() >= 0 else arcsec(mean).signed()
    return restored(mean, angular)


def significance(confidence: float) -> float:
    """The level q = 1 − β that goes with a confidence β."""
    if not 0.5 <= confidence < 1:
        raise InputError(f"confidence is {confidence}; give a probability near 1, such as 0.95")
    return 1 - confidence
