"""The propagation of errors and of weights through any function (§1.7, 1.9.3, 3.5)."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import sympy as sp

from geolab._base import Array, Displayed
from geolab.angles import Angle
from geolab.errors._function import Function, linearise
from geolab.errors._values import positive, quantity
from geolab.exceptions import GeolabWarning, InputError, listed


@dataclass(frozen=True)
class Simulation(Displayed):
    """The function at randomly disturbed arguments, beside what the linear law predicts."""

    mean: Any
    sd: Any
    samples: Array
    """The function's values in metres or radians, a row for each trial where it has a value."""
    arguments: Array
    """The arguments of those trials."""
    undefined: int
    """How many trials fell where the function has no value."""
    linear: "Propagation"


@dataclass(frozen=True)
class Propagation(Displayed):
    """A function's value and accuracy. For a vector of functions, the fields hold arrays."""

    value: Any
    sd: Any
    """The RMS error; None if only weights were given, without `mu`."""
    inverse_weight: Any
    """1/P = m²/μ², with μ = 1 unless `mu` was given."""
    covariance: Array | None
    """K = J·Kₓ·Jᵀ, in metres and radians."""
    cofactors: Array
    """Q = K/μ²."""
    warnings: tuple[str, ...]
    _function: Function
    _Q: Array
    _mu: Any
    _weighted: bool

    @property
    def jacobian(self) -> Array:
        """The partial derivatives as numbers: a row per function, a column per argument."""
        return self._function.J

    @property
    def partials(self) -> sp.Matrix:
        """The partial derivatives as formulas, laid out like `jacobian`."""
        return self._function.partials

    @property
    def shares(self) -> Any:
        """Each argument's fraction of the variance, and that of "correlation" if there is any."""
        f, variance = self._function, np.diag(self.cofactors)
        terms = pd.DataFrame(f.J**2 * np.diag(self._Q), map(str, f.names), map(str, f.values))
        if np.triu(self._Q, 1).any():
            terms["correlation"] = variance - terms.sum(axis=1)
        shares = terms.div(np.where(variance > 0, variance, np.nan), axis=0)
        return shares if f.is_vector else shares.iloc[0]

    def simulate(self, n: int = 100_000, *, seed: int = 0) -> Simulation:
        """Draw `n` sets of normally distributed arguments and put each through the function."""
        if self._mu is None:
            raise InputError("weights alone do not say how large the errors are; give mu as well")
        if n < 2:
            raise InputError(f"a simulation needs at least 2 trials, not {n}")
        f = self._function
        x = f.x + _noise(float(self._mu) ** 2 * self._Q, int(n), seed)
        y = f.at(x)
        good = np.isfinite(y).all(axis=1)
        x, y = x[good], y[good]
        mean, sd = _results(f, y.mean(axis=0)), _results(f, y.std(axis=0, ddof=1))
        return Simulation(mean, sd, y if f.is_vector else y[:, 0], x, int((~good).sum()), self)


def propagate(
    function: Any,
    arguments: Mapping[Any, Any],
    *,
    correlation: Any = None,
    covariance: Any = None,
    weights: Mapping[Any, float] | None = None,
    mu: Any = None,
    angle: Any = None,
) -> Propagation:
    """Propagate errors through a sympy expression, or a list of them, to first order.

    `arguments` maps each symbol to (value, RMS error), or to a value alone if it is exact or
    its accuracy comes from `covariance` (a matrix in the order of the arguments, in metres and
    radians) or from `weights` ({symbol: weight}, with `mu` the error of unit weight, if known).
    `correlation` is {(a, b): coefficient} or a matrix. ``Eq(name, expression)`` names a function.
    Sums of angles and inverse trigonometric functions come back as angles; `angle` overrules that.

    >>> from geolab.angles import arcsec, deg
    >>> S, a = sp.symbols("S alpha")
    >>> dx = propagate(S * sp.cos(a), {S: (220, 0.10), a: (deg(36.5), arcsec(15))})
    >>> print(f"{dx.value:.3f} ± {dx.sd:.3f}, {dx.shares['S']:.0%} from S")
    176.849 ± 0.081, 99% from S
    """
    f = linearise(function, arguments, angle)
    if mu is None:
        mu = 1.0 if weights is None else None
    elif float(mu := quantity(mu, "mu")) <= 0:
        raise InputError(f"mu is {mu}; the error of unit weight must be positive")
    Q = _cofactors(f, correlation, covariance, weights, mu)
    Q_y = f.J @ Q @ f.J.T
    inverse_weight = np.maximum(np.diag(Q_y), 0)
    scale = None if mu is None else float(mu)
    doubts = () if scale is None else _doubts(f, scale**2 * Q)
    for doubt in doubts:
        warnings.warn(doubt, GeolabWarning, stacklevel=2)
    return Propagation(
        value=_results(f, f.y),
        sd=None if scale is None else _results(f, scale * np.sqrt(inverse_weight)),
        inverse_weight=inverse_weight if f.is_vector else float(inverse_weight[0]),
        covariance=None if scale is None else scale**2 * Q_y,
        cofactors=Q_y,
        warnings=doubts,
        _function=f,
        _Q=Q,
        _mu=mu,
        _weighted=weights is not None,
    )


def _results(f: Function, numbers: Array) -> Any:
    items = [Angle(y) if a else float(y) for y, a in zip(numbers, f.angular, strict=True)]
    return np.array(items) if f.is_vector else items[0]


