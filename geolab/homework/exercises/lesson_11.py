"""Exercises of the lesson on reading your own data."""

import numpy as np

from geolab.homework.checks import Question, choice, number, weight_slips


def exercise_1() -> dict[str, Question]:
    """One setup of a GSI file, reduced by hand."""
    back, fore = np.array([1.48312, 1.48320]), np.array([0.9127, 0.9129])
    h, length = back.mean() - fore.mean(), 24.31 + 25.07
    slips = {
        "Each word has its own unit: look at the sixth character of words 332 and 336.": (
            back.mean() - fore.mean() / 10
        ),
        "This is the first pair of readings alone: take the means.": back[0] - fore[0],
    }
    return {
        "h": number(h, tol=1e-5, unit="m", slips=slips),
        "length": number(
            length, tol=0.01, unit="m", slips={"Each sight is counted twice.": 2 * length}
        ),
    }


def exercise_2() -> dict[str, Question]:
    """A table with headings of its own."""
    heights = 50 + np.array([1.264, 1.281, 1.270])  # of N, by the three routes
    p = 1 / np.array([6, 22, 11])
    mean = np.average(heights, weights=p)
    mu = np.sqrt(p @ (heights - mean) ** 2 / 2)
    slips = weight_slips(lambda q: np.average(heights, weights=q), p)
    slips["The rises are in cm: give the unit in the mapping."] = 50 + 100 * (mean - 50)
    return {
        "height": number(mean, tol=2e-4, unit="m", slips=slips),
        "mu": number(1000 * mu, tol=0.05, unit="mm"),
    }


def exercise_3() -> dict[str, Question]:
    """The slip in a sheet."""
    once = "That line also lies in a loop that closes well."
    return {
        "row": choice(
            5,
            slips={once: 2, "Rows are counted as a spreadsheet does: the header is row 1.": 4},
        ),
        "dh": number(
            -0.862, tol=5e-4, unit="m", slips={"This is the value as it was mistyped.": -0.682}
        ),
    }


def exercise_4() -> Question:
    """What a copied row does to μ."""
    return choice(
        "b",
        slips={
            "A copy has the same error as its original, so it brings no new information.": "a",
            "The copy doubles a weight, so the heights do move.": "c",
        },
    )
