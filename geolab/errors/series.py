"""Repeated measurements of one quantity, of equal or unequal precision (§1.10, 1.11)."""

import math
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from geolab._base import Array, Displayed
from geolab.angles import round_half_even
from geolab.errors._values import (
    Quantity,
    column,
    differences,
    positive,
    restored,
    restored_all,
    restored_mean,
    significance,
)
from geolab.exceptions import InputError


@dataclass(frozen=True)
class Grubbs:
    """The test of the most deviant value, whose position, counted from 0, is `index`."""

    index: int
    statistic: float
    critical: float
    blunder: bool


@dataclass(frozen=True)
class Series(Displayed):
    """A reduced series. Quantities are in the unit of the values; angles come back as angles."""

    values: Array
    weights: Array
    mean: Quantity
    sd: Quantity
    """The RMS error of one value, or of unit weight, by Bessel's formula."""
    sd_mean: Quantity
    v: Array
    """The corrections, mean − value."""
    confidence: float
    t: float
    """Student's factor in `interval`."""
    gamma: tuple[float, float]
    """The factors γ₁, γ₂ in `sd_interval`."""
    grubbs: Grubbs | None
    """None for two values, which cannot outvote each other."""
    provisional: Quantity
    _epsilon: Array
    _places: int

    @property
    def dof(self) -> int:
        """The degrees of freedom, n − 1."""
        return len(self.values) - 1

    @property
    def interval(self) -> tuple[Quantity, Quantity]:
        """The confidence interval for the true value."""
        return self.mean - self.t * self.sd_mean, self.mean + self.t * self.sd_mean

    @property
    def sd_interval(self) -> tuple[Quantity, Quantity]:
        """The confidence interval for the standard deviation that `sd` estimates."""
        return self.gamma[0] * self.sd, self.gamma[1] * self.sd

    @property
    def sd_mean_interval(self) -> tuple[Quantity, Quantity]:
        """The confidence interval for the standard deviation of the mean."""
        return self.gamma[0] * self.sd_mean, self.gamma[1] * self.sd_mean

    @property
    def sd_values(self) -> Array:
        """The RMS error of each value, μ/√p."""
        return np.array([self.sd / math.sqrt(p) for p in self.weights])

    @property
    def mean_error(self) -> Quantity:
        """The mean error of one value or of unit weight, [|v|√p]/√(n(n − 1))."""
        return (abs(self.v) * np.sqrt(self.weights)).sum() / math.sqrt(self.dof * (self.dof + 1))

    @property
    def table(self) -> pd.DataFrame:
        """The table of a hand computation; for angles, in seconds.

        As on paper, its v is taken from the mean rounded to one decimal more than the values.
        """
        p, e = self.weights, self._epsilon
        v = self._shifts[1] - e
        columns = {"x": self.values, "p": p, "ε": e, "pε": p * e, "pε²": p * e**2}
        columns |= {"v": v, "pv": p * v, "pv²": p * v**2, "pvε": p * v * e}
        return pd.DataFrame(columns, index=range(1, len(p) + 1))

    @property
    def _shifts(self) -> tuple[float, float]:
        """Mean − provisional value: exact, and as rounded for the table."""
        shift = float(self.weights @ self._epsilon / self.weights.sum())
        return shift, round_half_even(round(shift, self._places + 9), self._places + 1)


def series(
    values: Any, weights: Any = None, *, confidence: float = 0.95, provisional: Any = None
) -> Series:
    """Reduce repeated measurements of one quantity: numbers, angles, or the text of either.

    `provisional` is the x₀ of the table, by default the least value; no result depends on it.

    >>> line = series([382.55, 382.62, 382.58, 382.70])
    >>> print(f"{line.mean:.4f} {line.sd:.3f} {line.sd_mean:.4f}")
    382.6125 0.065 0.0325
    >>> series(["359°59′58″", "0°00′04″"], weights=[1, 2]).mean
    0°00′02.0″
    """
    x, angular = column(values, "the values of a series", least=2)
    n, q = len(x), significance(confidence)
    p = positive(weights, n)
    x0 = _provisional(x, angular, provisional)

    epsilon = differences(x, x0, angular)
    shift = p @ epsilon / p.sum()
    v = shift - epsilon
    mu = math.sqrt(p @ v**2 / (n - 1))
    chi2 = special.chdtri(n - 1, [q / 2, 1 - q / 2])
    return Series(
        values=restored_all(x, angular),
        weights=p,
        mean=restored_mean(x0 + shift, x, angular),
        sd=restored(mu, angular),
        sd_mean=restored(mu / math.sqrt(p.sum()), angular),
        v=restored_all(v, angular),
        confidence=confidence,
        t=float(special.stdtrit(n - 1, 1 - q / 2)),
        gamma=(math.sqrt((n - 1) / chi2[0]), math.sqrt((n - 1) / chi2[1])),
        grubbs=_grubbs(v, p, mu if np.ptp(epsilon) else math.inf, confidence) if n > 2 else None,
        provisional=restored(x0, angular),
        _epsilon=epsilon,
        _places=decimals(np.append(x, x0), mu),
    )


def grubbs_limit(n: int, *, confidence: float = 0.95, sides: int = 2) -> float:
    """The critical value of max|v|/m for n values, m being Bessel's.

    Use one side only if it was settled beforehand whether to test the largest or the least.

    >>> round(grubbs_limit(4), 3), round(grubbs_limit(10, sides=1), 3)
    (1.481, 2.176)
    """
    if n < 3 or sides not in (1, 2):
        raise InputError(f"the Grubbs test needs n ≥ 3 and 1 or 2 sides, not {n} and {sides}")
    t = special.stdtrit(n - 2, significance(confidence) / (sides * n))
    return (n - 1) / math.sqrt(n) * math.sqrt(t**2 / (n - 2 + t**2))


def decimals(x: Array, sd: float) -> int:
    """The decimals to which the values were written, but no more than their scatter deserves."""
    written = max(-int(Decimal(f"{a:.15g}").as_tuple().exponent) for a in x[-200:])
    useful = 2 - math.floor(math.log10(sd)) if sd else 6
    return max(0, min(written, useful))


def _provisional(x: Array, angular: bool, given: Any) -> float:
    if given is None:
        return float(x[differences(x, x[0], True).argmin()] if angular else x.min())
    (x0,), is_angle = column([given], "the provisional value")
    if is_angle != angular:
        raise InputError("the provisional value and the series must both be angles, or neither")
    return float(x0)


def _grubbs(v: Array, p: Array, mu: float, confidence: float) -> Grubbs:
    # Each correction is set against its own error; for equal weights this is just |v|/m.
    n, others = len(v), np.maximum(p.sum() - p, np.partition(p, -2)[-2])
    xi = abs(v) / mu * np.sqrt(p * p.sum() / others * (n - 1) / n)
    critical = grubbs_limit(n, confidence=confidence)
    return Grubbs(int(xi.argmax()), float(xi.max()), critical, bool(xi.max() > critical))
