import math

import numpy as np
import pandas as pd
import pytest
import sympy as sp

import geolab as gl
from geolab.homework import checks

W = np.array([-0.032, -0.035, 0.019])
a, b, h1, h2, h3, h4, h5 = sp.symbols("a b h1:6")
B = np.array([[1, 1, -1, 0, 0], [0, 0, 1, 1, -1]])
KINDS = [
    checks.number(W, tol=0.0005, unit="m"),
    checks.angle(gl.deg(30)),
    checks.expression(a * b),
    checks.choice("b"),
    checks.conditions(B),
    checks.conditions([h1 + h2 - 4]),
    checks.function(checks.number(2.0), 1.0),
]


@pytest.mark.parametrize("question", KINDS)
def test_a_blank_is_unanswered_and_nonsense_is_wrong(question):
    for blank in [..., None, "", "...", [], [1, ...], np.array([...])]:
        assert question.judge(blank).status == "unanswered"
    for nonsense in [math.nan, math.inf, [[1], [2, 3]], object(), {"a": 1}, "text", 0, False]:
        assert question.judge(nonsense).status == "wrong"


@pytest.mark.parametrize(
    "answer", [W, list(W), W[:, None], sp.Matrix(W), pd.Series(W), W + 0.0005, list(map(str, W))]
)
def test_a_vector_is_right_in_any_form(answer):
    assert KINDS[0].judge(answer).status == "right"


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (-W, "sign"),
        (1000 * W, "looks like mm"),
        (100 * W, "looks like cm"),
        (W + 0.0007, "Close"),
        (W[:2], "vector of 3"),
        (W * [1, -1, 1], "the signs in entry 2"),
        (W * [2, 1, 2], "entries 1 and 3"),
    ],
)
def test_slips_are_named_and_the_answer_is_not(answer, words):
    verdict = KINDS[0].judge(answer)
    assert verdict.status == "wrong"
    assert words in verdict.hint
    assert not any(digits in verdict.hint + KINDS[0].wanted for digits in ("32", "35", "19"))


def test_slips_of_weights_and_redundancy():
    x, p = np.array([10.0, 20.0]), np.array([1, 4])
    mean = checks.number(18, tol=0.1, slips=checks.weight_slips(lambda p: p @ x / p.sum(), p))
    assert mean.judge(15).hint == checks.NO_WEIGHTS
    assert mean.judge(12).hint == checks.INVERTED_WEIGHTS
    mu = checks.number(math.sqrt(90 / 4), slips=checks.redundancy_slip(math.sqrt(90 / 4), 9, 4))
    assert mu.judge(math.sqrt(90 / 9)).hint == checks.N_FOR_R
    assert mu.judge(90 / 4).hint == checks.SQUARED
    assert checks.number(B, tol=0).judge(B.T).hint == checks.TRANSPOSED
    assert "degrees" in checks.number(math.pi / 6, unit="rad").judge(30).hint


def test_angles():
    question = checks.angle(gl.angle("359°59′59.9″"), tol=0.5)
    assert question.judge("0°00′00.2″").status == "right"
    assert question.judge("0°00′00.5″").status == "wrong"
    assert "no unit" in KINDS[1].judge(30).hint
    assert "quadrant" in KINDS[1].judge(gl.deg(210)).hint
    assert "Degrees have been taken" in KINDS[1].judge(gl.rad(30)).hint
    assert checks.number(12, tol=0.1, unit="″").judge(gl.arcsec(12)).status == "right"


def test_expressions():
    question = checks.expression(sp.sin(2 * a) / b)
    same = sp.Symbol("a", positive=True)
    assert question.judge(2 * sp.sin(same) * sp.cos(same) / b).status == "right"
    assert "sign" in question.judge(-sp.sin(2 * a) / b).hint
    assert "depend on h1" in question.judge(sp.sin(2 * a) / h1).hint
    assert question.judge("sin(2*a)/b").status == "wrong"  # text is never evaluated
    assert checks.expression(sp.Matrix([[a, b]])).judge([a, b]).status == "right"


def test_choices():
    assert checks.choice({2, 15}).judge(["15", 2]).status == "right"
    assert checks.choice(False).judge(np.False_).status == "right"
    assert checks.choice("b", slips={"No.": "a"}).judge(" A ").hint == "No."


def test_any_valid_set_of_conditions_is_right():
    rng = np.random.default_rng(3)
    for _ in range(20):
        assert KINDS[4].judge(rng.normal(size=(2, 2)) @ B).status == "right"
    assert "more conditions" in KINDS[4].judge(B[:1]).hint
    assert "Condition 2 follows from" in KINDS[4].judge([B[0], -B[0]]).hint
    assert "Condition 1 does not hold" in KINDS[4].judge(abs(B)).hint
    assert KINDS[5].judge(sp.Eq(4 - h2, h1)).status == "right"
    assert "constant" in KINDS[5].judge(h1 + h2 + 4).hint
    assert KINDS[5].judge(h1 + h2 - 4 + a).status == "wrong"


def test_functions():
    assert KINDS[6].judge(lambda x: 2 * x).status == "right"
    assert KINDS[6].judge(lambda x: ...).status == "unanswered"
    assert KINDS[6].judge(lambda x: x * ...).status == "unanswered"
    assert "ZeroDivisionError" in KINDS[6].judge(lambda x: x / 0).hint
