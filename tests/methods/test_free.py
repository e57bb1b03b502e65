import numpy as np
import pytest
from numpy.testing import assert_allclose

import geolab as gl
from geolab.methods.free import METHODS

ANY_NET = ["pseudo-inverse", "tikhonov", "all-points", "mitskevich"]


@pytest.fixture
def quadrilateral(example):
    case = example("free-quadrilateral")
    R = gl.datum_matrix(list(case["inputs"]["coordinates_m"].values()))
    return np.array(case["expected"]["A_arcsec_per_m"]), R, case


@pytest.mark.parametrize("method", METHODS)
def test_levelling_net(example, method):
    case = example("free-levelling")
    L = np.array([3, -1, 4, 1, -5, 9.0])
    s = gl.free(case["inputs"]["A"], L, method=method, R=np.ones(4))
    assert_allclose(s.Q, case["expected"]["N_plus"], atol=1e-7)
    assert_allclose(s.x, -np.array(case["expected"]["A_plus"]) @ L, atol=1e-6)
    assert (s.defect, s.dof) == (1, 3)
    assert s.m in (None, 7, 8)


@pytest.mark.parametrize("method", ANY_NET)
@pytest.mark.parametrize("unit", [1, 206265])
def test_quadrilateral(quadrilateral, method, unit):
    A, R, case = quadrilateral
    assert_allclose(R, case["expected"]["R"])
    s = gl.free(A / unit, np.zeros(8), method=method, R=R)
    assert_allclose(s.Q / unit**2, case["expected"]["Q_m2_per_arcsec2"], atol=1e-12)
    assert_allclose(s.Q / unit**2, case["printed"]["Q_m2_per_arcsec2"], atol=0.51e-9)
    assert s.m in ((None, 3) if unit == 1 else (None, 13, 14))


@pytest.mark.parametrize("method", ["tikhonov", "mitskevich"])
def test_truncation_error_follows_m(example, method):
    case = example("free-levelling")
    for row in case["expected"]["float64_relative_error"][:6]:
        Q = gl.free(case["inputs"]["A"], np.zeros(6), method=method, m=row["m"]).Q
        error = np.abs(Q - case["expected"]["N_plus"]).max() / 0.1875
        assert error == pytest.approx(row["N_plus"], rel=0.02)


def test_astashenkov_on_correlated_vectors(example):
    A = np.kron(example("free-levelling")["inputs"]["A"], np.eye(3))
    P = np.kron(np.diag(np.arange(1, 7)), [[3, 1, 1], [1, 2, 0], [1, 0, 4]]) * 1e6
    s = gl.free(A, np.ones(18), P, method="astashenkov")
    assert_allclose(s.Q, np.linalg.pinv(A.T @ P @ A, rcond=1e-10), atol=1e-18)
    with pytest.raises(gl.InputError, match="levelling net"):
        gl.free(A, np.ones(18), P, method="ganshin")


def test_datum_on_two_points_equals_fixing_them(quadrilateral):
    A, R, _ = quadrilateral
    L = np.random.default_rng(0).normal(size=8)
    inner, fixed = gl.free(A, L, R=R), gl.parametric(A[:, 4:], L)
    moved = inner.transform([0, 1, 2, 3])
    assert_allclose(moved.x, [0, 0, 0, 0, *fixed.x], atol=1e-12)
    assert_allclose(moved.Q[4:, 4:], fixed.Q)
    assert_allclose(A @ moved.x + L, inner.v)
    assert_allclose(moved.transform().Q, inner.Q)
    assert np.trace(moved.Q) > np.trace(inner.Q)


def test_spatial_datum_matrix_keeps_distances():
    X = np.random.default_rng(1).normal(size=(5, 3))
    R = gl.datum_matrix(X, scale=False)
    assert np.linalg.matrix_rank(R) == 6
    motions = R.reshape(6, 5, 3)
    assert_allclose((motions[:, 1] - motions[:, 3]) @ (X[1] - X[3]), 0, atol=1e-12)


def test_refusals(quadrilateral):
    A, R, _ = quadrilateral
    for options, message in [
        ({"method": "astashenkov"}, "levelling and GNSS"),
        ({"method": "all-points"}, "datum_matrix"),
        ({"R": R[:3]}, "defect is 4"),
        ({"R": R[:, ::-1]}, "changes the measurements"),
        ({"method": "gauss"}, "mitskevich"),
    ]:
        with pytest.raises(gl.InputError, match=message):
            gl.free(A, np.zeros(8), **options)
    with pytest.raises(gl.InputError, match="more points"):
        gl.s_transformation(R, [0, 1])
    with pytest.raises(gl.InputError, match="no free net"):
        gl.free(np.eye(2), [0, 0])
