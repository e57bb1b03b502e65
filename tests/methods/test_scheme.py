import numpy as np
import pytest

import geolab as gl

N, L = [[4, -2, -1], [-2, 6, -2], [-1, -2, 5]], [-7, 16, -15]


def test_every_line_agrees_with_pencil_and_paper():
    s = gl.gauss_scheme(N, L)
    assert s.reduced.tolist() == [
        [4, -2, -1, -7, -6],
        [0, 5, -2.5, 12.5, 15],
        [0, 0, 3.5, -10.5, -7],
    ]
    assert s.elimination[1].tolist() == [0, -1, 0.5, -2.5, -3]
    assert s.products(2)[:, 2:].tolist() == [[-0.25, -1.75, -1.5], [-1.25, 6.25, 7.5]]
    assert s.x.tolist() == [2, -1, 3]
    assert s.remainder == -75


@pytest.mark.parametrize("t", [1, 2, 5, 9])
def test_any_system_agrees_with_least_squares_and_keeps_all_its_lines(t):
    rng = np.random.default_rng(t)
    A, free = rng.normal(size=(t + 4, t)) * 10.0 ** rng.integers(-2, 3, t), rng.normal(size=t + 4)
    x, (pvv,), *_ = np.linalg.lstsq(A, -free, rcond=None)
    s = gl.gauss_scheme(A.T @ A, A.T @ free, pll=free @ free)
    assert s.x == pytest.approx(x)
    assert s.remainder == pytest.approx(pvv)
    assert s.reduced[:, :-1].sum(axis=1) == pytest.approx(s.reduced[:, -1])
    text = str(gl.steps(s))
    assert (text.count("holds"), text.count("fails")) == (3, 0)
    assert text.count("×") == t * (t - 1) // 2


def test_the_page_prints_a_reduced_line_with_its_sum_twice():
    lines = str(gl.steps(gl.gauss_scheme(N, L))).splitlines()
    second = next(line for line in lines if "their sum" in line)
    assert second.split()[-5:] == ["5.00", "−2.50", "12.50", "15.00", "15.00"]


@pytest.mark.parametrize(
    ("matrix", "free", "words"),
    [
        ([[2, 1], [0, 2]], [1, 1], "1 in row 1, column 2 and 0 in row 2, column 1"),
        ([[2, 1, 5], [1, 2, 5]], [1, 1], "square"),
        ([[1, -1], [-1, 1]], [1, 1], "equation 2 is zero"),
        ([[1, 2], [2, 1]], [1, 1], "equation 2 is negative"),
        ([[2, 1], [1, 2]], [1], "2 values"),
        ([[2, 1], [1, 2]], [1, np.nan], "row 2"),
    ],
)
def test_bad_equations_are_named(matrix, free, words):
    with pytest.raises(gl.InputError, match=words):
        gl.gauss_scheme(matrix, free)
