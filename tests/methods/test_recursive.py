import numpy as np
import pytest
from levelling_matrices import correlated, equations
from numpy.testing import assert_allclose

import geolab as gl


def assert_same(state, other):
    assert_allclose(state.x, other.x, atol=1e-10)
    assert_allclose(state.Q, other.Q, atol=1e-10)
    assert state.phi == pytest.approx(other.phi)
    assert state.dof == other.dof


def test_worked_example(example):
    case = example("own-recursive")
    A, L, p = equations(case["inputs"])
    expected, X0 = case["expected"], np.array(case["inputs"]["X0_m"])
    state = gl.recursive(A[:4], L[:4], p[:4], sigma0=0.015)
    assert_allclose(state.Q, expected["Q_after_4"], atol=1e-12)
    assert state.mu is None
    for i, want in enumerate(expected["steps"], 4):
        before, state = state, state.add(A[i], L[i], p[i])
        step = state.history[-1]
        assert_allclose([step.l, step.g, step.limit], [want["l_m"], want["g"], want["limit_m"]])
        assert step.passes
        assert_allclose(X0 + state.x, want["heights_m"], atol=1e-10, rtol=0)
        assert state.phi == pytest.approx(want["VtPV_m2"])
    assert_allclose(state.Q, expected["Q_final"])

    spoiled = before.test(A[7], L[7] - 0.1, p[7])
    assert spoiled.l == pytest.approx(expected["spoiled"]["l_m"])
    assert not spoiled.passes

    grown = state.extend().add([0, 0, 0, -1, 1], 26.0 - X0[3] - 1.234, 10 / 5)
    new = expected["new_point"]
    assert 26.0 + grown.x[4] == pytest.approx(new["H_m"], abs=1e-10)
    assert_allclose(grown.Q[4], [*new["Q_cross"], new["Q_new"]])
    assert_allclose(grown.Q[:4, :4], state.Q)
    assert (grown.phi, grown.dof, grown.history[-1].limit) == (state.phi, 4, None)


def test_exact_condition(example):
    case = example("own-generalised")
    A, L, p = equations(case["inputs"])
    state = gl.recursive(A[:7], L[:7], p[:7]).condition(A[7], L[7])
    assert_allclose(state.Q, case["expected"]["c"]["Q"])
    assert state.phi == pytest.approx(case["expected"]["c"]["Phi_m2"])
    with pytest.raises(gl.InputError, match="repeats"):
        state.condition(A[7], L[7])


@pytest.mark.parametrize("seed", range(5))
def test_correlated_rows_and_groups(seed):
    A, L, P = correlated(seed)
    assert_same(gl.recursive(A, L, P), gl.parametric(A, L, P))
    for cut in (2, 7):  # the second group brings in unknowns, or only checks them
        P2 = P.copy()
        P2[:cut, cut:] = P2[cut:, :cut] = 0
        first = gl.recursive(A[:cut], L[:cut], P[:cut, :cut])
        both = first.add(A[cut:], L[cut:], P[cut:, cut:])
        assert_same(both, gl.parametric(A, L, P2))
    assert_same(both.remove(A[7:], L[7:], P[7:, 7:]), first)


def test_any_row_can_be_removed():
    A, L, _ = correlated(1)
    state = gl.recursive(A, L)
    for i in range(len(L)):
        assert_same(state.remove(A[i], L[i]), gl.parametric(np.delete(A, i, 0), np.delete(L, i)))


def test_nearly_dependent_first_rows_cost_no_digits():
    A, L, _ = correlated(2)
    A[1] = A[0] + 1e-7 * A[1]
    assert_same(gl.recursive(A, L), gl.parametric(A, L))


def test_open_unknowns():
    state = gl.recursive([[1, 0, 0], [0, -1, 1]], [-1, -2])
    assert state.determined.tolist() == [True, False, False]
    assert_allclose(state.add([-1, 1, 0], -3).x, [1, 4, 6])


def test_refusals():
    state = gl.recursive([[1, 0], [1, 0], [0, 1]], [1, 2, 3])
    with pytest.raises(gl.InputError, match="rests on it alone"):
        state.remove([0, 1], 3)
    with pytest.raises(gl.InputError, match="extend"):
        state.add([1, 0, 1], 0)


@pytest.mark.parametrize("sigma0", [1.0, None])
def test_false_alarms_of_the_test_before_entry(sigma0):
    rng = np.random.default_rng(3)
    runs = [
        gl.recursive(np.ones((8, 1)), rng.normal(size=8), sigma0=sigma0, t=2) for _ in range(500)
    ]
    alarms = [not step.passes for run in runs for step in run.history[2:]]
    assert np.mean(alarms) == pytest.approx(0.0455, abs=0.012)
