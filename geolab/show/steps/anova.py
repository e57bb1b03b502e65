"""The analysis of variance, set out as in §6.5."""

from typing import Any

import numpy as np

from geolab.angles import Angle
from geolab.errors.anova import Anova, Comparison
from geolab.show.page import Page, number, plain
from geolab.show.page.markup import Tex
from geolab.show.steps import steps, summary
from geolab.show.steps._quantities import (
    chance,
    digits,
    full,
    maths,
    percent,
    places_for,
    small,
    working,
)

_ONE_FACTOR = [
    (r"SS_\alpha", r"\sum n_i(\bar x_i - \bar x)^2"),
    ("SS_R", r"\sum\sum (x_{ij} - \bar x_i)^2"),
]
_TWO_FACTORS = [
    (r"SS_\alpha", r"Sk\sum (\bar x_{i\cdot} - \bar x)^2"),
    (r"SS_\beta", r"mk\sum (\bar x_{\cdot j} - \bar x)^2"),
    (
        r"SS_{\alpha\beta}",
        r"k\sum\sum (\bar x_{ij} - \bar x_{i\cdot} - \bar x_{\cdot j} + \bar x)^2",
    ),
    ("SS_R", r"\sum\sum\sum (x_{ijl} - \bar x_{ij})^2"),
]


def _table(page: Page, a: Anova) -> Page:
    table, places = a.table, max(2 * places_for(a.sd) - 1, 2)
    columns = {"source": table.index, "$SS$": table["ss"], r"$\nu$": table["dof"]}
    columns |= {"$s^2$": table["ms"], "$F$": table["f"], "critical $F$": table["critical"]}
    page.table(columns, decimals={"$SS$": places, "$s^2$": places, "$F$": 2, "critical $F$": 2})
    for name, significant in zip(table.index, np.atleast_1d(a.significant), strict=False):
        row = table.loc[name]
        page.verdict(
            f"{plain(name)}: $F$ = {number(row['f'], 2)}, {chance(row['p_value'])}",
            not significant,
            yes="no effect is shown",
            no=f"significant at the {percent(1 - a.confidence)} level",
        )
    return page


@summary.register
def _(a: Anova) -> Page:
    return _table(Page(), a)


@steps.register
def _(a: Anova) -> Page:
    page, k, one = Page("Analysis of variance"), places_for(a.sd), a.means.ndim == 1
    sizes = [len(x) for x in a._cells.values()]
    page.heading("The means", 1)
    columns: dict[str, Any] = {"": list(a.means.index)}
    if one:
        columns |= {"$n_i$": sizes, r"$\bar x_i$": [full(x, k) for x in a.means]}
        columns[r"$\bar x_i - \bar x$"] = [small(x, k) for x in a.effects[0]]
    else:
        down, across = a.effects
        columns[""].append(Tex(r"\bar x_{\cdot j} - \bar x"))
        for name, means in a.means.items():
            columns[plain(name)] = [*(full(x, k) for x in means), small(across[name], k)]
        columns[r"$\bar x_{i\cdot} - \bar x$"] = [*(small(x, k) for x in down), ""]
        page.text(
            "There are $m$ = {} by $S$ = {} cells, with $k$ = {} in each.".format(
                *a.means.shape, sizes[0]
            )
        )
    page.table(columns).text(rf"The mean of all {sum(sizes)} is $\bar x$ = {full(a.mean, k)}.")

    page.heading("The sums of squares", 2)
    if isinstance(a.sd, Angle):
        page.note("Angles are worked in seconds.")
    ss, places = a.table["ss"].to_numpy(), max(2 * k - 1, 2)
    formulas = _ONE_FACTOR if one else _TWO_FACTORS
    if len(ss) == 4:
        formulas = [*formulas[:2], ("SS_R", formulas[2][1])]
        page.text("With one value in a cell, the interaction has to serve as the residual.")
    for (name, formula), total in zip(formulas, ss, strict=False):
        page.formula(name, formula, number(total, places))
    page.formula("SS_y", r"\sum (x - \bar x)^2", number(ss[-1], places))
    parts = " + ".join(name for name, _ in formulas)
    page.control(f"${parts} = SS_y$", ss[:-1].sum(), ss[-1], decimals=places)

    page.heading("The variance ratios", 3)
    page.formula(r"s^2 = \frac{SS}{\nu}, \qquad F", r"\frac{s^2}{s_R^2}", tag=139)
    return _table(page, a).text(f"One measurement has the RMS error $s_R$ = {small(a.sd)}.")


def _verdict(page: Page, c: Comparison) -> Page:
    first, second = map(plain, c.groups)
    difference = small(c.difference, places_for(c.sd))
    return page.verdict(
        f"{first} − {second} = {difference}: $|t|$ = {number(abs(c.t), 2)}"
        rf" against {number(c.critical, 2)} ($\nu$ = {c.dof}), {chance(c.p_value)}",
        not c.significant,
        yes="no difference is shown",
        no=f"they differ at the {percent(1 - c.confidence)} level",
    )


@summary.register
def _(c: Comparison) -> Page:
    return _verdict(Page(), c)


@steps.register
def _(c: Comparison) -> Page:
    k, (n1, n2) = places_for(c.sd) + 1, c.sizes
    difference, s = maths(small(c.difference, k)), maths(small(c.sd, k))
    page = Page("Two groups compared")
    page.text("$s$ is pooled from the two groups; with two factors it is the residual $s_R$.")
    squares = digits(working(c.sd) ** 2 * c.dof)
    page.formula("s", r"\sqrt{\frac{SS}{\nu}}", rf"\sqrt{{\frac{{{squares}}}{{{c.dof}}}}}", s)
    page.formula(
        "t",
        r"\frac{\bar x_1 - \bar x_2}{s\sqrt{1/n_1 + 1/n_2}}",
        rf"\frac{{{difference}}}{{{s}\sqrt{{1/{n1} + 1/{n2}}}}}",
        number(c.t, 2),
    )
    return _verdict(page, c)
