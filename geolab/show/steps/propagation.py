"""The propagation of errors, its simulation, and the inverse task."""

from itertools import combinations
from typing import Any

import numpy as np
import sympy as sp

from geolab.angles import Angle
from geolab.errors.design import RequiredAccuracy
from geolab.errors.propagation import Propagation, Simulation
from geolab.show.page import Number, Page, number, tex
from geolab.show.steps import steps, summary
from geolab.show.steps._quantities import digits, full, maths, places_for, small, working


def _each(values: Any, p: Propagation) -> list[Any]:
    """A field of a result as a list, with one entry for each function."""
    count = len(p._function.names)
    return list(values) if isinstance(values, np.ndarray) else [values] * count


def _is_angle(p: Propagation, symbol: sp.Symbol) -> bool:
    return isinstance(p._function.values[symbol], Angle)


def _given(x: Any) -> Number:
    return full(x, 1) if isinstance(x, Angle) else Number(f"{x:.12g}".replace("-", "−"))


def _error(x: Any) -> str:
    """TeX for an argument's error, with no zeros added to what was typed."""
    return digits(working(x)) + "''" * isinstance(x, Angle)


def _short(x: Any) -> Number:
    """An error or a weight for a table: four digits at most, and no zeros added."""
    text = np.format_float_positional(working(x), 4, fractional=False, trim="-")
    return Number(text + "″" * isinstance(x, Angle))


def _share(fraction: float) -> Number:
    return Number("—" if np.isnan(fraction) else f"{number(100 * fraction, 1)} %")


def _results(page: Page, p: Propagation) -> Page:
    values, sds = _each(p.value, p), _each(p.sd, p)
    columns: dict[str, Any] = {"": p._function.names}
    columns["value"] = [full(y, places_for(m)) for y, m in zip(values, sds, strict=True)]
    if p.sd is not None:
        columns["RMS error"] = [small(m) for m in sds]
    if p._weighted or p._mu != 1:
        columns["inverse weight"] = [_short(q) for q in _each(p.inverse_weight, p)]
    shares = p.shares if p._function.is_vector else p.shares.to_frame().T
    labels = [f"${tex(s)}$" for s in p._function.values] + ["correlation"]
    for j, label in enumerate(labels[: shares.shape[1]]):
        if j == len(p._Q) or p._Q[j, j]:
            columns[f"share of {label}"] = [_share(x) for x in shares.iloc[:, j]]
    page.table(columns)
    for warning in p.warnings:
        page.warning(warning)
    return page


@summary.register
def _(p: Propagation) -> Page:
    return _results(Page(), p)


@steps.register
def _(p: Propagation) -> Page:
    f = p._function
    page = Page(f"The propagation of {'weights' if p._weighted else 'errors'}")
    _setting(page, p)
    if f.is_vector:
        _matrices(page.heading("The law in matrix form", 3), p)
    else:
        _law(page.heading("The inverse weight" if p._weighted else "The variance", 3), p)
    return _results(page.heading("The result, and the shares of its variance", 4), p)


def _setting(page: Page, p: Propagation, accuracy: bool = True) -> None:
    f = p._function
    page.heading("The function and its arguments", 1)
    for name, expression in zip(f.names, f.expressions, strict=True):
        page.formula(name, expression)
    columns: dict[str, Any] = {"argument": list(f.values)}
    columns["value"] = [_given(x) for x in f.values.values()]
    if accuracy and p._weighted:
        columns["weight"] = [_short(1 / q) if q else Number("exact") for q in np.diag(p._Q)]
    elif accuracy:
        columns["RMS error"] = [_short(m) if float(m) else Number("exact") for m in _errors(p)]
    page.table(columns).heading("The partial derivatives", 2)
    if f.is_vector:
        page.matrix("J", np.array(f.partials), f.names, list(f.values))
        page.matrix("J", f.J, f.names, list(f.values))
        return
    for j, symbol in enumerate(f.values):
        if p._Q[j, j] or not accuracy:
            sides = [_partial(p, symbol), tex(f.partials[j]), digits(f.J[0, j])]
            page.formula(*dict.fromkeys(sides))


