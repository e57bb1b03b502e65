"""Exercises of the lesson on the generalised method."""

import numpy as np

from geolab.angles import angle, rad
from geolab.homework.checks import Question, choice, number, weight_slips
from geolab.methods.generalised import generalised


def exercise_1() -> dict[str, Question]:
    """A condition in place of the fixed points."""
    A = [[1, 0, -1, 0], [-1, 1, 0, 0], [0, -1, 0, 1], [0, 1, -1, 0]]
    s = generalised(A, [0, 12, -8, 0], [1, 2, 1, 1], B=[[0, 0, 1, 1]], W=[0])
    on_A = {"This holds A alone. The condition is on the sum of A and B.": s.x - s.x[2]}
    return {
        "x": number(s.x, tol=0.05, unit="mm", slips=on_A),
        "k": number(s.k, tol=0.01),
        "r": number(s.dof, tol=0, slips={"The condition counts as an equation too.": s.dof - 1}),
    }


def exercise_2() -> dict[str, Question]:
    """The row and the free term of a fixed bearing."""
    dx, dy, rho = 1520 - 1480, 1450 - 980, rad(1).arcsec
    row = np.array([-dy, dx, dy, -dx]) / (dx**2 + dy**2) * rho / 1000
    free = (rad(np.arctan2(dy, dx)) - angle("85°07′57″")).arcsec
    units = {
        "This is in seconds per metre; the unknowns are in mm.": 1000 * row,
        "This is in radians per metre: multiply by ρ″ and divide by 1000.": 1000 * row / rho,
    }
    return {
        "b": number(row, tol=0.001, slips=units),
        "w": number(free, tol=0.1, unit="″"),
        "r": number(8 + 2 - 4, tol=0, slips={"Each condition adds one to r.": 8 - 4}),
    }


def exercise_3() -> dict[str, Question]:
    """The scale of the staffs as an extra unknown."""
    h, km = np.array([62.418, 41.275, -18.640, 96.107]), np.array([2, 1, 1, 4])
    B = np.array([[1, 1, 0, 0], [1, 0, 1, 0], [1, 0, 0, 1]])
    W, beta = 1000 * (B @ h - [103.672, 43.771, 158.489]), B @ h
    s = generalised(P=1 / km, B=B, beta=beta[:, None], W=W)
    slips = weight_slips(lambda p: generalised(P=p, B=B, beta=beta[:, None], W=W).x_hat, 1 / km)
    m, dropped = np.sqrt(s.phi / s.dof * s.Q_hat[0, 0]), "The extra unknown uses up one condition."
    return {
        "beta": number(beta, tol=0.1, unit="m"),
        "scale": number(s.x_hat, tol=0.002, slips=slips),
        "m": number(m, tol=0.001, slips={dropped: m * np.sqrt(s.dof / len(B))}),
    }


def exercise_4() -> Question:
    """What the zero error of a held side means."""
    return choice(
        "c",
        slips={
            "The angles alone give that side to several millimetres, no better.": "a",
            "It is exactly zero, in any arithmetic: BQBᵀ = 0 follows from (124).": "b",
        },
    )
