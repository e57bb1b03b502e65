import math

import numpy as np
import pytest
from pytest import approx

import geolab as gl


def test_problem_13(example):
    given, expected = (example("problem-13")[key] for key in ("inputs", "expected"))
    d = gl.doubles(given["forward_m"], given["back_m"])
    assert d.systematic is expected["systematic_significant"]
    found = {
        "d_m": d.d, "delta_m": d.bias, "d_prime_m": d.table["d′"].to_numpy(), "m_x_m": d.sd,
        "m_d_m": d.sd_difference, "m_pair_mean_m": d.sd_mean, "pair_means_m": d.means,
        "t_test_of_mean_d": {"t": d.t, "p": d.p_value},
        "T_single_on_mean_length": gl.relative_error(d.sd, d.means.mean()).denominator,
    }  # fmt: skip
    for key, value in found.items():
        assert value == approx(expected[key], rel=1e-9), key
    kept = gl.doubles(given["forward_m"], given["back_m"], remove=False)
    assert {"m_x_m": kept.sd, "m_pair_mean_m": kept.sd_mean} == approx(
        expected["if_systematic_ignored"]
    )


def test_the_rule_at_its_boundary_ignores_the_bias():
    d = gl.doubles([10.5, 20.0], [10.0, 20.3])  # |[d]| = 0.2 = 0.25 × 0.8
    assert d.systematic is False
    assert d.sd == approx(math.sqrt(0.34 / 4))


def test_angles_astride_zero():
    d = gl.doubles(["0°00′01″", "90°"], ["359°59′57″", "90°00′04″"])
    assert list(d.means) == [gl.angle("359°59′59″"), gl.angle("90°00′02″")]
    assert d.sd_mean == gl.arcsec(2)


def test_weights_and_lengths_recover_what_was_simulated():
    rng = np.random.default_rng(13)
    km, true = rng.uniform(0.5, 9, 5000), rng.uniform(-9, 9, 5000)
    first, second = true + 0.002 * np.sqrt(km) * rng.standard_normal((2, 5000))
    for d in (
        gl.doubles(first + 0.003, second, 1 / km),
        gl.doubles(first + 0.003 * km, second, lengths=km),
    ):
        assert d.systematic
        assert d.bias == approx(0.003, rel=0.07)
        assert d.sd == approx(0.002, rel=0.03)
    assert np.std(((first + second) / 2 - true) / d.sd_means) == approx(1, rel=0.04)
    assert not gl.doubles(first, second, 1 / km).systematic


def test_perfect_agreement_and_a_pure_shift():
    assert gl.doubles([1, 2], [1, 2]).p_value == 1
    shifted = gl.doubles([1.1, 2.1], [1, 2])
    assert (shifted.bias, shifted.sd, shifted.p_value) == (0.1, 0, 0)


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        ([1], [1], "at least 2"), ([1, 2], [1, 2, 3], "pairs"), ([1, 2], [1, math.nan], "no. 2"),
        (["1°", "2°"], [1, 2], "unit"), ([1.203, -2.5], [-1.201, 2.503], "reverse their signs"),
    ],
)  # fmt: skip
def test_bad_input(first, second, message):
    with pytest.raises(gl.InputError, match=message):
        gl.doubles(first, second)
