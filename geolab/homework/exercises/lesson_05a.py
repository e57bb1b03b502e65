"""Exercises of the lesson on the parametric method."""

import numpy as np

from geolab._base import Array
from geolab.homework.checks import (
    Question,
    choice,
    function,
    number,
    redundancy_slip,
    weight_slips,
)
from geolab.methods.parametric import parametric

_A = np.array([[1, 0], [-1, 1], [0, -1], [0, 1]])
_L = np.array([0, 12, -8, 0])
_P = np.array([1.0, 2, 1, 1])


def exercise_1() -> dict[str, Question]:
    """A fifth line, from point 1 to B."""
    a, free, weight = [-1, 0], 1000 * (121.500 - 121.250 - 0.241), 2 / 4
    A, L, p = np.vstack([_A, a]), np.append(_L, free), np.append(_P, weight)
    s = parametric(A, L, p)
    adjusted = {"Compute it from the starting height of point 1, not the adjusted one.": free - 4}
    assert s.mu is not None
    return {
        "a5": number(a, tol=0),
        "l5": number(free, tol=0.1, unit="mm", slips=adjusted),
        "p5": number(weight, tol=0.01, slips={"The other weights have C = 2 km, not 1 km.": 1 / 4}),
        "x": number(
            s.x, tol=0.05, unit="mm", slips=weight_slips(lambda w: parametric(A, L, w).x, p)
        ),
        "mu": number(
            s.mu,
            tol=0.05,
            unit="mm",
            slips=redundancy_slip(s.mu, 5, 3)
            | {"The redundancy is no longer 2.": (s.phi / 2) ** 0.5},
        ),
    }


def exercise_2() -> dict[str, Question]:
    """Which line to level again, decided before going out."""

    def inverse_weight(p: Array, f: Array) -> float:
        return parametric(_A, np.zeros(4), p).assess(f).inverse_weight

    p, f = np.array([3.0, 1, 2, 0.5]), np.array([-1, 1])
    slips = weight_slips(lambda weights: inverse_weight(weights, f), p)
    slips["Only the diagonal of Q has been used."] = np.trace(parametric(_A, _L, p).Q)
    slips["This is fRfᵀ: R must be inverted."] = f @ parametric(_A, _L, p).R @ f
    doubled = [inverse_weight(_P * (1 + row), np.array([1, 0])) for row in np.eye(4)]
    return {
        "inverse_weight": function(number(inverse_weight(p, f), tol=0.001, slips=slips), _A, p, f),
        "line": choice(
            int(np.argmin(doubled)) + 1,
            slips={"Lines are numbered from 1.": 0, "It has the most weight, but helps less.": 2},
        ),
        "m_new": number(
            (32 * min(doubled)) ** 0.5,
            tol=0.05,
            unit="mm",
            slips={"This is √(1/P): multiply it by μ.": min(doubled) ** 0.5},
        ),
    }


def exercise_3() -> dict[str, Question]:
    """The constant of a distance meter, from a baseline whose lengths are not known."""
    sections = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [0, 1, 1], [1, 1, 1]]
    measured = 1000 * np.array([50.007, 70.004, 80.006, 120.008, 150.005, 200.006])
    s = parametric(np.column_stack([sections, np.ones(6)]), -measured)
    m = s.assess([0, 0, 0, 1]).sd
    assert m is not None
    return {
        "r": number(s.dof, tol=0, slips={"The constant is an unknown too.": 3}),
        "k": number(s.x[3], tol=0.05, unit="mm"),
        "m_k": number(m, tol=0.03, unit="mm", slips=redundancy_slip(m, 6, 2)),
    }


def exercise_4() -> Question:
    """Why Gauss's lemma cannot see a wrong free term."""
    return choice(
        "b",
        slips={
            "The lemma held to the last digit, though a height was 12 mm out.": "a",
            "Change the weights as you like: the lemma will still hold.": "c",
        },
    )
