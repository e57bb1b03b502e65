"""Conditions, and their misclosures as obtained and as allowed."""

import numpy as np
import sympy as sp

from geolab._base import Array
from geolab.network.conditions import Condition, Conditions
from geolab.show.page import Page, plain, shown
from geolab.show.steps import summary
from geolab.show.steps._equations import LINE, linear_terms, long_sum, terms, width
from geolab.show.steps._network import (
    Columns,
    counted,
    factor,
    printed,
    small_column,
    typed,
    with_unit,
)
from geolab.show.steps._quantities import maths

LONGEST = 24  # measurements, in a condition that is written out


def misclosures(conditions: Conditions) -> Page:
    """The table of misclosures, with one verdict on them all."""
    if not len(conditions):
        return Page().text("There are no redundant measurements, so no misclosure can be formed.")
    data, page = conditions._columns, Page()
    exceeded = np.flatnonzero(np.abs(data["misclosure"]) > data["allowed"] * (1 + 1e-9))
    page.extend(_table(conditions, np.arange(len(conditions))))
    if not (judged := np.count_nonzero(np.isfinite(data["allowed"]))):
        return page.note(
            "No tolerance applies: name one, such as a class of levelling, or state the accuracy "
            "of the measurements."
        )
    if len(exceeded) and -1 in shown(len(conditions)):
        worst = np.argsort(-np.abs(data["misclosure"] / data["allowed"])[exceeded], kind="stable")
        page.extend(_table(conditions, exceeded[worst], "Beyond tolerance, the worst first"))
    failure = f"{len(exceeded):,} of {judged:,} exceeded"
    return page.verdict("Every misclosure is within its tolerance", not len(exceeded), no=failure)


def _table(conditions: Conditions, rows: Array, caption: str = "") -> Page:
    data = {name: column[rows] for name, column in conditions._columns.items()}
    angular, W, allowed = data["angular"], data["misclosure"], data["allowed"]
    places = 2 if 1e-3 < np.abs(W * factor(angular)).max() < 1 else 1
    columns: Columns = {"no.": rows + 1, "condition": lambda j: conditions[int(rows[j])].label}
    columns |= {name: data[name] for name in ("km", "setups") if np.isfinite(data[name]).any()}
    columns |= small_column("misclosure $w$", W, angular, places, sign=True)
    if np.isfinite(allowed).any():
        columns |= small_column("allowed", allowed, angular, places)
        columns["verdict"] = lambda j: _verdict(conditions[int(rows[j])])
    return Page().table(columns, caption)


def _verdict(condition: Condition) -> str:
    return "" if condition.allowed is None else "✗ exceeded" if condition.exceeded else "✓ within"


def written_out(page: Page, condition: Condition, w: str = "w") -> None:
    """Add a condition in symbols and its misclosure ``w``, with the numbers put in if they fit."""
    value = maths(with_unit(condition.misclosure, condition.angular, 1, sign=True))
    value = "= " + value.replace(" mm", r"\ \text{mm}")
    parts = []
    if condition.kind == "general":
        page.note("It has no classical form: it is what remains when the unknowns are eliminated.")
    elif len(condition.rows) <= LONGEST and _fits(symbols := terms(condition.expression), 8):
        long_sum(page, "", symbols, "= 0")
        parts = terms(condition.expression, _numbers(condition))
    sines = bool(parts) and condition.kind == "pole"
    if parts and _fits(parts, 4) and not sines:
        long_sum(page, f"{w} =", parts, value)
    else:
        page.formula(f"{w} " + r"= \rho\,\varphi(Y') " * sines + value)
    if sines and _fits(slopes := terms(condition.linearised - sp.Symbol("w")), 6):
        long_sum(page, "", [*slopes, f"+ {w}"], "= 0")


def _fits(parts: list[str], lines: int) -> bool:
    return max(map(width, parts)) <= LINE and sum(map(width, parts)) <= lines * LINE


def _numbers(condition: Condition) -> dict[sp.Symbol, str]:
    """The printed value of each symbol, all to the decimals of the measurements."""
    model, rows = condition._group.model, list(condition.rows)
    places = {a: typed(model.measured[rows][model.angular[rows] == a], a) for a in (False, True)}
    numbers: dict[sp.Symbol, str] = {}
    for symbol, value in condition.values.items():
        row = model.row_of(symbol)
        angular = symbol.name.startswith("α") if row is None else bool(model.angular[row])
        given = min(1, typed(np.array([value]), angular))
        numbers[symbol] = printed(value, angular, max(given, places[angular]))
    return numbers


def of_corrections(page: Page, columns: Array, b: Array, w: float) -> None:
    """Add one row of BV + W = 0."""
    if len(columns) <= LONGEST:
        parts = linear_terms(b, [f"v_{{{i + 1}}}" for i in columns])
        free = maths(printed(abs(w), False, -2))
        long_sum(page, "", [*parts, f"{'-' if w < -0.05 else '+'} {free}"], "= 0")


@summary.register
def _(conditions: Conditions) -> Page:
    page = Page().text(f"The network has {counted(len(conditions), 'independent condition')}.")
    for warning in conditions.warnings:
        page.warning(warning)
    return page.extend(misclosures(conditions))


@summary.register
def _(condition: Condition) -> Page:
    page = Page().text(f"Condition: {plain(condition.label)}.")
    written_out(page, condition)
    if condition.allowed is not None:
        words = f"Allowed: {with_unit(condition.allowed, condition.angular)}"
        page.verdict(words, not condition.exceeded, yes="within", no="exceeded")
    return page
