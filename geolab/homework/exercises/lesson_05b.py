"""Exercises of the lesson on the parametric method in the plane."""

import numpy as np

from geolab.angles import arcsec, rad
from geolab.homework.checks import Question, angle, choice, number
from geolab.network.accuracy import ellipse_axes

_RHO = 1 / arcsec(1).rad


def exercise_1() -> dict[str, Question]:
    """The correction equation of the angle at C, from B to the pier."""
    B, C, P = 1000 + 1600j, 1700 + 1700j, 1400 + 1300j
    across = 1j * (P - C) / abs(P - C) ** 2 * _RHO / 1000
    row = np.array([across.real, across.imag])
    free = np.angle((P - C) / (B - C)) * _RHO - (45 * 3600 + 6)
    slips = {
        "Lengths are still in metres: the unknowns are in mm.": 1000 * row,
        "ρ″ is missing: this is in radians.": row / _RHO,
        "The coefficient of δx has the sine, and that of δy the cosine.": -row[::-1],
    }
    return {
        "row": number(row, tol=0.002, slips=slips),
        "free": number(free, tol=0.1, unit="″", slips={"L is computed minus measured.": -free}),
    }


def exercise_2() -> dict[str, Question]:
    """The breakthrough error of a tunnel."""
    K = np.array([[130.0, -72.0], [-72.0, 70.0]])
    a, b, turn = map(float, ellipse_axes(K[0, 0], K[1, 1], K[0, 1]))

    def error(degrees: float, K: np.ndarray = K) -> float:
        u = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
        return float(np.sqrt(u @ K @ u))

    return {
        "axes": number([a, b], tol=0.1, unit="mm", slips={"Take the roots.": [a**2, b**2]}),
        "across": number(
            error(150),
            tol=0.1,
            unit="mm",
            slips={
                "This is the error along the tunnel.": error(60),
                "The covariance was left out.": error(150, np.diag(np.diag(K))),
            },
        ),
        "best": angle(
            rad((turn + np.pi) % np.pi),
            tol=1800,
            slips={
                "That puts the major axis across the tunnel.": rad((turn + np.pi / 2) % np.pi),
                "The line is right; give its bearing below 180°.": rad(turn),
            },
        ),
    }


def exercise_3() -> dict[str, Question]:
    """One distance added to a resection from the danger circle."""
    lines = 1000 * np.exp(1j * np.radians([-65, 0, 70])) + 1000
    sights = 1j * lines / np.abs(lines) ** 2 * _RHO / 1000 / 3
    sizes = {}
    for name, line in zip("KLM", lines, strict=True):
        A = np.append(sights - sights.mean(), line / abs(line) / 5).view(float).reshape(-1, 2)
        sizes[name] = np.linalg.eigvalsh(A.T @ A)[0]
    useless = "From P the circle runs east and west. Does this distance change when P moves so?"
    best = max(sizes, key=sizes.__getitem__)
    return {
        "useless": choice(min(sizes, key=sizes.__getitem__), slips={useless: best}),
        "a": number(sizes[best] ** -0.5, tol=0.3, unit="mm"),
    }


def exercise_4() -> Question:
    """Why an approximate A is good enough, while L must be exact."""
    return choice(
        "b",
        slips={
            "A enters x through R and G; with A = 0 there would be no step at all.": "a",
            "The weights were rounded, too, and it did no harm. What does A multiply?": "c",
        },
    )
