import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

import geolab as gl

A = np.random.default_rng(0).normal(size=(80, 12))
GROUPS, TRUE = np.repeat(["angles", "sides"], [50, 30]), np.repeat([2.0, 0.5], [50, 30])


def test_equals_restricted_maximum_likelihood():
    L = np.random.default_rng(1).normal(size=80) * TRUE

    def deviance(logs):
        p = np.repeat(np.exp(-2 * logs), [50, 30])
        s = gl.parametric(A, L, p)
        return s.phi - np.log(p).sum() + np.linalg.slogdet(s.R)[1]

    s = gl.variance_components(A, L, groups=GROUPS)
    assert_allclose(s.mu, np.exp(minimize(deviance, [0, 0]).x), rtol=1e-4)
    assert s.redundancy.sum() == pytest.approx(68)
    assert gl.parametric(A, L, s.P).mu == pytest.approx(1)


def test_estimates_and_their_errors_by_simulation():
    rng = np.random.default_rng(2)
    runs = [
        gl.variance_components(A, rng.normal(size=80) * TRUE, groups=GROUPS) for _ in range(300)
    ]
    mu = np.array([run.mu for run in runs])
    assert_allclose(np.sqrt(np.mean(mu**2, axis=0)), [2, 0.5], rtol=0.03)
    assert_allclose(mu.std(axis=0), np.mean([run.sd_mu for run in runs], axis=0), rtol=0.12)


def test_refusals():
    with pytest.raises(gl.InputError, match="variance of spur"):
        gl.variance_components([[1, 0], [1, 0], [0, 1]], [1, 2, 3], groups=["a", "a", "spur"])
    with pytest.raises(gl.InputError, match="apart"):
        gl.variance_components([[1], [1]], [1, 2], groups=["a", "b"])
