import math

import numpy as np
import pytest
import sympy as sp
from pytest import approx

import geolab as gl

# Any warning is a fault, except those that mpmath 1.4 has for sympy 1.14.
pytestmark = pytest.mark.filterwarnings("error", "ignore::DeprecationWarning:mpmath")
x, y, z, S, a, b, A, B = sp.symbols("x y z S a b A B")


def test_problem_2(example):
    K, expected = example("problem-02")["inputs"]["K"], example("problem-02")["expected"]
    p = gl.propagate(x + y + z, {x: 0, y: 0, z: 0}, covariance=K)
    assert p.sd == approx(expected["m_rigorous"])
    assert p.shares.to_dict() == approx({"x": 1 / 8, "y": 2 / 8, "z": 3 / 8, "correlation": 2 / 8})
    pairs = {s: (0, math.sqrt(K[i][i])) for i, s in enumerate((x, y, z))}
    assert gl.propagate(x + y + z, pairs).sd == approx(expected["m_uncorrelated"])
    r = {(x, y): 0.5 / math.sqrt(2), (z, y): 0.5 / math.sqrt(6)}
    assert gl.propagate(x + y + z, pairs, correlation=r).sd == approx(expected["m_rigorous"])


def test_problem_3(example):
    given = example("problem-03")["inputs"]["own_instance"]
    values = sp.symbols(f"x:{given['n']}")
    p = gl.propagate(sum(values) / given["n"], dict.fromkeys(values, (7, given["m_x"])))
    assert p.sd == approx(example("problem-03")["expected"]["own_instance"])


def test_problem_5(example):
    expected = example("problem-05")["expected"]
    p = gl.propagate(S * sp.cos(a), {S: (220, 0.10), a: (gl.deg(36.5), gl.arcsec(15))})
    assert [p.value, p.sd] == approx([expected["dx_m"], expected["m_dx_m"]], rel=1e-12)
    assert p.jacobian[0] == approx(expected["partials_per_m_and_per_rad"])
    assert list(p.shares * p.sd**2) == approx(expected["variance_terms_m2"])
    trial = p.simulate()
    assert [trial.mean, trial.sd] == approx([p.value, p.sd], abs=0.01 * p.sd)


def test_problem_6(example):
    expected = example("problem-06")["expected"]
    p = gl.propagate(
        b * sp.sin(A) / sp.sin(B), {b: (580, 0.05), A: ("60°", "10″"), B: ("30°", "10″")}
    )
    assert [p.value, p.sd] == approx([expected["a_m"], expected["m_a_m"]])
    assert p.jacobian[0] == approx(expected["partials_b_A_B"])
    assert gl.relative_error(p.sd, p.value).denominator == approx(expected["T_a"])


def test_problem_9(example):
    expected = example("problem-09")["expected"]
    m_A, m_B = gl.arcsec(10) / math.sqrt(3), gl.arcsec(5) / 2
    gamma = gl.deg(180) - A - B
    by_errors = gl.propagate(gamma, {A: ("50°", m_A), B: ("60°", m_B)}, mu=m_B)
    by_weights = gl.propagate(gamma, {A: "50°", B: "60°"}, weights={A: 3 / 16, B: 1}, mu=m_B)
    for p in (by_errors, by_weights):
        assert p.value == gl.deg(70)
        assert p.sd.arcsec == approx(expected["m_gamma_arcsec"])
        assert 1 / p.inverse_weight == approx(expected["weights"][2])


def test_problem_10(example):
    expected = example("problem-10")["expected"]["own_instance"]
    f = x**2 + y * sp.cos(x) - y
    assert gl.propagate(f, {x: (1, 0.01), y: (2, 0.02)}).sd == approx(expected["m_y"])
    p = gl.propagate(f, {x: 1, y: 2}, weights={x: 4, y: 1})
    assert (p.inverse_weight, p.sd) == (approx(expected["inverse_weight"]), None)
    assert list(p.partials) == [2 * x - y * sp.sin(x), sp.cos(x) - 1]


def test_staff_reading(example):
    given, expected = (example("staff-reading")[key] for key in ("inputs", "expected"))
    # Unit errors x and y, scaled by the two models at the sight length S.
    setting = (given["m0_mm"] + given["slope_s_mm_per_m"] * S) * x
    level = given["slope_p_mm_per_m"] * S * y
    p = gl.propagate([setting, level, setting + level], {S: given["S_m"], x: (0, 1), y: (0, 1)})
    assert p.sd == approx([*expected.values(), math.hypot(*expected.values())])


