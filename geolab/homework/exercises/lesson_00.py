"""The exercise of the opening tour."""

import numpy as np

from geolab.homework.checks import Question, number, weight_slips


def exercise_1() -> dict[str, Question]:
    """A fourth route to the junction."""
    heights = np.array([25.060, 25.009, 25.050, 21.500 + 3.528])
    p = 1 / np.array([15, 17, 16, 4])
    slips = weight_slips(lambda p: np.average(heights, weights=p), p)
    slips["This is the height from the first three routes alone."] = np.average(
        heights[:3], weights=p[:3]
    )
    against = {"The line runs from D to 25, so its height difference is added.": 21.500 - 3.528}
    return {
        "from_D": number(heights[3], tol=0.0005, unit="m", slips=against),
        "height": number(np.average(heights, weights=p), tol=0.0005, unit="m", slips=slips),
    }
