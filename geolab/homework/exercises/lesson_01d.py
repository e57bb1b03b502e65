"""Exercises of the lesson on a series of measurements."""

import math
from itertools import count

import numpy as np
from scipy import special

from geolab.errors.series import grubbs_limit, series
from geolab.homework.checks import INVERTED_WEIGHTS, Question, choice, number, weight_slips

_BY_N = "Bessel's formula divides by n − 1."


def exercise_1() -> dict[str, Question]:
    """Six sets of a direction that lies on both sides of zero."""
    epsilon = np.array([-3.2, 1.4, -0.6, 4.1, 2.3, 0.8])
    s = series(epsilon, confidence=0.9)
    half = {
        "This t is for 95 %; for 90 %, 5 % is left in each tail.": special.stdtrit(5, 0.975),
        "This leaves 10 % in each tail: ask for the point (1 + β)/2.": special.stdtrit(5, 0.9),
        "Six values have five degrees of freedom.": special.stdtrit(6, 0.95),
        "This factor is the normal law's: take Student's.": special.ndtri(0.95),
        "The interval is for the mean: use its error, not m.": s.t * math.sqrt(6),
    }
    return {
        "epsilon": number(
            epsilon,
            tol=0.01,
            unit="″",
            slips={"359°59′56.8″ is just short of 0°: its ε is negative.": epsilon % 60},
        ),
        "m_mean": number(
            s.sd_mean,
            tol=0.02,
            unit="″",
            slips={"This is the error of one set.": s.sd, _BY_N: s.sd_mean * math.sqrt(5 / 6)},
        ),
        "half_width": number(
            s.t * s.sd_mean,
            tol=0.03,
            unit="″",
            slips={hint: t * s.sd_mean for hint, t in half.items()},
        ),
    }


def exercise_2() -> dict[str, Question]:
    """A blunder that passes the 3m rule."""
    mm = np.array([1254, 1257, 1252, 1255, 1271, 1253, 1256, 1254])
    whole, rest = series(mm), series(np.delete(mm, 4))
    xi = abs(whole.v).max() / whole.sd
    return {
        "xi": number(xi, tol=0.01, slips={_BY_N: xi * math.sqrt(8 / 7)}),
        "limit": number(
            grubbs_limit(8),
            tol=0.01,
            slips={
                "A blunder could lie on either side: take two sides.": grubbs_limit(8, sides=1),
                "This is Student's t; ξ has a law of its own.": whole.t,
            },
        ),
        "m": number(rest.sd, tol=0.02, unit="mm", slips={"The blunder is still in.": whole.sd}),
    }


def exercise_3() -> dict[str, Question]:
    """The height of a node from four levelling lines."""
    heights, km = np.array([142.318, 142.341, 142.309, 142.326]), np.array([2, 8, 5, 2.5])
    p = 10 / km
    node = series(heights, p)
    mu = 1000 * node.sd
    return {
        "p": number(p, tol=0.01, slips={INVERTED_WEIGHTS: 1 / p, "Here C is 10 km.": 1 / km}),
        "H": number(
            node.mean, tol=0.0002, unit="m", slips=weight_slips(lambda p: p @ heights / p.sum(), p)
        ),
        "mu": number(mu, tol=0.2, unit="mm", slips={_BY_N: mu * math.sqrt(3 / 4)}),
        "m_H": number(
            1000 * node.sd_mean,
            tol=0.1,
            unit="mm",
            slips={"The weight of the mean is [p], not n.": mu / 2},
        ),
    }


def exercise_4() -> dict[str, Question]:
    """How many measurements an interval of ±5 cm takes, and what it then promises."""
    needed = next(n for n in count(2) if special.stdtrit(n - 1, 0.975) * 6.5 / math.sqrt(n) <= 5)
    return {
        "n_needed": number(
            needed,
            tol=0,
            slips={
                "t falls as n grows: do not keep 3.182.": math.ceil((3.182 * 6.5 / 5) ** 2),
                "1.96 is for a known σ: take Student's t.": math.ceil((1.96 * 6.5 / 5) ** 2),
            },
        ),
        "meaning": choice(
            "b",
            slips={
                "The interval is for the true value; single tapings scatter more widely.": "a",
                "An error of the tape moves every taping alike, and never reaches v.": "c",
            },
        ),
    }
