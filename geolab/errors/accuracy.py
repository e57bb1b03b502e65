"""Measures of accuracy from true errors, and the four properties of random errors (§1.5–1.7)."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from geolab._base import Array, Displayed
from geolab.angles import Angle, round_half_even
from geolab.errors._values import Quantity, column, positive, quantity, restored, significance
from geolab.exceptions import InputError


@dataclass(frozen=True)
class Accuracy(Displayed):
    """What true errors say about accuracy. With weights, each measure is for unit weight."""

    sd: Quantity
    """The RMS error m, by Gauss's formula."""
    mean_error: Quantity
    """The mean of the absolute errors; 0.80m under the normal law."""
    probable_error: Quantity
    """The median of the absolute errors; 0.67m under the normal law."""
    limit: Quantity
    """The limiting error, 3m."""
    mean: Quantity
    """The mean of the errors, which estimates their systematic part."""
    signs: tuple[int, int]
    """How many errors are positive, and how many negative."""
    bands: tuple[int, ...]
    """How many absolute errors lie in 0–m, m–2m, 2m–3m, and beyond."""
    properties: dict[str, bool]
    """Whether each holds: "zero mean", "balanced signs", "bounded", "small errors prevail"."""
    confidence: float
    _errors: Array
    _weighted: bool
    _mean_limit: float


def accuracy(errors: Any, weights: Any = None, *, confidence: float = 0.95) -> Accuracy:
    """Judge accuracy from true errors (measured − true), given as numbers or angles.

    The mean is put to Student's test and the signs to the binomial test, at this `confidence`.

    >>> result = accuracy([1, -1, 5, -3, 3])
    >>> result.sd, result.mean_error, result.probable_error, result.limit
    (3.0, 2.6, 3.0, 9.0)
    """
    raw, angular = column(errors, "the errors", least=2)
    n, q = len(raw), significance(confidence)
    p = positive(weights, n)
    delta = raw * np.sqrt(p)
    m = math.sqrt(delta @ delta / n)

    mean = p @ raw / p.sum()
    sd_mean = math.sqrt(p @ (raw - mean) ** 2 / (n - 1) / p.sum())
    mean_limit = float(special.stdtrit(n - 1, 1 - q / 2) * sd_mean)
    signs = int((delta > 0).sum()), int((delta < 0).sum())
    bands = np.bincount(np.searchsorted([m, 2 * m, 3 * m], abs(delta)), minlength=4).tolist()
    # A long normal series has 0.27 % of its errors beyond 3m, so a few of them prove nothing.
    tail = 2 * special.ndtr(-3)
    properties = {
        "zero mean": bool(abs(mean) <= mean_limit),
        "balanced signs": bool(2 * special.bdtr(min(signs), sum(signs), 0.5) >= q),
        "bounded": bool(special.bdtrc(max(bands[3] - 1, 0), n, tail) >= 0.1 or not bands[3]),
        "small errors prevail": bands[0] >= bands[1] >= bands[2],
    }
    return Accuracy(
        sd=restored(m, angular),
        mean_error=restored(abs(delta).mean(), angular),
        probable_error=restored(float(np.median(abs(delta))), angular),
        limit=restored(3 * m, angular),
        mean=restored(mean, angular),
        signs=signs,
        bands=tuple(bands),
        properties=properties,
        confidence=confidence,
        _errors=delta,
        _weighted=weights is not None,
        _mean_limit=mean_limit,
    )


@dataclass(frozen=True)
class Ferrero(Displayed):
    """The RMS error of one angle (`sd`) and of one misclosure, from closed triangles."""

    sd: Angle
    sd_misclosure: Angle
    _seconds: Array


def ferrero(misclosures: Any) -> Ferrero:
    """Ferrero's formula m = √([w²]/3n), from the misclosures of n triangles, given as angles.

    >>> ferrero(["3″", "-3″", "0″", "6″", "-9″"]).sd.arcsec
    3.0
    """
    w, angular = column(misclosures, "the misclosures")
    if not angular:
        raise InputError('the misclosures have no unit; write them like "2.1″" or gl.arcsec(2.1)')
    if abs(w).max() > 90 * 3600:
        raise InputError("these look like sums of angles; a misclosure is the sum minus 180°")
    m_w = math.sqrt(w @ w / len(w))
    return Ferrero(restored(m_w / math.sqrt(3), True), restored(m_w, True), w)


@dataclass(frozen=True, order=True, repr=False)
class RelativeError:
    """An error as a fraction of its quantity. It prints as 1:T; ``float()`` gives the fraction."""

    fraction: float

    @property
    def denominator(self) -> float:
        """T, unrounded."""
        return 1 / self.fraction if self.fraction else math.inf

    def __float__(self) -> float:
        return self.fraction

    def __repr__(self) -> str:
        if not self.fraction:
            return "0"
        exponent = math.floor(math.log10(self.denominator))
        rounded = round_half_even(self.denominator, 1 - exponent)
        return f"1:{rounded:,.15g}".replace(",", " " if rounded >= 10000 else "")


def relative_error(sd: float, value: float) -> RelativeError:
    """The relative error of a length, area or the like; both arguments in the same unit.

    T is printed to two significant digits.

    >>> relative_error(0.124, 1004.6), relative_error(0.0408, 580)
    (1:8100, 1:14 000)
    """
    error, size = quantity(sd, "the error"), quantity(value, "the value")
    if isinstance(error, Angle) or isinstance(size, Angle):
        raise InputError("an angle has no relative error: its error does not grow with its size")
    if size == 0:
        raise InputError("the value is 0, so it has no relative error")
    return RelativeError(abs(error / size))
