"""Exercises of the lesson on large networks."""

import numpy as np

from geolab.datasets.grids import levelling_grid
from geolab.homework.checks import Question, choice, number
from geolab.methods.blocks import helmert_blocks
from geolab.network.adjust import adjust
from geolab.network.network import Network


def exercise_1() -> dict[str, Question]:
    """A third block joins the two of the lesson."""
    lines = [(0, 1), (1, 4), (0, 2), (0, 3), (1, 2), (2, 4), (4, 3), (2, 3), (2, 5), (5, 4)]
    start, end = np.transpose(lines)  # 0 is any fixed benchmark; then 18, 15, 17, 25 and 30
    A = (np.eye(6)[end] - np.eye(6)[start])[:, 1:]
    L, p = [0, 0, 0, 0, -19, 51, -10, 6, 0, 24], 10 / np.array([7, 8, 7, 7, 8, 10, 9, 7.5, 4, 6])
    solution = helmert_blocks(A, L, p, blocks=list("1112122233"))
    third, x_0 = solution.blocks[2], solution.x[solution.junction]
    unreduced, sign = (
        "This is not reduced yet: subtract what 30 takes away.",
        "Mind the minus sign.",
    )
    return {
        "R_3": number(third.R_star, tol=0.005, slips={unreduced: third.R_00}),
        "b_3": number(third.b_star, tol=0.05, slips={unreduced: third.b_0, sign: -third.b_star}),
        "x_0": number(x_0, tol=0.05, unit="mm", slips={sign: -x_0}),
    }


def exercise_2() -> dict[str, Question]:
    """Fill-in around a hub."""
    sights = 1000
    return {
        "hub_first": number(
            sights * (sights - 1) // 2,
            tol=0,
            slips={"Count each pair of benchmarks once.": sights * (sights - 1)},
        ),
        "hub_last": number(
            0, tol=0, slips={"The lines that were measured are not new ties.": sights}
        ),
    }


def exercise_3() -> dict[str, Question]:
    """Where the fixed benchmark of a grid should stand."""
    grid = levelling_grid(41)
    corner = 1000 * adjust(grid, apriori=True).points.sz.max()
    net = Network(sigma0=0.001)
    net.add_observations(grid.observations)
    net.fix("841", z=150)
    centre = 1000 * adjust(net, apriori=True).points.sz.max()
    still = "This is the figure with the corner fixed."
    return {
        "corner": number(corner, tol=0.01, unit="mm"),
        "centre": number(centre, tol=0.01, unit="mm", slips={still: corner}),
    }


def exercise_4() -> Question:
    """Why a small step of Gauss–Seidel proves little."""
    return choice(
        "b",
        slips={
            "Rounding errors are near 10⁻¹⁶, and the sweeps do converge in the end.": "a",
            "Both methods solve the same normal equations, which have one solution.": "c",
        },
    )
