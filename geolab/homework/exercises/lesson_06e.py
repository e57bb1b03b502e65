"""Exercises of the lesson on the analysis of variance."""

import math

import numpy as np

from geolab.errors.anova import anova
from geolab.homework.checks import Question, choice, number


def exercise_1() -> dict[str, Question]:
    """Three distance meters on one line."""
    result = anova([[3, 5, 4, 6], [7, 9, 6, 8], [4, 3, 6, 5]])
    between, within, total = result.table["ss"]
    return {
        "SS_alpha": number(
            between, tol=0.05, slips={"Each group's square counts once per reading.": between / 4}
        ),
        "SS_R": number(
            within, tol=0.05, slips={"Take each reading from its own group's mean.": total}
        ),
        "F": number(
            result.f,
            tol=0.05,
            slips={
                "Divide each sum by its degrees of freedom first.": between / within,
                "The mean square between the groups goes on top.": 1 / result.f,
            },
        ),
    }


def exercise_2() -> dict[str, Question]:
    """Three observers at four settings of the circle, with no repeats."""
    x = np.array([[20.1, 23.0, 21.2, 18.3], [21.3, 23.8, 22.6, 19.1], [20.4, 22.7, 21.0, 18.7]])
    both, alone = anova(x[..., None]), anova(x).f
    return {
        "F_alone": number(alone, tol=0.02, slips={"Never invert an F below 1.": 1 / alone}),
        "dof": number(
            both.table.at["residual", "dof"],
            tol=0,
            slips={"The settings take three degrees of freedom too.": 9},
        ),
        "F_observers": number(
            both.f[0],
            tol=0.2,
            slips={
                "The settings are still in the residual.": alone,
                "This is the ratio for the settings.": both.f[1],
            },
        ),
    }


def exercise_3() -> dict[str, Question]:
    """An experiment whose two factors cannot be told apart."""
    return {
        "conclusion": choice(
            "c",
            slips={
                "Would the numbers look any different if the days differed instead?": "a",
                "Would the numbers look any different if the instruments differed instead?": "b",
            },
        ),
        "remedy": choice(
            "b",
            slips={
                "F would grow, but instrument and day would still change together.": "a",
                "A stricter level guards against chance, and this is not chance.": "c",
            },
        ),
    }


def exercise_4() -> dict[str, Question]:
    """The variance of a night, and the best use of twelve sets."""
    between, within = 2.6, 0.36
    night = (between - within) / 4
    errors = [math.sqrt(night / nights + within / 12) for nights in (1, 6)]
    return {
        "sigma_night": number(
            math.sqrt(night),
            tol=0.01,
            unit="″",
            slips={
                "Part of the mean square is random error: subtract it.": math.sqrt(between / 4),
                "Divide by the number of sets in a night.": math.sqrt(between - within),
            },
        ),
        "errors": number(
            errors,
            tol=0.01,
            unit="″",
            slips={
                "A night's error is averaged over the nights, not over the sets.": (
                    [math.sqrt((night + within) / 12)] * 2
                )
            },
        ),
    }
