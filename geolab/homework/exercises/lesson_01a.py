"""Exercises of the lesson on errors and the measures of accuracy."""

import math

import numpy as np
from scipy import special

from geolab.errors.accuracy import accuracy
from geolab.homework.checks import Question, choice, number


def exercise_1() -> dict[str, Question]:
    """A theodolite tried on a known angle."""
    errors = np.array([32.1, 27.4, 30.9, 34.2, 28.8, 29.5, 26.3, 31.6]) - 30
    found = accuracy(errors)
    bessel = "The true value is known, so no reading is spent on a mean: divide by n."
    swapped = "The mean error is the mean of |Δ|, and the probable error their median."
    return {
        "errors": number(errors, tol=0.01, unit="″"),
        "m": number(
            found.sd,
            tol=0.02,
            unit="″",
            slips={bessel: errors.std(ddof=1), swapped: found.mean_error},
        ),
        "probable": number(
            found.probable_error,
            tol=0.02,
            unit="″",
            slips={
                swapped: found.mean_error,
                "Drop the signs before you take the median.": np.median(errors),
                "That is 0.67m; here take the median of |Δ| itself.": 0.6745 * float(found.sd),
            },
        ),
    }


def exercise_2() -> dict[str, Question]:
    """A line taped five times."""
    taped = np.array([184.32, 184.41, 184.36, 184.27, 184.39])
    m = taped.std(ddof=1)
    gauss = "These are corrections from a mean, not true errors: divide by n − 1."
    return {
        "v": number(taped.mean() - taped, tol=0.001, unit="m"),
        "m": number(m, tol=0.001, unit="m", slips={gauss: taped.std()}),
        "T": number(
            taped.mean() / m,
            tol=100,
            slips={gauss: taped.mean() / taped.std(), "That is m/S; T is S/m.": m / taped.mean()},
        ),
    }


def exercise_3() -> dict[str, Question]:
    """How often a tolerance rejects sound work."""
    beyond = 2 * special.ndtr([-2.0, -3.0])
    return {
        "repeats": number(
            400 * beyond,
            tol=0.3,
            slips={
                "Errors of both signs break a tolerance: count both tails.": 200 * beyond,
                "These are the measurements that pass.": 400 * (1 - beyond),
            },
        ),
        "chance": number(
            1 - (1 - beyond[1]) ** 400,
            tol=0.04,
            slips={
                "This is the chance that all 400 pass.": (1 - beyond[1]) ** 400,
                "This is the expected count; a chance cannot exceed 1.": 400 * beyond[1],
                "Give a fraction, not per cent.": 100 * (1 - (1 - beyond[1]) ** 400),
            },
        ),
    }


def exercise_4() -> dict[str, Question]:
    """A blunder that raises its own limit."""
    errors = np.array([1, -3, 5, -3, 1000])
    return {
        "ratio": number(
            1000 / math.sqrt(np.mean(errors**2)),
            tol=0.01,
            slips={"Compute m afresh, with the blunder among the errors.": 1000 / 3},
        ),
        "reason": choice(
            "b",
            slips={
                "Try a blunder of 100 m: the ratio hardly moves.": "a",
                "The ratio has the same ceiling whatever law the other errors follow.": "c",
            },
        ),
        "least_n": number(10, tol=0, slips={"With 9 the ratio can reach 3, but not pass it.": 9}),
    }
