"""Exercises of the lesson on rigorous and approximate adjustment."""

import numpy as np

from geolab.homework.checks import Question, choice, number
from geolab.methods.approximate import approximate
from geolab.methods.parametric import parametric


def exercise_1() -> dict[str, Question]:
    """A node from three lines of unequal length, by the plain mean."""
    km = np.array([1, 4, 16])
    s = approximate(np.ones((3, 1)), [0, -6, -21], 1 / km, simplified=np.ones(3))
    honest, best = 5 * s.Q[0, 0] ** 0.5, 5 * s.rigorous.Q[0, 0] ** 0.5
    swapped = {
        "The rigorous corrections come first, and give the smaller sum.": s.inequalities[0][::-1]
    }
    slips = {
        "That treats every line as 1 km long. Propagate their true errors.": 5 / 3**0.5,
        "That is the error of the weighted mean.": best,
    }
    return {
        "sums": number(s.inequalities[0], tol=0.1, slips=swapped),
        "honest": number(honest, tol=0.1, unit="mm", slips=slips),
        "rigorous": number(best, tol=0.1, unit="mm"),
    }


def exercise_2() -> dict[str, Question]:
    """Ten readings that share an error: the right mean with the wrong accuracy."""
    K = 3**2 * np.eye(10) + 2**2
    s = approximate(np.ones((10, 1)), np.zeros(10), np.linalg.inv(K))
    claimed = s.naive.Q[0, 0] ** 0.5
    partial = {"One reading has the variance 3² + 2², the whole diagonal entry.": 3 / 10**0.5}
    ignored = {"The shared error does not average out.": claimed}
    return {
        "claimed": number(claimed, tol=0.01, unit="mm", slips=partial),
        "honest": number(s.Q[0, 0] ** 0.5, tol=0.01, unit="mm", slips=ignored),
        "loss": number(s.loss[0], tol=0.01),
    }


def exercise_3() -> dict[str, Question]:
    """All six angles of one set, taken as independent."""
    rays = np.eye(4)
    J = np.array([rays[j] - rays[i] for i in range(4) for j in range(i + 1, 4)])
    s = parametric(J[:, 1:], np.zeros(6), np.full(6, 1 / 2))
    honest = s.D @ J @ J.T @ s.D.T
    unit = {"Each angle has the inverse weight 2, so its weight is 1/2.": s.Q[0, 0] / 2}
    diagonal = {"That is the claim again. Put the full Q = JJᵀ in the middle.": s.Q[0, 0]}
    reasons = {
        "Try any readings, however poor: (d₂ − d₁) + (d₃ − d₂) − (d₃ − d₁) is what?": "a",
        "The weights scale the corrections, but cannot make them all vanish.": "b",
    }
    return {
        "claimed": number(s.Q[0, 0], tol=0.01, slips=unit),
        "honest": number(honest[0, 0], tol=0.01, slips=diagonal),
        "reason": choice("c", slips=reasons),
    }
