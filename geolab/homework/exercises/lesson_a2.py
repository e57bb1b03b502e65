"""Exercises of the levelling net adjusted by the parametric method."""

import numpy as np

from geolab.datasets import appendix_levelling
from geolab.homework.checks import Question, choice, number, redundancy_slip, weight_slips
from geolab.methods.parametric import parametric
from geolab.network.adjust import adjust


def exercise_1() -> dict[str, Question]:
    """A ninth line, from 25 to C."""
    net = appendix_levelling()
    net.dh("25", "C", -0.031, km=12)
    result = adjust(net)
    A, L, mu = result.A, result.L, 1000 * (result.mu or 0)
    slips = weight_slips(lambda p: 1000 * parametric(A, L, p).x, np.diag(result.P))
    stale = {"A ninth line makes r one greater.": mu * (result.dof / 4) ** 0.5}
    return {
        "row": number(A[-1], tol=0),
        "l9": number(L[-1], tol=0.0002, unit="m"),
        "x": number(1000 * result.x, tol=0.1, unit="mm", slips=slips),
        "mu": number(mu, tol=0.1, unit="mm", slips=stale | redundancy_slip(mu, 9, result.dof)),
    }


def exercise_2() -> dict[str, Question]:
    """Which new line helps the weakest point most."""
    cofactors = []
    for start, end, km in ("15", "25", 10), ("18", "17", 6), ("B", "25", 20):
        net = appendix_levelling()
        net.dh(start, end, 0.0, km=km)  # the value has no part in Q
        cofactors.append(adjust(net).Q[3, 3])
    slips = {
        "This line only ties 25 to another new point. What ties them both to the benchmarks?": "a",
        "The shortest line is the best measured, but does it say anything about point 25?": "b",
    }
    return {
        "q25": number(cofactors, tol=0.002),
        "best": choice("abc"[np.argmin(cofactors)], slips=slips),
    }


def exercise_3() -> dict[str, Question]:
    """Benchmarks whose catalogue heights are wrong."""
    net = appendix_levelling()
    before = adjust(net).points["z"]
    net.fix("C", z=25.030)
    one = adjust(net).points["z"]
    net.fix("A", z=20.030)
    net.fix("B", z=16.030)
    shifts = 1000 * (one - before)[["18", "15", "17", "25"]].to_numpy()
    return {
        "shifts": number(shifts, tol=0.1, unit="mm"),
        "mu_all": number(1000 * (adjust(net).mu or 0), tol=0.1, unit="mm"),
    }


def exercise_4() -> Question:
    """The control that catches a wrong free term."""
    slips = {
        "The lemma holds for any L at all: the normal equations are that very statement.": "a",
        "Both sides are made from the same wrong L, and agree.": "b",
    }
    return choice("c", slips=slips)
