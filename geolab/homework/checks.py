"""Judging an answer: right, wrong, or not given yet, and the slip that would explain it.

Nothing here displays anything, and plain numbers, lists and text are accepted wherever they can
be, so that answers can also be judged far from the notebook that computed them.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import sympy as sp

from geolab._base import Array
from geolab.angles import Angle, to_radians
from geolab.exceptions import listed

Slips = Mapping[str, Any]  # a hint, and the answer that a student who needs it arrives at

SIGN = "The size is right but the sign is not: check which way round you subtracted."
TRANSPOSED = "Rows and columns have changed places: transpose it."
SQUARED = "This looks like the square of what is asked: take the root."
ROOTED = "This looks like the root of what is asked: square it."
NO_WEIGHTS = "This is what equal weights would give: the weights have been left out."
INVERTED_WEIGHTS = "The weights are upside down: P and Q = P⁻¹ have changed places."
N_FOR_R = "You seem to have divided by the number of measurements n, not by the redundancy r."
CLOSE = "Close, but outside the tolerance: carry more digits through the working."

_RHO = math.degrees(3600)
_UNITS = (  # the size of each unit, among its own kind
    {"m": 1.0, "mm": 1e-3, "cm": 1e-2, "km": 1e3},
    {"m²": 1.0, "mm²": 1e-6, "cm²": 1e-4},
    {"rad": 1.0, "°": math.pi / 180, "″": 1 / _RHO, "′": 60 / _RHO},
)
_SPOKEN = {"rad": "radians", "°": "degrees", "″": "seconds of arc", "′": "minutes of arc"}


@dataclass(frozen=True)
class Verdict:
    """The outcome for one answer. ``slip`` is True if ``hint`` names a recognised mistake."""

    status: Literal["right", "wrong", "unanswered", "received"]
    hint: str = ""
    slip: bool = False


RIGHT, UNANSWERED = Verdict("right"), Verdict("unanswered")


@dataclass(frozen=True)
class Question:
    """One thing to be answered: ``wanted`` tells the student its form, unit and tolerance."""

    wanted: str
    test: Callable[[Any], Verdict]
    expected: Any = None
    slips: Slips = field(default_factory=dict)
    kind: str = "custom"
    tol: float = 0.0
    unit: str = ""

    def judge(self, answer: object) -> Verdict:
        """Judge any answer at all, without raising."""
        if _is_blank(answer):
            return UNANSWERED
        try:
            return self.test(answer)
        except Exception:  # an answer can be any object, and fail in any way
            return Verdict("wrong", f"This cannot be read as {self.wanted}.")


@dataclass(frozen=True)
class Dependent:
    """A question that `given` makes from the student's own earlier answers."""

    wanted: str
    needs: tuple[str, ...]
    make: Callable[..., Question]


def given(needs: str, make: Callable[..., Question], wanted: str) -> Dependent:
    """A question that rests on a free choice, such as the conditions or the starting values.

    ``needs`` names earlier answers, with spaces between. Once they are right, ``make`` receives
    them, numbers as arrays, and returns the question. ``wanted`` is its form, unit and tolerance.
    """
    return Dependent(wanted, tuple(needs.split()), make)


