import numpy as np
import pytest
from levelling_matrices import correlated, equations
from numpy.testing import assert_allclose

import geolab as gl


def test_worked_example(example):
    case = example("own-approximate")
    s = gl.approximate(*equations(case["inputs"]), simplified=np.ones(8))
    want = case["expected"]
    assert_allclose(s.v, want["V_approx_m"])
    assert_allclose(s.Q, want["Q_eq128"])
    assert_allclose(s.naive.Q, want["Q_naive"])
    assert_allclose(s.rigorous.Q, want["Q_rigorous"])
    assert_allclose(s.inequalities[0], [want["rigorous_V_rigorous_P"], want["approx_V_rigorous_P"]])
    assert_allclose(s.inequalities[1], [want["approx_V_approx_P"], want["rigorous_V_approx_P"]])


@pytest.mark.parametrize("simplified", ["uncorrelated", "equal"])
@pytest.mark.parametrize("seed", range(4))
def test_never_better_than_rigorous(seed, simplified):
    s = gl.approximate(*correlated(seed), simplified=simplified)
    assert all(less < more for less, more in s.inequalities)
    assert np.linalg.eigvalsh(s.Q - s.rigorous.Q).min() > 0


def test_honest_covariance_by_simulation():
    """A resection by five angles, each the difference of two neighbouring directions."""
    bearings, sides = np.radians([0, 40, 95, 170, 230, 300]), np.array([9, 4, 12, 6, 15, 5]) / 10
    directions = np.column_stack([np.sin(bearings), -np.cos(bearings)]) / sides[:, None]
    F = np.diff(np.eye(6), axis=0)
    A, P = F @ directions, np.linalg.inv(F @ F.T)
    errors = F @ np.random.default_rng(0).normal(size=(6, 200_000))
    scatter = np.cov(np.linalg.lstsq(A, errors)[0])
    s = gl.approximate(A, np.zeros(5), P)
    assert_allclose(s.Q, scatter, atol=0.01 * scatter.max())
    assert np.abs(s.naive.Q - scatter).max() > 0.1 * scatter.max()
