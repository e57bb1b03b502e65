"""The pages of chapter 6 and the papers, on plain matrices."""

import pytest
from levelling_matrices import correlated

import geolab as gl
from geolab.show.page.blocks import Control

A, L, P = correlated(0)
TRIANGLE = [[-1, 1, 0], [0, -1, 1], [1, 0, -1]], [-1, -2, 3.3]
SOLUTIONS = {
    "two groups": lambda: gl.generalised(A[:5], L[:5], B=A[5:], W=L[5:], P_hat=L[5:] ** 2),
    "extra unknowns": lambda: gl.generalised(B=[[1, 1, 0], [0, 1, 1]], beta=[[1], [1]], W=[2, 5]),
    "approximate": lambda: gl.approximate(A, L, P),
    "another datum": lambda: gl.free(*TRIANGLE, method="tikhonov").transform([0]),
    "svd": lambda: gl.svd(A, L, P),
    "lp": lambda: gl.lp(A, L, P, p=1),
}


@pytest.mark.parametrize("name", SOLUTIONS)
def test_every_control_holds(name):
    solution = SOLUTIONS[name]()
    controls = [block for block in gl.steps(solution).blocks if isinstance(block, Control)]
    assert controls and all(control.passed for control in controls)
    assert "<table" in solution._repr_html_() or "$" in solution._repr_html_()


def test_a_poor_m_fails_its_control():
    page = gl.steps(gl.free(*TRIANGLE, method="mitskevich", m=1))
    assert any(isinstance(block, Control) and not block.passed for block in page.blocks)


def test_the_history_shows_every_kind_of_step():
    state = gl.recursive([[1], [1]], [-10.0, -10.2], sigma0=0.1)
    state = state.add([[1], [1]], [-10.1, -12.0]).remove([[1], [1]], [-10.1, -12.0])
    text = str(gl.steps(state.extend().condition([1, -1], 0)))
    assert all(word in text for word in ("necessary", "passes", "FAILS", "removed", "step 3"))