def number(
    expected: Any, *, tol: float | None = None, unit: str = "", slips: Slips | None = None
) -> Question:
    """A number, vector or matrix in ``unit``, each entry within ``tol`` of the same unit.

    Without ``tol``, the tolerance is 0.5 % of the largest entry. A row serves for a column.

    >>> question = number(-0.032, tol=0.0005, unit="m")
    >>> question.judge(-0.0322).status, question.judge(...).status
    ('right', 'unanswered')
    >>> question.judge(-32).hint
    'This looks like mm, but the answer is wanted in m.'
    """
    truth = _numbers(expected, unit)
    limit = 0.005 * float(np.abs(truth).max()) if tol is None else tol
    limit += 1e-12 * (float(np.abs(truth).max()) or 1)

    def near(a: Array, b: Array, times: float = 1) -> bool:
        return a.shape == b.shape and bool(np.all(np.abs(a - b) <= times * limit))

    def test(answer: object) -> Verdict:
        given = _numbers(answer, unit)
        if near(given, truth):
            return RIGHT
        for hint, value in (slips or {}).items():
            if near(given, _numbers(value, unit)):
                return Verdict("wrong", hint, slip=True)
        for hint, mended in _mended(given, unit):
            if near(mended, truth):
                return Verdict("wrong", hint, slip=True)
        if given.shape != truth.shape:
            return Verdict("wrong", f"This is {_form(given)}, but {_form(truth)} is wanted.")
        if near(given, truth, 3) and limit < 0.1 * np.abs(truth).max() and not _whole(truth):
            return Verdict("wrong", CLOSE, slip=True)
        return Verdict("wrong", _where(given, truth, limit))

    within = "0.5 %" if tol is None else f"{np.format_float_positional(tol, 9, trim='-')} {unit}"
    wanted = _form(truth) + (f" in {_SPOKEN.get(unit, unit)}" if unit else "")
    wanted += f", to within {within.strip()}" if tol != 0 else ""
    return Question(wanted, test, truth, slips or {}, "number", limit, unit)


def angle(expected: Any, *, tol: float = 0.1, slips: Slips | None = None) -> Question:
    """An angle, given as an `Angle` or as text, within ``tol`` seconds; full turns are ignored."""
    truth = to_radians(expected)

    def near(a: float, b: float) -> bool:
        return abs(math.remainder(a - b, math.tau)) * _RHO <= tol + 1e-8

    def test(answer: Any) -> Verdict:
        if not isinstance(answer, Angle | str):
            float(answer)
            hint = 'A bare number has no unit: write gl.deg(…), gl.rad(…) or text like "12°30′15″".'
            return Verdict("wrong", hint, slip=True)
        given = to_radians(answer)
        if near(given, truth):
            return RIGHT
        known = [(hint, near(given, to_radians(value))) for hint, value in (slips or {}).items()]
        known += [
            ("The angle runs the other way round: check its sign.", near(-given, truth)),
            ("This is half a turn out: check the quadrant.", near(given + math.pi, truth)),
            ("This is counted from the other axis: x is north.", near(math.pi / 2 - given, truth)),
            ("Degrees have been taken for radians.", near(math.radians(given), truth)),
            ("Radians have been taken for degrees.", near(math.degrees(given), truth)),
        ]
        return next((Verdict("wrong", h, slip=True) for h, fits in known if fits), Verdict("wrong"))

    return Question(f"an angle, to within {tol:g}″", test, expected, slips or {}, "angle", tol)


def expression(expected: Any, *, slips: Slips | None = None) -> Question:
    """A sympy expression or matrix, in any equivalent form; symbols are matched by name.

    >>> a, b = sp.symbols("a b")
    >>> expression((a + b) ** 2).judge(a**2 + 2 * a * b + b**2).status
    'right'
    """
    names = sorted(_names(expected))

    def test(answer: object) -> Verdict:
        every = sorted(_names([expected, answer, *(slips or {}).values()]))
        given, truth = _sampled(answer, every), _sampled(expected, every)
        if _same(given, truth):
            return RIGHT
        known = [(hint, _sampled(value, every)) for hint, value in (slips or {}).items()]
        known += [("The sign of the whole expression is reversed.", -truth)]
        known += [(SQUARED, truth**2), (ROOTED, np.sqrt(truth))]
        known += [(TRANSPOSED, truth.swapaxes(1, 2))] if truth.ndim == 3 else []
        for hint, value in known:
            if _same(given, value):
                return Verdict("wrong", hint, slip=True)
        if strangers := sorted(_names(answer) - set(names)):
            return Verdict("wrong", f"The answer should not depend on {listed(strangers)}.")
        return Verdict("wrong")

    form = "matrix" if isinstance(expected, sp.MatrixBase | list) else "expression"
    return Question(f"a sympy {form}", test, expected, slips or {}, "expression")


