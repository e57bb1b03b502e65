"""Exercises of the lesson on recursive adjustment."""

import numpy as np

from geolab._base import Array
from geolab.datasets import appendix_levelling
from geolab.homework.checks import Question, choice, number
from geolab.methods.parametric import parametric
from geolab.methods.recursive import recursive
from geolab.network.adjust import adjust


def _equations() -> tuple[Array, Array, Array]:
    book = adjust(appendix_levelling())
    return book.A, 1000 * book.L, np.diag(book.P)


def exercise_1() -> dict[str, Question]:
    """A ninth line, from 18 to 17."""
    A, L, p = _equations()
    s = parametric(A, L, p)
    a, free, q = np.array([-1, 0, 1, 0]), 1000 * (17.019 - 18.022 + 0.972), 6 / 10
    g = q + a @ s.Q @ a
    slips = {
        "This is the line's own 1/p: add the inverse weight of the prediction, aZ.": q,
        "This is aZ alone: add the line's own 1/p.": g - q,
        "The two heights are correlated: use Q off its diagonal too.": q + a**2 @ np.diag(s.Q),
        "The weight has been added in place of the inverse weight.": g - q + 1 / q,
    }
    after = parametric(np.vstack([A, a]), np.append(L, free), np.append(p, 1 / q)).x
    stale = {"This is L. Compare the line with the present heights: l = ax + L.": free}
    return {
        "l": number(a @ s.x + free, tol=0.1, unit="mm", slips=stale),
        "g": number(g, tol=0.005, slips=slips),
        "limit": number(45 * g**0.5, tol=0.2, unit="mm", slips={"Take the root of g.": 45 * g}),
        "x": number(after, tol=0.1, unit="mm", slips={"Subtract Zl/g.": 2 * s.x - after}),
    }


def exercise_2() -> dict[str, Question]:
    """A weight lowered in one step."""
    A, L, p = _equations()

    def x(weight: float) -> Array:
        return parametric(A, L, np.where(np.arange(8) == 5, weight, p)).x

    left = {"That is the weight which should be left. What must be added to get it?": p[5] / 4}
    twice = {"The line is now in twice, with its old weight and its new one.": x(1.25 * p[5])}
    return {
        "weight": number(-0.75 * p[5], tol=0.005, slips=left),
        "x": number(x(p[5] / 4), tol=0.1, unit="mm", slips=twice),
    }


def exercise_3() -> dict[str, Question]:
    """The line that fails is not the line that is wrong."""
    A, L, p = _equations()
    L[2] += 100
    state = recursive(A, L, p, sigma0=15)
    first = next(n for n, step in enumerate(state.history, 1) if not step.passes)
    without = [state.remove(*row) for row in zip(A, L, p, strict=True)]
    worst = int(np.argmin([each.phi for each in without]))
    spread = {"This is its correction, which shows only a part of it.": -(A @ state.x + L)[worst]}
    innocent = {"That line raised the alarm, but Φ stays large without it.": first}
    return {
        "first": choice(first, slips={"Lines are numbered from 1.": first - 1}),
        "culprit": choice(worst + 1, slips=innocent | {"Lines are numbered from 1.": worst}),
        "blunder": number(-(A @ without[worst].x + L)[worst], tol=0.5, unit="mm", slips=spread),
    }


def exercise_4() -> Question:
    """Why the tolerance of a line depends on when it arrives."""
    return choice(
        "c",
        slips={
            "The line and its weight are the same whenever it arrives.": "a",
            "The tolerance was computed with σ₀ = 15 mm both times, not with μ.": "b",
        },
    )