def _errors(p: Propagation) -> list[Any]:
    sds = zip(p._function.values, float(p._mu) * np.sqrt(np.diag(p._Q)), strict=True)
    return [Angle(m) if _is_angle(p, symbol) else m for symbol, m in sds]


def _partial(p: Propagation, symbol: sp.Symbol) -> str:
    return rf"\frac{{\partial {tex(p._function.names[0])}}}{{\partial {tex(symbol)}}}"


def _factor(p: Propagation, j: int) -> tuple[str, str]:
    """One argument's derivative times its error: as a formula, and in numbers."""
    f, symbol = p._function, list(p._function.values)[j]
    formula, slope = _partial(p, symbol), digits(f.J[0, j])
    if p._weighted:
        weight = digits(1 / p._Q[j, j])
        return (
            rf"{formula}\frac{{1}}{{\sqrt{{P_{{{tex(symbol)}}}}}}}",
            rf"\frac{{{slope}}}{{\sqrt{{{weight}}}}}",
        )
    m, error = f"m_{{{tex(symbol)}}}", _error(_errors(p)[j])
    if _is_angle(p, symbol) and not f.angular[0]:
        m, error = rf"\frac{{{m}}}{{\rho''}}", rf"\frac{{{error}}}{{206265''}}"
    if f.angular[0] and not _is_angle(p, symbol):
        m, error = rf"{m}\,\rho''", rf"{error} \cdot 206265''"
    return rf"{formula}\,{m}", rf"{slope} \cdot {error}"


def _law(page: Page, p: Propagation) -> None:
    f, name = p._function, tex(p._function.names[0])
    used = np.flatnonzero(np.diag(p._Q)).tolist()
    # An angle's variance is worked in square seconds; inverse weights have no unit.
    unit = 1.0 if p._weighted else working(Angle(1) if f.angular[0] else 1) * float(p._mu)
    terms = unit**2 * np.outer(f.J, f.J) * p._Q
    factors = {j: [rf"\left({side}\right)" for side in _factor(p, j)] for j in used}
    rows = [(f"{a}^2", f"{b}^2", digits(terms[j, j])) for j, (a, b) in factors.items()]
    for i, j in combinations(used, 2):
        if r := p._Q[i, j] / np.sqrt(p._Q[i, i] * p._Q[j, j]):
            pair = "".join(tex(list(f.values)[k]) + " " for k in (i, j))
            (a, b), (c, d) = factors[i], factors[j]
            rows.append(
                (rf"2r_{{{pair}}}{a}{c}", rf"2({digits(r)}){b}{d}", digits(2 * terms[i, j]))
            )
    left = rf"\frac{{1}}{{P_{{{name}}}}}" if p._weighted else f"m_{{{name}}}^2"
    total = digits(unit**2 * p.inverse_weight)
    for k in range(3):
        parts = [row[k] for row in rows] or ["0"]
        for start in range(0, len(parts), 3 if k < 2 else 6):
            chunk = parts[start : start + (3 if k < 2 else 6)]
            last = k == 2 and start + 6 >= len(parts) and len(parts) > 1
            line = (r"\qquad + " if start else f"{left} = ") + " + ".join(chunk)
            page.formula(line.replace("+ -", "- ") + f" = {total}" * last)
    if p.sd is not None:
        root = rf"{_error(p._mu)}\sqrt{{{total}}}" if p._weighted else rf"\sqrt{{{total}}}"
        page.formula(f"m_{{{name}}}", root, maths(small(p.sd)))
    if p._weighted and any(_is_angle(p, s) != f.angular[0] for s in f.values):
        page.note(r"The weights of angles are referred to radians.")


