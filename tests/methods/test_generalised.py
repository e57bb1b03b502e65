import numpy as np
import pytest
from levelling_matrices import correlated, equations
from numpy.testing import assert_allclose
from scipy.linalg import null_space

import geolab as gl


@pytest.fixture
def case(example):
    case = example("own-generalised")
    return *equations(case["inputs"]), case["inputs"], case["expected"]


def test_two_groups_and_an_extra_unknown(case):
    A, L, p, _, expected = case
    second = {"B": A[5:, :3], "beta": A[5:, 3:], "W": L[5:], "P_hat": p[5:]}
    s = gl.generalised(A[:5, :3], L[:5], p[:5], alpha=A[:5, 3:], **second)
    assert_allclose([*s.x, *s.x_hat], expected["a"]["x_m"])
    assert_allclose(s.k, expected["a"]["K_m"])
    assert_allclose([s.phi, s.phi_control], expected["a"]["Phi_m2"])
    whole = gl.parametric(A, L, p)
    assert_allclose(s.Q, whole.Q)
    assert_allclose([*s.v, *s.v_hat], whole.v)
    assert (s.switch, s.dof) == ("two groups", 4)


def test_correlate(case):
    *_, p, inputs, expected = case
    s = gl.generalised(P=p, B=inputs["B"], W=inputs["W_m"])
    assert_allclose(s.v, expected["b"]["V_m"])
    assert_allclose(s.k, expected["b"]["K_m"])
    own = gl.correlate(inputs["B"], inputs["W_m"], 1 / p)
    assert_allclose(s.k, -own.k)
    assert_allclose(s.Q, own.Q_adjusted, atol=1e-12)
    assert (s.switch, s.mu) == ("correlate", pytest.approx(own.mu))


@pytest.mark.parametrize("P_hat", [None, [1e20]])
def test_exact_condition_and_very_heavy_weight(case, P_hat):
    A, L, p, inputs, expected = case
    s = gl.generalised(A[:7], L[:7], p[:7], B=A[7:], W=L[7:], P_hat=P_hat)
    assert_allclose(inputs["X0_m"] + s.x, expected["c"]["heights_m"], rtol=1e-12)
    assert_allclose(s.k, expected["c"]["K_m"])
    assert_allclose(s.Q, expected["c"]["Q"])
    assert s.phi == pytest.approx(expected["c"]["Phi_m2"])


@pytest.mark.parametrize("seed", range(3))
def test_parametric_and_extra_unknowns(seed):
    A, L, P = correlated(seed)
    own = gl.parametric(A, L, P)
    assert_allclose(gl.generalised(A, L, P).x, own.x)
    B = null_space(A[:, :3].T).T  # eliminates three unknowns and leaves the fourth in
    s = gl.generalised(P=P, B=B, beta=-B @ A[:, 3:], W=-B @ L)
    assert_allclose(s.v, own.v)
    assert_allclose([s.x_hat[0], s.Q_hat[0, 0], s.mu], [own.x[3], own.Q[3, 3], own.mu])
    assert s.switch == "correlate with extra unknowns"


def test_refusals():
    with pytest.raises(gl.InputError, match="repeats or contradicts"):
        gl.generalised(B=[[1, 1], [2, 2]], W=[1, 3])
    with pytest.raises(gl.InputError, match="1×2"):
        gl.generalised(np.eye(2), [0, 0], B=[[1, 1, 1]], W=[1])
    with pytest.raises(gl.InputError, match="B with W"):
        gl.generalised(B=[[1, 1]])
