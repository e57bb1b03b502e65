"""Exercises of the lesson on the weight of any function, and on planning a net."""

from collections.abc import Iterable
from itertools import combinations

import numpy as np

from geolab.datasets import monin_net
from geolab.homework.checks import Question, choice, custom, number
from geolab.methods.correlate import correlate
from geolab.network.monin import monin
from geolab.show.figures.lesson_07 import JOBS, WANTED, _errors, _hours


def exercise_1() -> dict[str, Question]:
    """A side and an angle of an equilateral triangle."""
    f, triangle = np.array([1, 0, -1]) / np.tan(np.pi / 3), correlate([[1, 1, 1]], [0])
    gain = "This is what the condition gains: subtract it from the inverse weight before."
    scaled = "t/n is the mean gain of the measurements; a function need not share it."
    return {
        "f": number(f, tol=0.005, slips={"β₃ is in the denominator: mind its sign.": abs(f)}),
        "before": number(f @ f, tol=0.005),
        "after": number(triangle.assess(f).inverse_weight, tol=0.005, slips={scaled: 4 / 9}),
        "angle": number(triangle.Q_adjusted[0, 0], tol=0.005, slips={gain: triangle.Q_v[0, 0]}),
    }


def exercise_2() -> dict[str, Question]:
    """An eighth angle in Monin's second net."""
    a, b = monin_net(2), monin_net(2)
    a.angle("5", "4", "2")
    b.angle("4", "1", "2")
    first, second = monin(a, exact=False), monin(b, exact=False)
    with_a, with_b = (m.assess(a.side("2", "5")).by_parameters for m in (first, second))
    old = {"This is the net of seven angles: add the eighth.": 17 / 12}
    both = {"Each choice needs its own copy of the net.": with_a}
    return {
        "with_a": number(with_a, tol=0.002, slips=old),
        "with_b": number(with_b, tol=0.002, slips=old | both),
        "beta6": number(
            first.by_parameters[5, 5],
            tol=0.002,
            slips={"That angle leaves β₆ unchecked: take the other.": second.by_parameters[5, 5]},
        ),
    }


def _enough(jobs: Iterable[str]) -> bool:
    return bool((_errors(jobs) <= WANTED).all())


def exercise_3() -> dict[str, Question]:
    """The cheapest plan for the tunnel."""
    plans = (jobs for k in range(2, len(JOBS) + 1) for jobs in combinations(JOBS, k))
    least = min(map(_hours, filter(_enough, plans)))

    def fault(answer: Iterable[str]) -> str | None:
        jobs = {"".join(sorted(job.upper())) for job in answer}
        if isinstance(answer, str) or jobs - set(JOBS):
            return 'Give a set of the names in `cost`, such as {"A", "BQ"}.'
        if not _enough(jobs):
            return "This plan misses a limit: try it in the widget."
        return "This is good enough, but there is a cheaper plan." if _hours(jobs) > least else None

    return {"hours": number(least, tol=0, unit="h"), "jobs": custom("a set of jobs", fault)}


def exercise_4() -> Question:
    """Why rough coordinates are enough for a plan."""
    return choice(
        "b",
        slips={
            "In a plan nothing is measured, so nothing corrects the starting values.": "a",
            "There is one sketch, and its errors stay what they are. Where do they enter?": "c",
        },
    )