def choice(expected: Any, *, slips: Mapping[str, Any] | None = None) -> Question:
    """One word, name, whole number, True or False; or a set of them, in any order.

    Case and surrounding spaces do not matter, and 15 is the same as "15".
    """

    def test(answer: object) -> Verdict:
        if _words(answer) == _words(expected):
            return RIGHT
        hints = (hint for hint, value in (slips or {}).items() if _words(answer) == _words(value))
        return next((Verdict("wrong", hint, slip=True) for hint in hints), Verdict("wrong"))

    wanted = "True or False" if isinstance(expected, bool | np.bool_) else "your choice"
    return Question(wanted, test, expected, slips or {}, "choice")


def custom(wanted: str, fault: Callable[[Any], str | None]) -> Question:
    """Anything else: ``fault(answer)`` returns None if it is right, or else a hint."""

    def test(answer: object) -> Verdict:
        hint = fault(answer)
        return RIGHT if hint is None else Verdict("wrong", hint, slip=True)

    return Question(wanted, test)


def function(question: Question, *arguments: Any) -> Question:
    """A function of the student's, whose value for ``arguments`` must answer ``question``."""

    def test(answer: Any) -> Verdict:
        try:
            value = answer(*(a.copy() if isinstance(a, np.ndarray) else a for a in arguments))
        except Exception as error:
            if "ellipsis" in str(error):  # it computes with a gap that is still to be filled
                return UNANSWERED
            return Verdict("wrong", f"Calling it raised {type(error).__name__}: {error}")
        return question.judge(value)

    return Question(f"a function that returns {question.wanted}", test)


def conditions(expected: Any, *, tol: float = 1e-6) -> Question:
    """Any full, independent set of linear conditions that says the same as ``expected``.

    Both are a matrix B, or both are lists of sympy expressions that equal zero.
    """
    names = sorted(_names(expected))

    def rows(conditions: Any) -> Array:
        if not names:
            return np.atleast_2d(_numbers(conditions))
        sides = [c.lhs - c.rhs if isinstance(c, sp.Equality) else c for c in _listed(conditions)]
        symbols = [sp.Symbol(name) for name in names]
        plain = [side.xreplace({s: sp.Symbol(s.name) for s in side.free_symbols}) for side in sides]
        return np.array(sp.Matrix.hstack(*sp.linear_eq_to_matrix(plain, symbols)), dtype=float)

    truth = rows(expected)

    def holds(row: Array, basis: Array) -> bool:
        return bool(np.abs(row @ np.linalg.pinv(basis) @ basis - row).max() <= tol)

    def fault(answer: Any) -> str | None:
        given = rows(answer)
        if given.shape[1] != truth.shape[1]:
            return "B needs a row for each condition and a column for each measurement."
        for j, row in enumerate(given, 1):
            if holds(row, truth):
                continue
            if names and holds(row[:-1], truth[:, :-1]):
                return f"Condition {j} follows a good route, but check its constant term."
            return f"Condition {j} does not hold for true values: check its route and its signs."
        for j in range(1, len(given) + 1):
            if np.linalg.matrix_rank(given[:j], tol) < j:
                return f"Condition {j} follows from those before it, so it adds nothing."
        if len(given) < len(truth):
            return "What you have is valid, but there are more conditions: count r = n − t."
        return None

    several = "a list of sympy expressions that equal zero" if names else "a matrix B"
    wanted = "a sympy expression that equals zero" if names and len(truth) == 1 else several
    return Question(wanted, custom(wanted, fault).test, expected)


def weight_slips(solve: Callable[[Array], Any], p: Any) -> dict[str, Any]:
    """The answers ``solve`` gives when the weights ``p``, a vector, are forgotten or inverted."""
    p = np.asarray(p, dtype=float)
    return {NO_WEIGHTS: solve(np.ones_like(p)), INVERTED_WEIGHTS: solve(1 / p)}


