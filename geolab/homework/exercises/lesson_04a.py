"""Exercises of the lesson on the correlate method."""

import numpy as np

from geolab.homework.checks import (
    Question,
    choice,
    conditions,
    number,
    redundancy_slip,
    weight_slips,
)
from geolab.methods.correlate import correlate

_B, _W = np.array([[0, 1, -1, 0], [1, 1, 0, -1]]), np.array([-8, 6])


def exercise_1() -> dict[str, Question]:
    """Problem 14 with lines of unequal length."""
    km = np.array([2.0, 1, 3, 4])
    s = correlate(_B, _W, km)
    return {
        "N": number(s.N, tol=0.01, slips=weight_slips(lambda p: _B / p @ _B.T, 1 / km)),
        "V": number(
            s.v,
            tol=0.05,
            unit="mm",
            slips=weight_slips(lambda p: correlate(_B, _W, 1 / p).v, 1 / km)
            | {"Q is missing from V = QBᵀK.": _B.T @ s.k},
        ),
        "mu": number(s.mu, tol=0.02, unit="mm", slips=redundancy_slip(s.mu, 4, 2)),
    }


def exercise_2() -> dict[str, Question]:
    """A fifth line, from I to B."""
    B = np.vstack([np.column_stack([_B, [0, 0]]), [1, 0, 0, 0, 1]])
    f = [1, 0, 0, 0, 0]
    slips = {
        "This is before the adjustment: subtract the second term of (93).": 1,
        "This is without line 5.": correlate(_B, _W).assess(f[:4]).inverse_weight,
    }
    inverse_weight = correlate(B, np.zeros(3)).assess(f).inverse_weight
    return {"B": conditions(B), "inverse_weight": number(inverse_weight, tol=0.002, slips=slips)}


def exercise_3() -> dict[str, Question]:
    """The taped sides of a right angle."""
    a, b, c = sides = np.array([30.004, 40.007, 49.996])
    s = correlate([[a, b, -c]], [1000 * (a**2 + b**2 - c**2) / 2])
    equal = {
        "The sides do not enter the condition alike: see B.": np.sign(s.v) * np.abs(s.v).mean()
    }
    slips = {"These are the measured sides: add V.": sides, "V was subtracted.": sides - s.v / 1000}
    return {
        "V": number(s.v, tol=0.05, unit="mm", slips=equal),
        "sides": number(sides + s.v / 1000, tol=0.0001, unit="m", slips=slips),
    }


def exercise_4() -> Question:
    """What a forgotten condition does."""
    return choice(
        "c",
        slips={
            "N is singular when conditions repeat one another, not when one is missing.": "a",
            "Both controls use only the conditions that were written.": "b",
        },
    )