def test_a_vector_there_and_back():
    polar = {S: (220, 0.1), a: (gl.deg(180), gl.arcsec(15))}
    there = gl.propagate(sp.Matrix([S * sp.cos(a), S * sp.sin(a)]), polar)
    point = dict(zip((x, y), there.value, strict=True))
    back = gl.propagate([sp.sqrt(x**2 + y**2), sp.atan2(y, x)], point, covariance=there.covariance)
    assert list(back.value) == [approx(220), gl.deg(180)]
    assert list(back.sd) == [approx(0.1), gl.arcsec(15)]
    assert back.simulate().sd[1].arcsec == approx(15, rel=0.01)  # no jump at ±180°


def test_which_results_are_angles():
    given = {A: ("40°", "2″"), S: (100, 0.01), x: (1, 0.001)}
    functions = [A / 2, A + x / S, sp.asin(x / S), S * A, sp.sin(A), x + 100 * A, A * 180 / sp.pi]
    found = [isinstance(value, gl.Angle) for value in gl.propagate(functions, given).value]
    assert found == [True] * 3 + [False] * 4
    assert gl.propagate(x / S, given, angle=True).value == gl.rad(0.01)


def test_a_common_error_cancels_without_a_false_warning():
    p = gl.propagate(x - y, {x: (6e6, 0.01), y: (6e6, 0.01)}, correlation={(x, y): 1})
    assert p.sd == 0
    assert gl.propagate(abs(x), {x: (-5, 0.1)}).sd == approx(0.1)


@pytest.mark.parametrize(
    ("f", "given"),
    [
        (x**2, (0, 1)), (x**3, (0, 1)), (abs(x), (0, 1)), (sp.sqrt(x), (1, 1)), (1 / x, (1, 0.3)),
        (sp.cos(x), ("0°", "1′")), (sp.sin(x), ("90°", "5″")),
    ],
)  # fmt: skip
def test_misleading_first_order(f, given):
    with pytest.warns(gl.GeolabWarning, match="misleading"):
        assert gl.propagate(f, {x: given}).warnings


def test_simulation_where_the_first_order_fails():
    with pytest.warns(gl.GeolabWarning):
        square, root = gl.propagate(x**2, {x: (0, 1)}), gl.propagate(sp.sqrt(x), {x: (1, 1)})
    assert [square.simulate().mean, square.simulate().sd] == approx([1, math.sqrt(2)], rel=0.02)
    assert root.simulate().undefined == approx(15866, rel=0.03)


@pytest.mark.parametrize(
    ("f", "arguments", "options", "message"),
    [
        (x + y, {x: (1, 1)}, {}, "no value is given for y"),
        (x, {x: (1, -1)}, {}, "negative"),
        (x, {x: (math.nan, 1)}, {}, "nan"),
        (x, {x: 1}, {}, "exactly one way"),
        (x, {"x": (1, 1)}, {}, "not a sympy symbol"),
        ("x", {x: (1, 1)}, {}, "not a sympy expression"),
        (S * sp.cos(a), {S: (9, 1), a: (36.5, 15)}, {}, "bare number .* a;"),
        (sp.cos(a), {a: ("36°", 15)}, {}, "needs a unit"),
        (sp.tan(a), {a: ("90°", "1″")}, {}, "no finite real value"),
        (sp.sqrt(x), {x: (0, 1)}, {}, "derivative"),
        (x + y, {x: 1, y: 1}, {"covariance": [[1, 2], [2, 1]]}, "positive definite"),
        (x + y, {x: 1, y: 1}, {"covariance": [[1, 1], [1, 1]]}, "positive definite"),
        (x + y, {x: 1, y: 1}, {"covariance": [[1, 0], [0, -1]]}, "variance of y is negative"),
        (x + y, {x: 1, y: 1}, {"covariance": [[1, 0.5], [0, 1]]}, "symmetric"),
        (x + y, {x: 1, y: 1}, {"covariance": np.eye(3)}, "2×2"),
        (x + y, {x: (1, 1), y: (1, 1)}, {"correlation": {(x, y): 1.2}}, "between"),
        (x + y, {x: (1, 1), y: (1, 1)}, {"correlation": {(x, z): 0.2}}, "pair two of"),
        (x, dict.fromkeys((x, y, z), (1, 1)), {"correlation": 1.9 * np.eye(3) - 0.9}, "contradict"),
        (x, {x: 1}, {"weights": {x: 0}}, "not positive"),
    ],
)
def test_bad_input(f, arguments, options, message):
    with pytest.raises(gl.InputError, match=message):
        gl.propagate(f, arguments, **options)
