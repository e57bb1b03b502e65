import math

import numpy as np
import pytest
from pytest import approx
from scipy import special

import geolab as gl


def test_problem_1(example):
    case = example("problem-01")
    a, expected = gl.accuracy(case["inputs"]["errors"]), case["expected"]
    keys = ["m", "mean_error_V", "probable_error_rho", "limit_3m", "mean"]
    assert [a.sd, a.mean_error, a.probable_error, a.limit, a.mean] == approx(
        [expected[key] for key in keys]
    )
    assert a.signs == (expected["n_positive"], expected["n_negative"])
    assert a.bands == (*expected["counts_0m_1m_2m_3m"], expected["n_beyond_limit"])
    assert all(a.properties.values())


def test_constants_of_the_normal_law(example):
    expected, n = example("constants")["expected"], 40000
    a = gl.accuracy(special.ndtri((np.arange(n) + 0.5) / n))  # a sample with no luck in it
    assert np.array(a.bands[:3]) / n == approx(expected["P_bands"], abs=1e-4)
    assert a.sd / a.mean_error == approx(expected["sigma_over_V"], abs=1e-4)
    assert a.sd / a.probable_error == approx(expected["sigma_over_rho"], abs=1e-4)
    assert all(a.properties.values())
    one = gl.rad(1)
    assert [one.deg, one.arcsec, one.gon] == approx(
        [expected["radian"][unit] for unit in ("deg", "arcsec", "gon")], rel=1e-13
    )


@pytest.mark.parametrize(
    ("errors", "broken"),
    [
        ([3, 4, 5, 4, 3, -1, 5, -1], "zero mean"),
        ([1] * 18 + [-9, -9], "balanced signs"),
        ([1, -1] * 10 + [30], "bounded"),
        ([5, -5, 5, -5, 5, -5, 1, -1], "small errors prevail"),
    ],
)
def test_each_property_can_fail(errors, broken):
    assert not gl.accuracy(errors).properties[broken]


def test_gauss_with_weights_and_angles():
    assert gl.accuracy(["1″", "-2″"], [4, 1]).sd == gl.arcsec(2)


def test_ferrero(example):
    case = example("problem-04")
    w, expected = case["inputs"]["own_instance"]["w_arcsec"], case["expected"]["own_instance"]
    f = gl.ferrero([gl.arcsec(x) for x in w])
    assert f.sd.arcsec == approx(expected["m_beta_arcsec"])
    assert f.sd_misclosure.arcsec == approx(expected["m_w_arcsec"])
    with pytest.raises(gl.InputError, match="no unit"):
        gl.ferrero(w)
    with pytest.raises(gl.InputError, match="minus 180"):
        gl.ferrero(["180°00′02″"])


def test_relative_error(example):
    case = example("relative-error")
    relative = gl.relative_error(case["inputs"]["m_S_m"], case["inputs"]["S_m"])
    assert relative.denominator == approx(case["expected"]["T"])
    assert float(relative) == approx(case["expected"]["relative"])
    assert str(relative) == f"1:{case['printed']['T']}"
    assert gl.relative_error(0, 5).denominator == math.inf
    for bad in [(1, 0), (gl.arcsec(5), gl.deg(60))]:
        with pytest.raises(gl.InputError, match="no relative error"):
            gl.relative_error(*bad)