def redundancy_slip(error: Any, n: int, r: int) -> dict[str, Any]:
    """What an ``error`` proportional to μ becomes when VᵀPV is divided by n instead of r."""
    return {N_FOR_R: np.asarray(error) * math.sqrt(r / n)}


def _is_blank(answer: object) -> bool:
    if isinstance(answer, list | tuple | set):
        return not answer or any(_is_blank(item) for item in answer)
    if isinstance(answer, np.ndarray) and answer.dtype == object:
        return _is_blank(answer.tolist())
    return answer is None or answer is ... or (isinstance(answer, str) and not answer.strip(" .…"))


def _words(answer: Any) -> frozenset[str]:
    items = answer if isinstance(answer, set | frozenset | list | tuple) else [answer]
    words = (str(item).strip().casefold().removesuffix(".0") for item in items)
    return frozenset({"yes": "true", "no": "false"}.get(word, word) for word in words)


def _numbers(value: Any, unit: str = "") -> Array:
    if isinstance(value, Angle):
        value = float(value) / _UNITS[2][unit]
    elif isinstance(value, list | tuple):
        value = [_numbers(item, unit) for item in value]
    elif isinstance(value, str):
        value = value.replace("−", "-").replace(",", ".")
    return np.squeeze(np.array(value.toarray() if hasattr(value, "toarray") else value, float))


def _mended(given: Array, unit: str) -> Iterator[tuple[str, Array]]:
    """The usual slips, each with what the answer would be had it not been made."""
    yield SIGN, -given
    yield TRANSPOSED, given.T
    for kind in (kind for kind in _UNITS if unit in kind):
        for other, size in kind.items():
            words = _SPOKEN.get(other, other), _SPOKEN.get(unit, unit)
            hint = "This looks like {}, but the answer is wanted in {}.".format(*words)
            yield hint, given * size / kind[unit]
    if np.all((given >= 0) & (given < 1e150)) and not _whole(given):
        yield SQUARED, np.sqrt(given)
        yield ROOTED, given**2


def _whole(values: Array) -> bool:
    return bool(np.all(values == np.round(values)))


def _form(values: Array) -> str:
    if values.ndim > 1:
        return f"a {'×'.join(map(str, values.shape))} matrix"
    return f"a vector of {values.size} numbers" if values.ndim else "a number"


def _where(given: Array, truth: Array, limit: float) -> str:
    """Say which entries are out, if some are right."""
    out = ~(np.abs(given - truth) <= limit)
    if out.all():
        return ""
    places = np.flatnonzero(out.reshape(len(out), -1).any(axis=1)) + 1
    words = ("entry", "entries") if truth.ndim == 1 else ("row", "rows")
    what = "the signs in " if np.all(np.abs(np.abs(given) - np.abs(truth)) <= limit) else ""
    return f"Look again at {what}{words[len(places) > 1]} {listed(places)}, counting from 1."


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple | sp.MatrixBase) else [value]


def _names(value: Any) -> set[str]:
    if isinstance(value, list | tuple):
        return set().union(*map(_names, value))
    return {str(symbol) for symbol in getattr(value, "free_symbols", ())}


def _sampled(value: Any, names: Sequence[str]) -> Array:
    """An expression's values at a few positive points: equal formulas agree at all of them."""
    table = np.squeeze(np.array(value, dtype=object))
    entries = [sp.sympify(entry, strict=True) for entry in table.flat]  # strict: never from text
    scatter = np.sqrt(7 * np.arange(4 * len(names)) + 3) * 31 % 1  # the same in every release
    points = 0.3 + 1.1 * scatter.reshape(4, len(names))
    samples = [
        complex(entry.subs({s: point[names.index(str(s))] for s in entry.free_symbols}).doit())
        for point in points
        for entry in entries
    ]
    return np.reshape(samples, (len(points), *table.shape))


def _same(a: Array, b: Array) -> bool:
    return a.shape == b.shape and np.allclose(a, b, rtol=1e-5, atol=1e-14 * np.abs(b).max() + 1e-20)
