"""Block 6 of a network's adjustment: the accuracy of points, measurements and functions."""

from collections.abc import Sequence

import numpy as np
import sympy as sp

from geolab._base import Array
from geolab.network.accuracy import Assessment
from geolab.network.conditions.general import pivots
from geolab.show.page import Page, number, plain, room
from geolab.show.steps._equations import long_sum, terms
from geolab.show.steps._network import (
    UNIT_WEIGHT,
    naming,
    small_column,
    symbol_of,
    unknown_of,
    with_unit,
)
from geolab.show.steps._quantities import maths
from geolab.show.steps._working import Working
from geolab.show.steps.matrices import indexed, traces
from geolab.show.steps.network import assessed, catalogue


def assess_accuracy(page: Page, w: Working, functions: Sequence[sp.Expr]) -> None:
    """Add the whole block, which ends with the catalogue."""
    result = w.result
    assessments = [result.assess(function) for function in functions]
    page.heading("Assess the accuracy", 6)
    if result._cofactors is None:
        page.text("This method gives no cofactors, and so no RMS errors.")
    else:
        mu = r"\sigma_0" if result.apriori else r"\mu"
        _of_measurements(page, w, mu)
        if len(w.columns):
            _of_unknowns(page, w, mu)
        for assessment in assessments:
            _of_function(page, w, assessment, mu)
    page.extend(catalogue(result))
    errors = result.points.filter(["sx", "sy", "sz"]).to_numpy()
    whole = np.sqrt(np.nansum(errors**2, axis=1))
    if np.count_nonzero(whole) > 1:
        worst = int(whole.round(9).argmax())
        page.text(
            f"The weakest point is {plain(result.points.index[worst])}: the RMS error of its "
            f"{'height' if errors.shape[1] == 1 else 'position'} is "
            f"{with_unit(whole[worst], False, w.places)}."
        )


def _of_measurements(page: Page, w: Working, mu: str) -> None:
    result, model = w.result, w.model
    cofactors, tag = (
        ("Q - Q B^T N^{-1} B Q", 97) if result.method == "correlate" else ("A Q_X A^T", 121)
    )
    if result.method == "parametric" and not result.defect:
        cofactors = "A R^{-1} A^T"
    page.heading("The adjusted measurements")
    page.formula(
        rf"Q_{{\bar Y}} = {cofactors}, \qquad Q_V = Q - Q_{{\bar Y}}, \qquad "
        rf"m_i = {mu}\sqrt{{(Q_{{\bar Y}})_{{ii}}}}",
        tag=tag,
    )
    q, redundancy = result._accuracy.q_adjusted, result._accuracy.redundancy
    columns = naming(model.net._records)
    columns |= {"$1/P$ before": w.Q.diagonal(), "$1/P$ after": q * (w.rows / w.scale) ** 2}
    columns |= small_column("$m$", result._sd(q), model.angular, w.places)
    columns["$(Q_V P)_{ii}$"] = redundancy
    page.table(columns, decimals={"$(Q_V P)_{ii}$": 3}, sums={"$(Q_V P)_{ii}$": redundancy.sum()})
    traces(page, redundancy.sum(), (1 - redundancy).sum(), result.dof, len(q) - result.dof)


def _of_unknowns(page: Page, w: Working, mu: str) -> None:
    result = w.result
    page.heading("The unknowns")
    errors = rf"K_X = {mu}^2 Q_X, \qquad m_{{X_j}} = {mu}\sqrt{{Q_{{jj}}}}"
    if result.method == "correlate":
        page.text(
            "The points follow from the adjusted measurements by any route. With $F$ the "
            "derivatives along that route,"
        )
        page.formula(rf"Q_X = F Q_{{\bar Y}} F^T, \qquad {errors}", tag="90, 92")
    elif result.method == "parametric" and not result.defect:
        page.formula(rf"Q_X = R^{{-1}}, \qquad {errors}", tag="112–114")
    else:
        page.formula(errors, tag="113, 114")
    if result.defect:
        page.text("In a free net $Q_X$ depends on the datum; the measurements' accuracy does not.")
    if len(w.columns) > room(20) or len(result.v) > 2000:
        return
    labels, Q = unknown_of(w.model, w.model.unknowns), w.Q_x
    if result.method != "parametric" or result.defect or not w.model.linear:
        page.matrix("Q_X", Q, labels, labels)
    if np.isfinite(result._scale):
        unit = "mm² and (″)²" if w.turning.any() else "mm²"
        page.matrix(
            "K_X", (result._scale * w.scale) ** 2 * Q, labels, labels, decimals=2, unit=unit
        )


def _of_function(page: Page, w: Working, function: Assessment, mu: str) -> None:
    result, (value, error) = w.result, assessed(function)
    size = UNIT_WEIGHT.get(function.unit, (1.0, ""))[0]
    inverse_weight = function.inverse_weight * (size / w.scale) ** 2
    weight = maths(number(inverse_weight))
    page.heading("A weight function")
    long_sum(page, "F =", terms(function.expression), f"= {value}")
    if result.method == "correlate" and len(w.conditions):
        s = w.correlate(result.working, w.conditions._columns["angular"])
        f = size * _by_measurements(w, function)
        q, free, before = s.transition(f), s.B @ (s.Q @ f), float(f @ s.Q @ f)
        page.text("Its derivatives $f$ by the measurements give the transition coefficients $q$:")
        page.formula("Nq + BQf^T", "0", tag=94)
        page.matrix("f", f[None], None, symbol_of(w.model.net._records))
        page.matrix("BQf^T", free).matrix("q", q, indexed("q"))
        parts = f"{maths(number(before))} - {maths(number(abs(float(free @ q))))}"
        page.formula(r"\frac{1}{P_F}", "fQf^T + fQB^T q", parts, weight, tag=93)
        words = "The route through the coordinates gives the same $1/P_F$"
        tolerance = 1e-5 * before + 1e-12
        page.control(words, s.assess(f).inverse_weight, inverse_weight, tolerance=tolerance)
    else:
        f = size * _by_unknowns(w, function, list(function.gradient))
        if len(f):
            page.matrix("f", f[None], None, unknown_of(w.model, w.model.unknowns, r"\delta "))
        page.formula(r"\frac{1}{P_F}", "f Q_X f^T", weight, tag=118)
    if error is not None:
        worked = rf"{maths(number(result._scale * w.scale))} \cdot \sqrt{{{weight}}}"
        page.formula("m_F", rf"{mu}\sqrt{{\frac{{1}}{{P_F}}}}", worked, error)


def _by_unknowns(w: Working, function: Assessment, symbols: list[sp.Symbol]) -> Array:
    """The part of a function's derivatives by the unknowns that comes through these symbols."""
    parts = (function.gradient[symbol] * w.result._meaning(symbol)[1] for symbol in symbols)
    return sum(parts, np.zeros(len(w.columns))) / w.columns


def _by_measurements(w: Working, function: Assessment) -> Array:
    """A function's derivatives by the measurements; necessary ones stand in for coordinates."""
    rows = {symbol: w.model.row_of(symbol) for symbol in function.gradient}
    g = _by_unknowns(w, function, [symbol for symbol, row in rows.items() if row is None])
    A, f = w.A(w.result._state).toarray(), np.zeros(len(w.rows))
    if w.result.defect:
        f = w.P @ (A @ (w.Q_x @ g))
    elif g.any():
        necessary = pivots(A.T, len(g))
        f[necessary] = np.linalg.solve(A[necessary].T, g)
    for symbol, row in rows.items():
        if row is not None:
            f[row] += function.gradient[symbol] / abs(w.rows[row])
    return f
