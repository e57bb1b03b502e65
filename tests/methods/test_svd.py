import re

import numpy as np
import pytest
from levelling_matrices import correlated, equations
from numpy.testing import assert_allclose

import geolab as gl


def test_worked_example(example):
    case = example("own-svd")
    s, want = gl.svd(*equations(case["inputs"])), case["expected"]
    assert_allclose(s.s, want["singular_values"])
    assert_allclose(s.x, want["x_m"])
    assert_allclose(s.Q, want["Q"])
    assert_allclose([s.condition, s.mu], [want["condition_number"], want["mu_m"]])
    assert s.phi_control == pytest.approx(want["LtL_m2"] - want["LtUUtL_m2"])


@pytest.mark.parametrize("seed", range(3))
def test_units_of_the_unknowns_do_not_matter(seed):
    A, L, P = correlated(seed)
    units = np.array([1e-12, 1, 1e3, 1e9])
    s, plain = gl.svd(A * units, L, P), gl.parametric(A, L, P)
    assert_allclose(s.x * units, plain.x)
    assert_allclose(s.Q * np.outer(units, units), plain.Q)


def test_rounded_matrix_with_its_rank_stated(example):
    case = example("free-quadrilateral")
    A = case["printed"]["A_arcsec_per_m"]
    assert gl.svd(A, np.zeros(8)).rank == 6
    s = gl.svd(A, np.zeros(8), rank=4)
    assert_allclose(s.Q, case["expected"]["Q_m2_per_arcsec2"], atol=1e-11)
    assert s.dof == 4


def test_dependent_columns_give_the_shortest_solution():
    A, L = np.array([[1, 100], [2, 200], [3, 300.0]]), np.array([1, 2, 4.0])
    assert_allclose(gl.svd(A, L).x, -np.linalg.pinv(A) @ L)


NIST = "Norris Pontius NoInt1 NoInt2 Filip Longley Wampler1 Wampler2 Wampler3 Wampler4 Wampler5"


@pytest.mark.parametrize("name", NIST.split())
def test_nist(reference, name):
    text = (reference / "nist" / f"{name}.dat").read_text()
    powers, x, sd = np.array(re.findall(r"^ +B(\d+) +(\S+) +(\S+)", text, re.M), float).T
    mu = float(re.search(r"Residual\s+Standard Deviation +(\S+)", text)[1])
    data = np.loadtxt(text.rsplit("Data:", 1)[1].splitlines()[1:])
    y, X = data[:, 0], data[:, 1:]
    s = gl.svd(np.column_stack([y**0, X]) if name == "Longley" else X**powers, -y)
    digits = 5 if name == "Wampler5" else 7
    assert_allclose(s.x, x, rtol=10.0**-digits)
    got = [s.mu, *s.mu * np.sqrt(np.diag(s.Q))]
    assert_allclose(got, [mu, *sd], rtol=1e-7, atol=0 if mu else 1e-7)


def test_the_signs_of_the_vectors_do_not_depend_on_the_library():
    A = np.random.default_rng(0).normal(size=(9, 4))
    one, other = (gl.svd(sign * A, np.ones(9), scale=False) for sign in (1, -1))
    assert np.allclose(one.W, other.W)
    assert np.allclose(one.U * one.s @ one.W.T, A)