def _matrices(page: Page, p: Propagation) -> None:
    f, (letter, tag) = p._function, ("Q", 73) if p._weighted else ("K", 72)
    scale = 1.0 if p._weighted else float(p._mu) ** 2
    page.formula(f"{letter}_Y", f"J {letter}_X J^T", tag=tag)
    page.matrix(f"{letter}_X", scale * p._Q, list(f.values), list(f.values))
    page.matrix(f"{letter}_Y", scale * p.cofactors, f.names, f.names)
    if any(f.angular) or any(_is_angle(p, s) for s in f.values):
        page.note(
            r"Angles are in radians here: an error in seconds is divided by $\rho''$ = 206265″."
        )


@summary.register
def _(s: Simulation) -> Page:
    p, rows = s.linear, []
    fields = (_each(x, p) for x in (p.value, s.mean, p.sd, s.sd))
    for name, value, mean, sd, spread in zip(p._function.names, *fields, strict=True):
        k = places_for(spread) + 1
        rows.append((name, full(value, k), full(mean, k), small(sd, k), small(spread, k)))
    heads = ("", "value", "simulated mean", "RMS error, first order", "RMS error, simulated")
    columns = dict(zip(heads, zip(*rows, strict=True), strict=True))
    page = Page().table(columns, f"{len(s.samples):,} simulated measurements".replace(",", " "))
    if s.undefined:
        page.warning(f"The function had no value in {s.undefined} more trials, which are left out.")
    return page


def _required(page: Page, r: RequiredAccuracy) -> Page:
    shares = r.check.shares
    return page.table(
        {
            "argument": list(r.sd),
            "value": [_given(x) for x in r.check._function.values.values()],
            "RMS error allowed": ["any" if m is None else small(m) for m in r.sd.values()],
            "relative": [Number(r.relative.get(s, "—")) for s in r.sd],
            "share": [_share(shares[str(s)]) for s in r.sd],
        },
        f"Equal {r.rule}, for an RMS error of ${maths(_error(r.target))}$",
    )


@summary.register
def _(r: RequiredAccuracy) -> Page:
    return _required(Page(), r)


@steps.register
def _(r: RequiredAccuracy) -> Page:
    p, f, count = r.check, r.check._function, len(r.groups)
    page = Page("The accuracy required of the arguments")
    _setting(page, p, accuracy=False)
    page.heading(f"Equal {r.rule}", 3)
    m, left = (
        f"m_{{{tex(f.names[0])}}}",
        _error(Angle(r._remaining) if f.angular[0] else r._remaining),
    )
    if r._remaining < float(r.target):
        m = f"{m}'"
        page.text(f"The errors already settled leave ${m} = {left}$ for the other arguments.")
    if count > 1:
        page.text(f"Each of the {count} arguments or groups gets the same share of the variance.")
    slopes = dict(zip(f.values, f.J[0], strict=True))
    for group in r.groups:
        squares = " + ".join(rf"\left({_partial(p, s)}\right)^2" for s in group)
        values = " + ".join(
            f"{digits(abs(slopes[s]))}^2" if abs(slopes[s]) > 1e-4 else f"({digits(slopes[s])})^2"
            for s in group
        )
        lengths = [rf"\sqrt{{{squares}}}", rf"\sqrt{{{values}}}"]
        if len(group) == 1:
            lengths = [rf"\left|{_partial(p, group[0])}\right|", digits(abs(slopes[group[0]]))]
        root = rf"\sqrt{{{count}}} \cdot " * (count > 1)
        sides = [
            rf"\frac{{{top}}}{{{root}{bottom}}}"
            for top, bottom in zip((m, left), lengths, strict=True)
        ]
        if _is_angle(p, group[0]) != f.angular[0]:
            sign = "/" if f.angular[0] else r"\cdot "
            sides = [sides[0] + sign + r"\rho''", sides[1] + sign + "206265''"]
        names = (f"m_{{{tex(s)}}}" for s in group)
        page.formula(*names, *sides, maths(small(r.sd[group[0]])))
    _required(page.heading("The result", 4), r)
    words, unit = "Propagated forward, these errors give the target", "″" * f.angular[0]
    return page.control(
        words, working(p.sd), working(r.target), decimals=places_for(p.sd), unit=unit
    )
