"""A sympy function of measured arguments: its value, its derivatives, and which are angles."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp
from sympy.functions.elementary.trigonometric import (
    InverseTrigonometricFunction,
    TrigonometricFunction,
)

from geolab._base import Array
from geolab.angles import Angle
from geolab.errors._values import Quantity, is_list, quantity
from geolab.exceptions import InputError, listed


@dataclass(frozen=True)
class Function:
    """One or several expressions, linearised at the measured values (metres and radians)."""

    names: list[sp.Symbol]
    expressions: list[sp.Expr]
    is_vector: bool
    angular: list[bool]
    values: dict[sp.Symbol, Quantity]
    sds: dict[sp.Symbol, float]
    partials: sp.Matrix
    y: Array
    J: Array

    @property
    def x(self) -> Array:
        return np.array([float(value) for value in self.values.values()])

    def at(self, samples: Array) -> Array:
        """The values at many points, one a row; NaN where there is none. Angles do not jump."""
        compiled = sp.lambdify(list(self.values), self.expressions)
        with np.errstate(all="ignore"):
            y = np.column_stack([np.broadcast_to(f, len(samples)) for f in compiled(*samples.T)])
            turns = np.round((y - self.y) / (2 * np.pi)) * self.angular
            return y - 2 * np.pi * turns


def linearise(function: Any, arguments: Mapping[Any, Any], angle: Any = None) -> Function:
    """Check a function and its arguments, each a value or (value, sd), and differentiate it."""
    is_vector = is_list(function) or isinstance(function, sp.MatrixBase)
    names, expressions = _expressions(list(function) if is_vector else [function])
    values, sds = _arguments(arguments)
    if missing := sp.Tuple(*expressions).free_symbols - set(values):
        twins = {str(s) for s in missing} & {str(s) for s in values}
        hint = "; two symbols share a name but differ in their assumptions" if twins else ""
        raise InputError(f"no value is given for {listed(sorted(map(str, missing)))}{hint}")
    angles = {s for s, value in values.items() if isinstance(value, Angle)}
    if bare := _used_as_angles(sp.Tuple(*expressions)) - angles:
        raise InputError(
            f"a bare number is given for the angle {listed(sorted(map(str, bare)))}; "
            "use text such as 36°30′, or gl.deg, gl.gon, gl.arcsec or gl.rad"
        )
    # Measurements are real; without being told so, sympy cannot differentiate |x|.
    real = {s: sp.Dummy(real=True) for s in values}
    partials = sp.Matrix(expressions).xreplace(real).jacobian(list(real.values()))
    partials = partials.xreplace({dummy: s for s, dummy in real.items()})
    y = np.array([_evaluate(f, values, "the function") for f in expressions])
    J = np.array([_evaluate(f, values, "the derivative") for f in partials]).reshape(len(y), -1)
    angular = [_is_angle(f, angles) for f in expressions] if angle is None else angle
    if is_list(angular) and len(angular) != len(y):
        raise InputError(f"angle= needs one True or False for each of the {len(y)} functions")
    angular = np.broadcast_to(angular, len(y)).astype(bool).tolist()
    return Function(names, expressions, is_vector, angular, values, sds, partials, y, J)


def error_of(given: Any, angular: bool, name: object) -> float:
    """An RMS error in metres or radians; it must be an angle just when its quantity is one."""
    sd = quantity(given, f"the error of {name}")
    if float(sd) < 0:
        raise InputError(f"the error of {name} is {sd}; an RMS error cannot be negative")
    if float(sd) and angular and not isinstance(sd, Angle):
        raise InputError(f"{name} is an angle, so its error needs a unit: gl.arcsec({sd:g})?")
    if isinstance(sd, Angle) and not angular:
        raise InputError(f"the error of {name} is an angle, but {name} itself is not given as one")
    return float(sd)


def _expressions(items: list[Any]) -> tuple[list[sp.Symbol], list[sp.Expr]]:
    names, expressions = [], []
    for i, item in enumerate(items or [None], 1):
        name = sp.Symbol("F" if len(items) == 1 else f"F_{i}")
        if isinstance(item, sp.Eq) and item.lhs.is_Symbol:
            name, item = item.args
        if not isinstance(item, sp.Expr):
            raise InputError(f"{item!r} is not a sympy expression; build one from sympy.symbols")
        names.append(name)
        expressions.append(item)
    return names, expressions


def _arguments(arguments: Mapping[Any, Any]) -> tuple[dict[Any, Quantity], dict[Any, float]]:
    if not isinstance(arguments, Mapping) or not arguments:
        raise InputError("give the arguments as a dictionary, like {S: (220, 0.10)}")
    values, sds = {}, {}
    for symbol, given in arguments.items():
        if not isinstance(symbol, sp.Symbol):
            raise InputError(f"the key {symbol!r} is not a sympy symbol; use the symbol itself")
        value, *sd = given if is_list(given) and len(given) == 2 else [given]
        values[symbol] = quantity(value, f"the value of {symbol}")
        if sd:
            sds[symbol] = error_of(sd[0], isinstance(values[symbol], Angle), symbol)
    return values, sds


def _evaluate(expression: sp.Expr, values: dict[Any, Quantity], what: str) -> float:
    # Exact numbers, so that cos 90° is 0 and tan 90° is caught.
    exact = {
        s: sp.sympify(x) if isinstance(x, Angle) else sp.Rational(repr(x))
        for s, x in values.items()
        if expression.has(s)
    }
    number = sp.N(sp.sympify(expression.xreplace(exact)), 20)
    if not (number.is_Number and number.is_finite):
        where = listed(f"{s} = {values[s]}" for s in exact)
        raise InputError(f"{what} {expression} has no finite real value at {where}")
    return float(number)


def _used_as_angles(expression: sp.Basic) -> set[sp.Symbol]:
    """Symbols that occur only as angles inside trigonometric functions."""
    calls = expression.atoms(TrigonometricFunction)
    inside = {s for f in calls for s in f.free_symbols if f.args[0].diff(s).is_Rational}
    return inside - expression.xreplace({f: sp.Dummy() for f in calls}).free_symbols


def _is_angle(expression: sp.Expr, angles: set[sp.Symbol]) -> bool:
    """Whether an expression is a sum or multiple of angles and inverse trigonometric functions."""
    if expression in angles or isinstance(expression, InverseTrigonometricFunction):
        return True
    parts = [part for part in expression.args if not part.is_number]
    if expression.is_Add:
        lengths = [p for p in parts if p.as_coeff_Mul()[1] in expression.free_symbols - angles]
        return not lengths and any(_is_angle(part, angles) for part in parts)
    if expression.is_Mul and any(part.is_number and part.has(sp.pi) for part in expression.args):
        return False  # the author is converting to degrees by hand
    if expression.is_Mul or isinstance(expression, sp.Mod | sp.Abs):
        return len(parts) == 1 and _is_angle(parts[0], angles)
    return False
