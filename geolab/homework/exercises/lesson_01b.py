"""Exercises of the lesson on the propagation of errors."""

import math

import numpy as np
import sympy as sp

from geolab.angles import RHO
from geolab.homework.checks import Question, choice, expression, number


def exercise_1() -> dict[str, Question]:
    """The area of a triangular plot."""
    a, b, C = sp.symbols("a b C")
    area = a * b * sp.sin(C) / 2
    at = {a: 120, b: 85, C: math.radians(40)}
    slopes = np.array([float(area.diff(x).subs(at)) for x in at])
    effects = slopes * [0.03, 0.02, 60 / RHO]
    return {
        "by_C": expression(area.diff(C), slips={"The factor ½ is lost.": 2 * area.diff(C)}),
        "effects": number(
            effects,
            tol=0.01,
            unit="m²",
            slips={
                "The error of the angle must be in radians.": slopes * [0.03, 0.02, 1],
                "Divide seconds by ρ″ = 206265.": slopes * [0.03, 0.02, 60],
                "1′ is 60″: divide by ρ′ = 3438.": slopes * [0.03, 0.02, 1 / RHO],
            },
        ),
        "m": number(
            np.linalg.norm(effects),
            tol=0.01,
            unit="m²",
            slips={"Add the squares of the effects, not the effects.": effects.sum()},
        ),
    }


def exercise_2() -> dict[str, Question]:
    """Two angles that share a direction."""
    J = np.array([[-1, 1, 0], [0, -1, 1]])
    K = 2**2 * J @ J.T
    return {
        "m_angle": number(
            math.sqrt(K[0, 0]),
            tol=0.01,
            unit="″",
            slips={"An angle is the difference of two directions, each with its error.": 2},
        ),
        "K_12": number(
            K[0, 1],
            tol=0.01,
            slips={
                "Both angles hold the error of the middle direction.": 0,
                "That is the coefficient r; the covariance is r·m₁·m₂.": K[0, 1] / K[0, 0],
                "The middle direction enlarges one angle and shrinks the other.": -K[0, 1],
            },
        ),
        "m_sum": number(
            math.sqrt(K.sum()),
            tol=0.01,
            unit="″",
            slips={
                "The angles are correlated: add the term 2K₁₂.": math.sqrt(K.trace()),
                "The covariance enters twice.": math.sqrt(K.trace() + K[0, 1]),
            },
        ),
    }


def exercise_3() -> dict[str, Question]:
    """Four sides measured, or one side taken four times."""
    return {
        "errors": number(
            [4 * 10, math.sqrt(4) * 10],
            tol=0.1,
            unit="mm",
            slips={
                "In a + a + a + a the four errors are one and the same: use (21).": [20, 20],
                "Independent errors add in squares: use (20).": [40, 40],
                "Give the first surveyor's error first.": [20, 40],
            },
        ),
        "reason": choice(
            "c",
            slips={
                "Multiplying by 4 is exact, and is the same as adding four times.": "a",
                "Every single measurement has the same 10 mm.": "b",
            },
        ),
    }


def exercise_4() -> dict[str, Question]:
    """Refraction in reciprocal trigonometric levelling."""
    one_way = 1000 * 3000**2 / (2 * 6_371_000) * 0.2

    def both_ways(r: float) -> float:
        return one_way / 2 * math.sqrt(2 * (1 - r))

    half = "The mean of the two results has a factor ½."
    return {
        "apart": number(both_ways(0), tol=1, unit="mm", slips={half: 2 * both_ways(0)}),
        "together": number(
            both_ways(0.9),
            tol=1,
            unit="mm",
            slips={
                half: 2 * both_ways(0.9),
                "k₁ and k₂ enter with opposite signs.": both_ways(-0.9),
                "The correlation has been left out.": both_ways(0),
            },
        ),
    }
