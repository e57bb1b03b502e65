"""Accuracy from the differences of double measurements (§1.12)."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from geolab._base import Array, Displayed
from geolab.errors._values import (
    Quantity,
    column,
    differences,
    positive,
    restored,
    restored_all,
    restored_mean,
)
from geolab.errors.series import decimals
from geolab.exceptions import InputError


@dataclass(frozen=True)
class Doubles(Displayed):
    """Reduced double measurements. With weights, each error is that of unit weight."""

    d: Array
    """The differences, first − second."""
    means: Array
    weights: Array
    systematic: bool
    """The textbook's rule: whether |[d√p]| > 0.25[|d√p|]."""
    bias: Quantity
    """The systematic part of a difference; per unit of length if lengths were given."""
    removed: bool
    """Whether the bias was taken out before the errors were estimated."""
    sd: Quantity
    """The RMS error of one measurement."""
    sd_mean: Quantity
    """The RMS error of the mean of a pair."""
    sd_difference: Quantity
    t: float
    """Student's statistic for the bias: a stricter test than the textbook's rule."""
    p_value: float
    """The chance of so large a `t` when there is no bias."""
    table: pd.DataFrame
    """The table of a hand computation; for angles, the differences are in seconds."""
    _by_length: bool
    _places: int

    @property
    def sd_means(self) -> Array:
        """The RMS error of each pair's mean, μ/√(2p)."""
        return np.array([self.sd_mean / math.sqrt(p) for p in self.weights])


def doubles(
    first: Any, second: Any, weights: Any = None, *, lengths: Any = None, remove: bool | None = None
) -> Doubles:
    """Estimate accuracy from quantities that were each measured twice.

    Both measurements of pair i have the weight `weights[i]`. For levelled or taped lines give
    `lengths` instead: then p = 1/length, the bias grows with the length, and `sd` is for a line
    of unit length. The bias is removed when the textbook's rule finds it, unless `remove` decides.
    Reverse the sign of height differences that were levelled backwards.

    >>> lines = doubles([967.489, 692.223, 1017.080, 675.158], [967.398, 692.25, 1017.08, 675.082])
    >>> print(lines.systematic, f"{lines.bias:.3f} {lines.sd:.3f}")
    True 0.035 0.041
    """
    x, y, angular = _pairs(first, second)
    if weights is not None and lengths is not None:
        raise InputError("give weights or lengths, not both: lengths set the weights to 1/length")
    n = len(x)
    s = positive(lengths, n, "the lengths")
    p = positive(weights, n) / s
    d = differences(x, y, angular)

    scaled = d * np.sqrt(p)
    systematic = bool(abs(scaled.sum()) > 0.25 * abs(scaled).sum() * (1 + 1e-12))
    bias = (p * s) @ d / (p @ s**2)  # [d]/n, [pd]/[p] or [d]/[s], as the case may be
    cleared = d - bias * s
    m_cleared = math.sqrt(p @ cleared**2 / (n - 1))
    removed = systematic if remove is None else remove
    m_d = m_cleared if removed else math.sqrt(p @ d**2 / n)
    with np.errstate(divide="ignore"):
        t = float(bias * math.sqrt(p @ s**2) / m_cleared) if bias else 0.0

    table = {"x": restored_all(x, angular), "x′": restored_all(y, angular), "s": s, "p": p, "d": d}
    table |= {"d√p": scaled, "pd": p * d, "pd²": p * d**2, "d′": cleared, "pd′²": p * cleared**2}
    pairs = zip(x - d / 2, np.column_stack([x, y]), strict=True)
    return Doubles(
        d=restored_all(d, angular),
        means=np.array([restored_mean(mean, pair, angular) for mean, pair in pairs]),
        weights=p,
        systematic=systematic,
        bias=restored(bias, angular),
        removed=removed,
        sd=restored(m_d / math.sqrt(2), angular),
        sd_mean=restored(m_d / 2, angular),
        sd_difference=restored(m_d, angular),
        t=t,
        p_value=float(2 * special.stdtr(n - 1, -abs(t))),
        table=pd.DataFrame(table, index=range(1, n + 1)).drop(columns=["s"] * (lengths is None)),
        _by_length=lengths is not None,
        _places=decimals(np.append(x, y), float(abs(d).max())),
    )


def _pairs(first: Any, second: Any) -> tuple[Array, Array, bool]:
    x, angular = column(first, "the first measurements", least=2)
    y, also_angular = column(second, "the second measurements")
    if len(x) != len(y):
        raise InputError(f"{len(x)} first and {len(y)} second measurements do not make pairs")
    if angular != also_angular:
        raise InputError("one list holds angles and the other bare numbers; give both a unit")
    if abs(x + y).sum() < 0.1 * abs(x - y).sum():
        raise InputError(
            "the second measurements have the opposite sign to the first; "
            "if they were levelled backwards, reverse their signs"
        )
    return x, y, angular
