"""Exercises of the lesson on free networks."""

import numpy as np

from geolab.homework.checks import NO_WEIGHTS, Question, choice, number
from geolab.methods.free import free


def exercise_1() -> dict[str, Question]:
    """A free triangle of levelling lines with unequal weights."""
    A, L, p = [[-1, 1, 0], [0, -1, 1], [1, 0, -1]], [0, 0, 6], [2, 2, 1]
    s, equal = free(A, L, p), free(A, L)
    assert s.mu is not None
    kept = {"This is (N + J)⁻¹: take J/k² away again.": s.Q + 1 / 9, NO_WEIGHTS: equal.Q}
    return {
        "N": number(s.N, tol=0.001, slips={NO_WEIGHTS: equal.N}),
        "Q": number(s.Q, tol=0.001, slips=kept | {"Divide J by k², not by k.": s.Q - 2 / 9}),
        "x": number(s.x, tol=0.01, unit="mm", slips={NO_WEIGHTS: equal.x}),
        "mu": number(s.mu, tol=0.01, unit="mm", slips={"Here r = 3 − 3 + 1.": s.mu / np.sqrt(3)}),
    }


def exercise_2() -> dict[str, Question]:
    """Counting the defect."""
    return {
        "a": number(3, tol=0, slips={"One distance is enough to give the scale.": 4}),
        "b": number(1, tol=0, slips={"The fixed point stops both shifts.": 3}),
        "c": number(2, tol=0, slips={"Each part can rise on its own.": 1}),
        "d": number(6, tol=0, slips={"Nothing marks the vertical, so the net can also tilt.": 4}),
    }


def exercise_3() -> dict[str, Question]:
    """Which benchmarks stood still, and how far the others went."""
    change = np.array([2.1, -4.0, 1.8, 2.3, -4.3, 2.1])
    stable = change > 0
    hint = "The datum still includes benchmarks that moved."
    return {
        "moved": choice({2, 5}, slips={"These are the four that stood still.": {1, 3, 4, 6}}),
        "settlement": number(
            change[~stable] - change[stable].mean(),
            tol=0.1,
            unit="mm",
            slips={hint: change[~stable]},
        ),
    }


def exercise_4() -> Question:
    """Why smaller ellipses are not a better survey."""
    return choice(
        "c",
        slips={
            "With two fixed points and only angles, r = 8 − 4: the same as 8 − 8 + 4.": "a",
            "Adjust both ways and compare: the corrections are the same.": "b",
        },
    )