def _cofactors(f: Function, correlation: Any, covariance: Any, weights: Any, mu: Any) -> Array:
    """The arguments' cofactor matrix, from whichever description of accuracy was given."""
    symbols = list(f.values)
    if bool(f.sds) + (covariance is not None) + (weights is not None) != 1:
        raise InputError(
            "state the accuracy in exactly one way: as (value, error) pairs, "
            "or as plain values with covariance= or with weights="
        )
    if covariance is not None:
        if correlation is not None:
            raise InputError("a covariance matrix already holds the correlation; give only one")
        return _covariance(covariance, symbols) / float(mu) ** 2
    if weights is None:
        roots = {s: sd / float(mu) for s, sd in f.sds.items()}
    else:
        if not isinstance(weights, Mapping) or not set(weights) <= set(symbols):
            raise InputError(f"give weights as {{symbol: weight}}, for any of {listed(symbols)}")
        all_angles = all(isinstance(f.values[s], Angle) for s in weights)
        if all_angles and isinstance(mu, float):
            raise InputError(
                f"the weights are those of angles, so mu needs a unit: gl.arcsec({mu})?"
            )
        p = positive(list(weights.values()), len(weights))
        roots = dict(zip(weights, p**-0.5, strict=True))
    root = np.array([roots.get(s, 0.0) for s in symbols])
    return _correlation(correlation, symbols) * np.outer(root, root)


def _symmetric(given: Any, symbols: list[sp.Symbol], what: str) -> Array:
    n = len(symbols)
    try:
        matrix = np.array(given, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"the {what} matrix must be a square table of numbers") from None
    if matrix.shape != (n, n):
        raise InputError(
            f"the {what} matrix must be {n}×{n}, for {listed(symbols)}: {matrix.shape}"
        )
    if not np.isfinite(matrix).all():
        raise InputError(f"the {what} matrix holds NaN or infinity; fill in every entry")
    size = np.sqrt(abs(np.outer(np.diag(matrix), np.diag(matrix))))
    if (abs(matrix - matrix.T) > 1e-9 * size).any():
        raise InputError(f"the {what} matrix is not symmetric; fill in both triangles alike")
    return matrix


def _covariance(given: Any, symbols: list[sp.Symbol]) -> Array:
    K = _symmetric(given, symbols, "covariance")
    variances = np.diag(K)
    if variances.min() < 0:
        raise InputError(f"the variance of {symbols[variances.argmin()]} is negative")
    inexact = K.any(axis=0)
    root = np.sqrt(variances[inexact])
    scaled = K[np.ix_(inexact, inexact)] / np.outer(root, root) if root.all() else -np.eye(1)
    if (np.linalg.eigvalsh(scaled) < 1e-14).any():
        raise InputError(
            "the covariance matrix is not positive definite: a covariance is too large for its "
            "variances, or one argument is an exact function of the others and should be left out"
        )
    return K


def _correlation(given: Any, symbols: list[sp.Symbol]) -> Array:
    r = np.eye(len(symbols))
    if isinstance(given, Mapping):
        for pair, coefficient in given.items():
            if not isinstance(pair, tuple) or len(pair) != 2 or len(set(pair) & set(symbols)) != 2:
                raise InputError(f"the correlation key {pair} must pair two of {listed(symbols)}")
            i, j = map(symbols.index, pair)
            r[i, j] = r[j, i] = float(quantity(coefficient, f"the correlation of {listed(pair)}"))
    elif given is not None:
        r = _symmetric(given, symbols, "correlation")
    if abs(r).max() > 1 + 1e-12 or not np.allclose(np.diag(r), 1):
        raise InputError("correlation coefficients lie between −1 and 1, with 1 on the diagonal")
    if np.linalg.eigvalsh(r).min() < -1e-12:
        raise InputError("these correlations contradict one another (not positive definite)")
    return r


def _noise(K: Array, n: int, seed: int) -> Array:
    # Scaled to correlations first, since variances in m² and rad² lie many orders apart.
    sd = np.sqrt(np.diag(K))
    unit = np.where(sd > 0, sd, 1)
    values, vectors = np.linalg.eigh(K / np.outer(unit, unit))
    root = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
    return np.random.default_rng(seed).standard_normal((n, len(K))) @ root * sd


def _doubts(f: Function, K: Array) -> tuple[str, ...]:
    """Say where the tangent is a poor stand-in for the function over the spread of the errors."""
    dx = _noise(K, 2000, seed=0)
    tangent = dx @ f.J.T
    try:
        gap = f.at(f.x + dx) - f.y - tangent
    except (NameError, TypeError, NotImplementedError):
        return ()  # sympy knows functions that numpy does not; the linear result still stands
    rounding = 1e-13 * (1 + abs(f.y) + abs(f.J) @ abs(f.x))
    doubts = []
    for name, miss, line, noise in zip(f.names, gap.T, tangent.T, rounding, strict=True):
        if not np.isfinite(miss).all():
            cause = "it has no value for some arguments within their errors"
        elif np.sqrt(np.mean(miss**2)) > 0.25 * line.std() + noise:
            cause = "it is far from linear over the spread of its arguments' errors"
        else:
            continue
        doubts.append(f"the first-order error of {name} is misleading: {cause}; try .simulate()")
    return tuple(doubts)
