"""Exercises of the lesson on the singular value decomposition."""

import numpy as np

from geolab.homework.checks import Question, choice, number, redundancy_slip
from geolab.methods.svd import svd


def exercise_1() -> dict[str, Question]:
    """The constant and the scale error of a distance meter."""
    km = np.array([0.048, 0.120, 0.288, 0.504, 0.792, 1.200])
    d = np.array([3.1, 2.2, 4.9, 4.6, 7.8, 9.1])
    A, p = np.column_stack([np.ones(6), km]), 1 / (1 + km) ** 2
    s = svd(A, -d, p, scale=False)
    slips = {
        "The weights are missing: multiply each row by √p.": svd(A, -d, scale=False),
        "The rows were multiplied by p; unit weight needs √p.": svd(A, -d, p**2, scale=False),
    }
    assert s.mu is not None
    return {
        "s": number(s.s, tol=0.005, slips={hint: other.s for hint, other in slips.items()}),
        "x": number(s.x, tol=0.02, slips={hint: other.x for hint, other in slips.items()}),
        "mu": number(s.mu, tol=0.005, unit="mm", slips=redundancy_slip(s.mu, 6, 4)),
    }


def exercise_2() -> dict[str, Question]:
    """The sharpest intersection that meets a tolerance."""
    half = np.arcsin(5 / (np.sqrt(2) * 20))
    return {
        "gamma": number(
            np.degrees(2 * half), tol=0.1, unit="°", slips={"This is γ/2.": np.degrees(half)}
        ),
        "kappa": number(
            1 / np.tan(half),
            tol=0.05,
            slips={"This is the condition number of AᵀA.": 1 / np.tan(half) ** 2},
        ),
    }


def exercise_3() -> dict[str, Question]:
    """What a calibration cannot determine."""
    small = "One singular value is only as large as the rounding of the table: it counts as zero."
    return {
        "rank": number(2, tol=0, slips={small: 3}),
        "remedy": choice(
            "c",
            slips={
                "Repeating the same rows leaves the same columns dependent.": "a",
                "More decimals make the third singular value smaller still.": "b",
            },
        ),
    }


def exercise_4() -> Question:
    """Why scaling does not rescue the normal equations."""
    return choice(
        "b",
        slips={
            "Scaling by powers of two adds no rounding error at all.": "a",
            "The measurements were the same for the SVD, which kept its digits.": "c",
        },
    )
