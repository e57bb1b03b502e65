"""Exercises of the lesson on matrices."""

import numpy as np
import sympy as sp

from geolab.homework.checks import Question, choice, expression, number
from geolab.methods.scheme import gauss_scheme


def exercise_1() -> dict[str, Question]:
    """Four lines of levelling as a matrix, and a trace with no inverse."""
    A = np.array([[1, 0], [-1, 1], [0, 1], [0, -1]])
    entrywise = {"In numpy * multiplies entry by entry; the matrix product is @.": (A * A)[:2]}
    trace = np.trace(A @ np.linalg.solve(A.T @ A, A.T))
    return {
        "A": number(A, tol=0),
        "AtA": number(A.T @ A, tol=0, slips=entrywise | {"That is AAᵀ.": A @ A.T}),
        "trace": number(
            trace, tol=1e-6, slips={"The product is 4×4, but it is not the identity.": len(A)}
        ),
    }


def exercise_2() -> dict[str, Question]:
    """The derivative of a sum of squares, and the point where it vanishes."""
    X = sp.Matrix(sp.symbols("x_1 x_2"))
    C, D = sp.Matrix([[1, 0], [0, 1], [1, 1]]), sp.Matrix([0, 0, -6])
    slope = 2 * (C * X + D).T * C
    return {
        "slope": expression(slope, slips={"The derivative of a square has a factor 2.": slope / 2}),
        "lowest": number(list(sp.solve(slope, list(X)).values()), tol=0.01),
    }


def exercise_3() -> dict[str, Question]:
    """Gauss's scheme by hand."""
    N, L = np.array([[5, -1, -2], [-1, 4, -1], [-2, -1, 6]]), np.array([-9.0, 12, -7])
    s = gauss_scheme(N, L)
    sums = {
        "The free term belongs in the sum too.": N.sum(axis=1),
        "Add the coefficients left of the diagonal too.": np.triu(N).sum(axis=1) + L,
    }
    added = {"The elimination line is divided by minus the pivot.": 2 * s.given[1] - s.reduced[1]}
    return {
        "sums": number(s.given[:, -1], tol=0.001, slips=sums),
        "second": number(s.reduced[1, 1:], tol=0.01, slips={k: v[1:] for k, v in added.items()}),
        "x": number(s.x, tol=0.01, slips={"The free terms are on the left: NX + L = 0.": -s.x}),
    }


def exercise_4() -> Question:
    """The slip that the sum column cannot see."""
    return choice(
        "b",
        slips={
            "That changes one entry of the line and not its S, so the two disagree.": "a",
            "S was formed before the slip, so it no longer fits the line.": "c",
        },
    )
