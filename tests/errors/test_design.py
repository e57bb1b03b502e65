import pytest
import sympy as sp
from pytest import approx

import geolab as gl

a, b, A, B = sp.symbols("a b A B")
SIDE, TRIANGLE = b * sp.sin(A) / sp.sin(B), {b: 580, A: "60°", B: "30°"}


@pytest.mark.parametrize(
    ("target", "key"), [(0.1, "target_0p1_m"), ("1:10 000", "target_a_over_10000")]
)
def test_problem_7(example, target, key):
    expected = example("problem-07")["expected"][key]
    two = gl.required_accuracy(SIDE, TRIANGLE, target, groups=[[A, B]])
    found = [two.sd[b], two.relative[b].denominator, two.sd[A].arcsec]
    assert found == approx(list(expected["two_groups"].values()))
    assert two.sd[A] == two.sd[B]
    three = gl.required_accuracy(SIDE, TRIANGLE, target)
    found = [three.sd[b], three.sd[A].arcsec, three.sd[B].arcsec]
    assert found == approx(list(expected["three_equal_influences"].values()))
    assert [two.check.sd, three.check.sd] == approx([expected["m_a_m"]] * 2)


def test_problem_8(example):
    expected = example("problem-08")["expected"]
    alike = gl.required_accuracy(a * b, {a: 100, b: 20}, 0.5, rule="errors")
    assert alike.sd == approx(dict.fromkeys((a, b), expected["equal_errors"]["m_m"]))
    fair = gl.required_accuracy(a * b, {a: 100, b: 20}, 0.5)
    found = [*fair.sd.values(), *(t.denominator for t in fair.relative.values())]
    assert found == approx(list(expected["equal_influences"].values()))


def test_a_settled_error_and_an_argument_without_influence():
    assert gl.required_accuracy(a + b, {a: (1, 3), b: 1}, 5).sd == approx({a: 3, b: 4})
    r = gl.required_accuracy(SIDE, TRIANGLE | {A: "90°"}, 0.1)
    assert r.sd[A] is None
    assert r.check.shares["b"] == approx(0.5)
    assert gl.required_accuracy(A - B, {A: "60°", B: ("30°", "3″")}, "5″").sd[A] == gl.arcsec(4)


@pytest.mark.parametrize(
    ("arguments", "target", "options", "message"),
    [
        (TRIANGLE, 0.1, {"rule": "errors"}, "only some of them are angles"),
        (TRIANGLE, 0.1, {"rule": "best"}, "influences"),
        (TRIANGLE, 0.1, {"groups": [A, B]}, "list of lists"),
        (TRIANGLE, 0.1, {"groups": [[A, B], [A]]}, "once at most"),
        (TRIANGLE, 0, {}, "target error is 0"),
        (TRIANGLE | {b: (580, 0.1)}, 0.1, {}, "use up"),
    ],
)
def test_bad_input(arguments, target, options, message):
    with pytest.raises(gl.InputError, match=message):
        gl.required_accuracy(SIDE, arguments, target, **options)
