"""Exercises of the lesson on blunders and norms."""

import numpy as np
from scipy import special

from geolab.homework.checks import Question, choice, number
from geolab.methods.lp import lp


def exercise_1() -> dict[str, Question]:
    """The largest correction is not the worst one."""
    v, sd, r = np.array([9.0, -4.2, 3.0]), np.array([5, 2, 2]), np.array([0.75, 0.3, 0.6])
    w = v / (sd * np.sqrt(r))
    slips = {"Divide by the error of the correction, σ√r, not by σ.": v / sd}
    return {
        "w": number(w, tol=0.02, slips=slips | {"Take the root of r.": v / (sd * r)}),
        "worst": choice(2, slips={"That is the largest v; compare the w.": 1}),
        "blunder": number(
            -v[1] / r[1],
            tol=0.1,
            unit="mm",
            slips={"The correction shows only the share r.": -v[1]},
        ),
    }


def exercise_2() -> dict[str, Question]:
    """The smallest blunder that a single loop reveals."""
    least = float(special.ndtri(0.975) + special.ndtri(0.8)) * 2
    return {
        "r_i": number(1 / 9, tol=0.002, slips={"That is r; the nine lines share it.": 1}),
        "least": number(
            3 * least,
            tol=0.2,
            unit="mm",
            slips={"Divide by √rᵢ.": least, "Divide by √rᵢ, not by rᵢ.": 9 * least},
        ),
        "remedy": choice(
            "b",
            slips={
                "Smaller blunders would show, but still in all nine lines alike.": "a",
                "With p = 1 the misclosure may go to any line: all give the same norm.": "c",
            },
        ),
    }


def exercise_3() -> dict[str, Question]:
    """Two blunders that mask each other."""
    day = np.arange(10)
    sunk = np.array([0.2, 1.4, 3.1, 4.4, 6.2, 7.4, 9.1, 10.3, 16.9, 18.5])
    A = np.column_stack([day**0, day])
    hint = "This is the least-squares rate through all ten readings."
    return {
        "wrong": choice({8, 9}, slips={"Least squares blames this one; try p = 1.": 7}),
        "rate": number(
            lp(A[:8], -sunk[:8], p=2).x[1], tol=0.005, slips={hint: lp(A, -sunk, p=2).x[1]}
        ),
    }


def exercise_4() -> Question:
    """Why a large net has many corrections beyond 3σ."""
    return choice(
        "c",
        slips={
            "Count how many a sound net would have: 0.27 % of 10 000.": "a",
            "Overstated accuracy would fail the global test, which passed.": "b",
        },
    )
