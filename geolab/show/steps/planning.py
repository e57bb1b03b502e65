"""The accuracy of a planned net, and Monin's inverse weights."""

from typing import Any

import numpy as np
import sympy as sp

from geolab.exceptions import listed
from geolab.network.monin import InverseWeight, Monin
from geolab.network.planning import Plan
from geolab.show.page import Page, number, plain, tex
from geolab.show.steps import steps, summary
from geolab.show.steps._equations import book
from geolab.show.steps._network import counted, naming, small_column, symbol_of, unknown_of
from geolab.show.steps._quantities import maths
from geolab.show.steps._working import Working
from geolab.show.steps.matrices import indexed, weights
from geolab.show.steps.network import catalogue, warned

LONGEST = 22  # characters; a longer exact number is shown as a decimal


def _planned(plan: Plan) -> Page:
    model, table = plan._model, plan.observations
    columns = naming(model.net._records)
    if model.sigma0:
        sd = model.sigma0 * np.sqrt(model.Q.diagonal())
        columns |= small_column("sd as measured", sd, model.angular)
        columns |= small_column("once adjusted", table["sd_adjusted"].to_numpy(), model.angular)
    columns["redundancy"] = table["redundancy"].to_numpy()
    return Page().table(columns, "Planned measurements", decimals=2, count=len(table))


@summary.register
def _(plan: Plan) -> Page:
    page = Page().text(
        f"A plan of {counted(len(plan.v), 'measurement')} with redundancy $r$ = {plan.dof:,}. "
        "The RMS errors are those to be expected from the stated accuracy."
    )
    return warned(page, plan.warnings).extend(catalogue(plan)).extend(_planned(plan))


@steps.register
def _(plan: Plan, *functions: sp.Expr) -> Page:
    w, model = Working(plan), plan._model
    rows, columns = symbol_of(model.net._records), unknown_of(model, model.unknowns)
    page = Page("The accuracy of a planned network").heading("Set up", 1)
    page.text(f"Planned measurements $n = {len(plan.v)}$, redundancy $r = {plan.dof}$.")
    warned(page, plan.warnings).heading("Take the coefficients from the sketch", 2)
    page.text("They are in millimetres and seconds of arc. No free terms are needed.")
    page.matrix("A", w.A(plan._state), rows, columns)
    if len(plan.v) <= 200:
        weights(page, "P", w.P.toarray(), rows)
    page.heading("Invert the normal matrix", 3)
    page.formula("Q_X", "(A^T P A)^{+}" if plan.defect else "(A^T P A)^{-1}", tag=112)
    if len(plan.v) <= 200:
        page.matrix("Q_X", w.Q_x, columns, columns)
    page.heading("Scale by the stated accuracy", 4).formula("m", r"\sigma_0\sqrt{Q_{jj}}")
    page.extend(catalogue(plan)).extend(_planned(plan))
    page.control("The redundancy numbers sum to $r$", plan.observations.redundancy.sum(), plan.dof)
    for function in functions:
        page.extend(summary(plan.assess(function)))
    return page


def _readable(M: Any) -> Any:
    """A matrix as it is, unless its exact numbers are too long to read."""
    short = isinstance(M, sp.MatrixBase) and all(len(str(entry)) <= LONGEST for entry in M)
    return M if short else np.array(M, float)


def _value(value: Any) -> str:
    short = isinstance(value, sp.Expr) and len(str(value)) <= LONGEST
    return tex(value) if short else maths(number(float(value)))


def _same(page: Page, words: str, left: Any, right: Any) -> None:
    if isinstance(left, sp.Expr | sp.MatrixBase) and not any(sp.Matrix([left - right]).expand()):
        page.verdict(words, True, yes="holds exactly")
    else:
        left, right = np.array(left, float), np.array(right, float)
        page.control(words, left, right, tolerance=1e-12 + 1e-6 * np.abs(left).max())


def _unit(m: Monin) -> bool:
    return np.array_equal(np.array(m.Q, float), np.eye(m.Q.shape[0]))


def _adjusted(m: Monin) -> Page:
    rows = symbol_of(m._plan._model.net._records)
    page = Page().matrix(r"Q_{\bar Y}", _readable(m.by_parameters), rows, rows)
    _same(page, "The two methods give one matrix", m.by_parameters, m.by_conditions)
    return page


@summary.register
def _(m: Monin) -> Page:
    return _adjusted(m)


@steps.register
def _(m: Monin, *functions: sp.Expr) -> Page:
    model, (n, t), unit = m._plan._model, m.A.shape, _unit(m)
    rows, columns = symbol_of(model.net._records), unknown_of(model, model.unknowns)
    page = Page("The inverse weight of any function").heading("Set up", 1)
    page.text(f"Measurements $n = {n}$, unknowns $t = {t}$, conditions $r = {n - t}$.")
    weights(page, "Q", np.array(m.Q, float), rows)
    page.heading("By the parametric method", 2).matrix("A", _readable(m.A), rows, columns)
    inverse = "(A^T A)^{-1}" if unit else "(A^T P A)^{-1}"
    page.matrix(inverse, _readable(m.R_inverse)).formula(r"Q_{\bar Y}", f"A{inverse}A^T", tag=2)
    page.heading("By the correlate method", 3)
    if n > t:
        page.text(f"The conditions are: {plain(listed(c.label for c in m.conditions))}.")
        inverse = "(BB^T)^{-1}" if unit else "(BQB^T)^{-1}"
        page.matrix("B", _readable(m.B), None, rows).matrix(inverse, _readable(m.N_inverse))
        formula = f"E - B^T{inverse}B" if unit else f"Q - QB^T{inverse}BQ"
        page.formula(r"Q_{\bar Y}", formula, tag=3)
    page.heading("Compare them", 4).extend(_adjusted(m))
    projector = np.array(m.by_parameters, float) @ np.linalg.inv(np.array(m.Q, float))
    page.control(r"$\text{Sp}(PQ_{\bar Y}) = t$", np.trace(projector), t, tolerance=1e-6 * n)
    for function in functions:
        page.heading("A function").extend(summary(m.assess(function)))
    return page


@summary.register
def _(w: InverseWeight) -> Page:
    model = w._net._plan._model
    page = Page().formula("F", book(w.expression))
    page.matrix("f", _readable(w.f), None, symbol_of(model.net._records))
    if w.fA.shape[1]:
        page.matrix("fA", _readable(w.fA), None, unknown_of(model, model.unknowns))
    if w.transition.shape[1]:
        page.matrix("q^T", _readable(w.transition), None, indexed("q"))
    page.formula(r"\frac{1}{P_F}", "(fA)R^{-1}(fA)^T", _value(w.by_parameters), tag=2)
    difference = rf"{_value(w.before)} - \left({_value(w.before - w.by_conditions)}\right)"
    if " + " not in difference and difference.count(" - ") == 1:
        difference = difference.replace(r"\left(", "").replace(r"\right)", "")
    page.formula(r"\frac{1}{P_F}", "fQf^T + fQB^Tq", difference, _value(w.by_conditions), tag=3)
    _same(page, "The two methods agree", w.by_parameters, w.by_conditions)
    return page
