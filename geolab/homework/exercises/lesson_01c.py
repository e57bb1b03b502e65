"""Exercises of the lesson on planning accuracy, and on weights."""

import math
from itertools import product

import numpy as np

from geolab.angles import RHO
from geolab.homework.checks import INVERTED_WEIGHTS, Question, choice, number


def exercise_1() -> dict[str, Question]:
    """Planning a height difference by equal influences."""
    nu, effect = math.radians(5), 0.02 / math.sqrt(2)
    m_S, m_nu = effect / math.tan(nu), effect * math.cos(nu) ** 2 / 200 * RHO

    def slips(m: float) -> dict[str, float]:
        return {
            "This spends the whole budget on one argument: divide by √n.": m * math.sqrt(2),
            "It is the variance that is shared: divide by √n, not by n.": m / math.sqrt(2),
        }

    sets = (30 / m_nu) ** 2
    return {
        "m_S": number(m_S, tol=0.002, unit="m", slips=slips(m_S)),
        "m_nu": number(m_nu, tol=0.2, unit="″", slips=slips(m_nu)),
        "sets": number(
            math.ceil(sets),
            tol=0,
            slips={
                "That falls just short: round up.": math.floor(sets),
                "The error of a mean falls as √n, so square the ratio.": math.ceil(30 / m_nu),
            },
        ),
    }


def exercise_2() -> dict[str, Question]:
    """The weight of a levelling route."""
    km = np.array([4, 2.5, 10])
    weight = 10 / km.sum()
    return {
        "p": number(
            10 / km, tol=0.01, slips={INVERTED_WEIGHTS: km / 10, "Here C is 10 km, not 1.": 1 / km}
        ),
        "P_route": number(
            weight,
            tol=0.01,
            slips={
                "In a sum it is the inverse weights that add.": (10 / km).sum(),
                "This is 1/P.": 1 / weight,
            },
        ),
        "m_route": number(
            16 / math.sqrt(weight),
            tol=0.1,
            unit="mm",
            slips={
                "Divide μ by √P; a small weight means a large error.": 16 * math.sqrt(weight),
                "Divide by the root of the weight.": 16 / weight,
            },
        ),
    }


def exercise_3() -> dict[str, Question]:
    """The same route with another unit of weight."""
    return {
        "mu": number(
            16 / math.sqrt(10),
            tol=0.05,
            unit="mm",
            slips={
                "Errors grow as the root of the length.": 1.6,
                "Unit weight now belongs to another line, so μ changes.": 16,
            },
        ),
        "verdict": choice(
            "c",
            slips={
                "Her μ belongs to a shorter line. Compute her error of the route.": "a",
                "Her weights are smaller, but so is her μ². Compute her error of the route.": "b",
            },
        ),
    }


def exercise_4() -> dict[str, Question]:
    """The cheapest way across the river."""
    base, angles = 3 * 0.08**2, (math.hypot(580, 1740) * 20 / RHO) ** 2
    equal = [math.ceil(variance / 0.005) for variance in (base, angles)]
    plans = [(k, n) for k, n in product(range(1, 30), repeat=2) if base / k + angles / n <= 0.01]
    return {
        "equal": number(
            equal,
            tol=0,
            slips={"Round up, or the target is missed.": [equal[0], equal[1] - 1]},
        ),
        "cheapest": number(
            min(plans, key=lambda plan: 3 * plan[0] + plan[1] / 2),
            tol=0,
            slips={"That passes, but try taping less and turning more sets.": equal},
        ),
    }
