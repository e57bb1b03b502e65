"""Exercises of the lesson on double measurements."""

import math

import numpy as np

from geolab.errors.doubles import doubles
from geolab.homework.checks import Question, choice, number

_OF_DIFFERENCE = "This is the error of a difference: divide by √2."


def exercise_1() -> dict[str, Question]:
    """Height differences by the two sides of the staves."""
    black = np.array([1204, -873, 455, 1630, -212, 98, -1341, 760])
    red = np.array([1202, -870, 454, 1632, -216, 99, -1341, 758])
    d, pairs = black - red, doubles(black, red)
    slips = {
        _OF_DIFFERENCE: pairs.sd_difference,
        "This is the error of the mean of a pair.": pairs.sd_mean,
        "No bias was taken out, so divide by n, not by n − 1.": pairs.sd * math.sqrt(8 / 7),
    }
    return {
        "ratio": number(abs(d.sum()) / abs(d).sum(), tol=0.01),
        "m_x": number(pairs.sd, tol=0.02, unit="mm", slips=slips),
    }


def exercise_2() -> dict[str, Question]:
    """Directions on two faces of a theodolite with a collimation error."""
    left = np.array([14.0, 41.5, 27.0, 52.5, 33.0, 20.5])
    right = np.array([3.5, 27.0, 16.0, 38.0, 24.0, 8.0])
    pairs = doubles(left, right)
    slips = {
        "The systematic part is still in.": doubles(left, right, remove=False).sd_mean,
        "This is the error of one face.": pairs.sd,
        "δ took one degree of freedom: divide by n − 1.": pairs.sd_mean * math.sqrt(5 / 6),
    }
    return {
        "delta": number(pairs.bias, tol=0.05, unit="″"),
        "m_mean": number(pairs.sd_mean, tol=0.02, unit="″", slips=slips),
        "spoilt": choice(
            False, slips={"Add +c to one face and −c to the other, and take their mean.": True}
        ),
    }


def exercise_3() -> dict[str, Question]:
    """Levelling sections of unequal length, there and back."""
    there = np.array([2315, -4108, 1027, 3764, -592])
    back = np.array([-2311, 4101, -1030, -3756, 591])
    km = np.array([2.0, 4.5, 1.0, 6.0, 1.5])
    mu, d = doubles(there, -back, lengths=km).sd, there + back
    of_one_run = mu * math.sqrt(km.sum())
    return {
        "d": number(
            d,
            tol=0.1,
            unit="mm",
            slips={"The back run has the opposite sign: add the two.": there - back},
        ),
        "mu": number(
            mu,
            tol=0.03,
            unit="mm",
            slips={
                _OF_DIFFERENCE: mu * math.sqrt(2),
                "Weight each d² by 1/s.": math.sqrt(d @ d / 10),
                "The rule finds no bias, so divide by n.": mu * math.sqrt(5 / 4),
            },
        ),
        "m_line": number(
            of_one_run / math.sqrt(2),
            tol=0.1,
            unit="mm",
            slips={
                "Each section is the mean of two runs, which is √2 times better.": of_one_run,
                "Errors grow as the root of the length.": mu * km.sum() / math.sqrt(2),
            },
        ),
    }


def exercise_4() -> dict[str, Question]:
    """What the misclosures know and the differences do not."""
    return {
        "shared": number(
            math.sqrt(2.5**2 - 1.5**2),
            tol=0.05,
            unit="mm",
            slips={"It is the variances that add, not the errors.": 2.5 - 1.5},
        ),
        "best": choice(
            "c",
            slips={
                "Both runs are too large in the same ratio, so they still agree.": "a",
                "Round a loop the rises and the falls grow alike, and still cancel.": "b",
            },
        ),
    }
