"""Exercises of the lesson on systems of measurements."""

import numpy as np
import sympy as sp

from geolab.homework.checks import Question, choice, conditions, number, weight_slips
from geolab.methods.correlate import correlate


def exercise_1() -> dict[str, Question]:
    """Six angles among four targets: count, and write the conditions."""
    ab, bc, cd, ac, bd, ad = sp.symbols("ab bc cd ac bd ad")
    turning = {"Turning all four rays together changes no angle: one of them is no unknown.": 4}
    return {
        "t": choice(3, slips=turning),
        "phi": conditions([ab + bc - ac, bc + cd - bd, ab + bc + cd - ad]),
    }


def exercise_2() -> dict[str, Question]:
    """The likeliest corrections of a triangle whose angles are unequally good."""
    p = 1 / np.array([1, 2, 2]) ** 2

    def corrections(weights: np.ndarray) -> np.ndarray:
        return correlate([[1, 1, 1]], [9], np.diag(1 / weights)).v

    v = corrections(p)
    slips = weight_slips(corrections, p)
    slips["The shares go with the squares of the errors."] = corrections(np.sqrt(p))
    excess = np.sum(p * 3**2) - np.sum(p * v**2)
    halved = {"The exponent of the normal law is half of the sum of squares.": np.exp(excess)}
    return {
        "v": number(v, tol=0.05, unit="″", slips=slips),
        "ratio": number(np.exp(excess / 2), tol=0.05, slips=halved),
    }


def exercise_3() -> dict[str, Question]:
    """Angles that are all counted from the first target."""
    J = np.column_stack([-np.ones(3), np.eye(3)])
    Q = J @ J.T
    neighbours = np.diff(np.eye(4), axis=0)
    slips = {
        "These angles lie side by side. Ours all begin at d₁.": neighbours @ neighbours.T,
        "The angles share d₁, so Q is not diagonal.": np.diag(np.diag(Q)),
    }
    f = np.array([0, -1, 1])
    diagonal = {"This is the diagonal of P. Invert Q's diagonal entry.": np.linalg.inv(Q)[0, 0]}
    alone = {"The covariance has been left out.": f**2 @ np.diag(Q)}
    return {
        "Q": number(Q, tol=0.01, slips=slips),
        "weight": number(1 / Q[0, 0], tol=0.01, slips=diagonal),
        "q_between": number(f @ Q @ f, tol=0.01, slips=alone),
    }


def exercise_4() -> dict[str, Question]:
    """Adjusted angles are correlated, and their cofactor matrix is singular."""
    J = np.eye(3) - 1 / 3
    measured = {"That is Q of the measured angles. Each adjusted one holds all three.": np.eye(3)}
    reasons = {
        "Look at the diagonal: each adjusted angle still has an error.": "a",
        "With exact fractions the determinant is exactly zero.": "c",
    }
    return {"Q": number(J @ J.T, tol=0.01, slips=measured), "reason": choice("b", slips=reasons)}
