"""A series of measurements, set out as in §1.10 and §1.11."""

from typing import Any

from geolab.angles import Angle
from geolab.errors.series import Series
from geolab.show.page import Page, number
from geolab.show.steps import steps, summary
from geolab.show.steps._quantities import digits, full, maths, percent, places_for, small


def _weighted(s: Series) -> bool:
    return bool((s.weights != 1).any())


def _places(s: Series) -> int:
    return places_for(s.sd_mean, s._places)


def _between(ends: Any, places: int, printed: Any = small) -> str:
    return " … ".join(printed(end, places) for end in ends)


@summary.register
def _(s: Series) -> Page:
    places, level = _places(s), percent(s.confidence)
    one = r"unit weight, $\mu$" if _weighted(s) else "one measurement, $m$"
    sigma = r"\sigma_0" if _weighted(s) else r"\sigma"
    page = Page().values(
        {
            r"Weighted mean $\bar X$" if _weighted(s) else r"Mean $\bar X$": full(s.mean, places),
            r"RMS error of the mean, $m_{\bar X}$": small(s.sd_mean),
            f"RMS error of {one}": small(s.sd),
            f"{level} interval for the true value": _between(s.interval, places, full),
            f"{level} interval for ${sigma}$": _between(s.sd_interval, places_for(s.sd)),
        },
        f"A series of {len(s.values)} measurements",
    )
    if s.grubbs and s.grubbs.blunder:
        i, value = s.grubbs.index + 1, full(s.values[s.grubbs.index], s._places)
        page.warning(f"No. {i}, {value}, fails the Grubbs test. It is still in the mean: check it.")
    return page


@steps.register
def _(s: Series) -> Page:
    page = Page(f"A series of {'unequal' if _weighted(s) else 'equal'} precision")
    for part in (_table, _mean, _controls, _accuracy, _intervals, _grubbs):
        part(page, s)
    return page


def _letters(s: Series) -> tuple[str, str, str]:
    """How the weight, the sum of the weights and the error of unit weight are written."""
    return ("p", "[p]", r"\mu") if _weighted(s) else ("", "n", "m")


def _table(page: Page, s: Series) -> None:
    table, k, p = s.table, s._places, _letters(s)[0]
    x0 = full(s.provisional, k)
    page.heading("The table", 1)
    page.text(
        rf"With the provisional value $x_0$ = {x0}: $\varepsilon = x - x_0$, $v = \bar X - x$."
    )
    if isinstance(s.mean, Angle):
        page.note(r"$\varepsilon$ and $v$ are in seconds.")
    extra = 0 if (s.weights % 1 == 0).all() else 2
    places = {"p": None, "ε": k, "pε": k + extra, "pε²": 2 * k + extra, "v": k + 1}
    places |= {"pv": k + 1 + extra, "pv²": 2 * k + 2 + extra, "pvε": 2 * k + 1 + extra}
    names = [name for name in places if p or name not in ("p", "ε", "v")]
    heads = {n: n.replace("p", p).replace("ε", r"\varepsilon ").replace("²", "^2") for n in names}
    columns: dict[str, Any] = {"no.": table.index, "$x$": lambda i: full(s.values[i], k)}
    page.table(
        columns | {f"${heads[name]}$": table[name] for name in names},
        decimals={f"${heads[n]}$": d for n in names if (d := places[n]) is not None},
        sums={f"${heads[n]}$": table[n].sum() for n in names if n.startswith("p")},
    )


def _mean(page: Page, s: Series) -> None:
    (p, total, _), k, sums = _letters(s), s._places, s.table.drop(columns="x").sum()
    x0 = maths(full(s.provisional, k))
    seconds = "''" * isinstance(s.mean, Angle)
    page.heading("The mean", 2).formula(
        r"\bar X",
        rf"x_0 + \frac{{[{p}\varepsilon]}}{{{total}}}",
        rf"{x0} + \frac{{{digits(sums['pε'], 6)}{seconds}}}{{{digits(sums['p'], 6)}}}",
        maths(full(s.mean, k + 1)),
        tag=54 if p else 36,
    )


def _controls(page: Page, s: Series) -> None:
    (p, total, _), k, sums = _letters(s), s._places, s.table.drop(columns="x").sum()
    exact, rounded = s._shifts
    slip = round(rounded - exact, k + 9)
    page.heading("Controls", 3)
    change = number(slip, k + 3) + "″" * isinstance(s.mean, Angle)
    page.text(rf"Rounding the mean changed it by $\Delta_r$ = {change}.")
    page.control(rf"$[{p}v] = {total}\Delta_r$", sums["pv"], sums["p"] * slip, decimals=k + 2)
    page.control(
        rf"$[{p}v^2] = [{p}\varepsilon^2] - [{p}\varepsilon]^2/{total} + {total}\Delta_r^2$",
        sums["pv²"],
        sums["pε²"] - sums["pε"] ** 2 / sums["p"] + sums["p"] * slip**2,
        decimals=2 * k + 2,
    )
    page.control(
        rf"$[{p}v^2] = -[{p}v\varepsilon] + (\bar X - x_0)[{p}v]$",
        sums["pv²"],
        -sums["pvε"] + rounded * sums["pv"],
        decimals=2 * k + 2,
    )
    page.note("In the two controls of the squares, the last term only allows for that rounding.")


def _accuracy(page: Page, s: Series) -> None:
    (p, total, m), places = _letters(s), places_for(s.sd) + 1
    sd, sd_mean = maths(small(s.sd, places)), maths(small(s.sd_mean, _places(s) + 1))
    page.heading("Accuracy", 4).formula(
        m,
        rf"\sqrt{{\frac{{[{p}v^2]}}{{n - 1}}}}",
        rf"\sqrt{{\frac{{{digits(s.table['pv²'].sum())}}}{{{s.dof}}}}}",
        sd,
        tag="" if p else 31,
    )
    page.formula(
        r"m_{\bar X}",
        rf"\frac{{{m}}}{{\sqrt{{{total}}}}}",
        rf"\frac{{{sd}}}{{\sqrt{{{digits(s.weights.sum(), 6)}}}}}",
        sd_mean,
        tag=51 if p else 32,
    )


def _intervals(page: Page, s: Series) -> None:
    (p, _, m), places = _letters(s), _places(s)
    t, low, high = (number(factor, 3) for factor in (s.t, *s.gamma))
    page.heading("Confidence intervals", 5)
    page.text(
        rf"For $\beta$ = {s.confidence:g} and $\nu = n - 1$ = {s.dof}: "
        rf"$t$ = {t}, $\gamma_1$ = {low}, $\gamma_2$ = {high}."
    )
    sigma = rf"$\sigma{'_0' * bool(p)}$: $\gamma_1 {m}$ to $\gamma_2 {m}$"
    of_mean = r"$\sigma_{\bar X}$: $\gamma_1 m_{\bar X}$ to $\gamma_2 m_{\bar X}$"
    page.values(
        {
            r"True value: $\bar X \pm t\,m_{\bar X}$": _between(s.interval, places, full),
            sigma: _between(s.sd_interval, places_for(s.sd)),
            of_mean: _between(s.sd_mean_interval, places),
        }
    )


def _grubbs(page: Page, s: Series) -> None:
    page.heading("The Grubbs test for a blunder", 6)
    if (test := s.grubbs) is None:
        page.text("Two values cannot show which of them is wrong; the test needs three.")
        return
    value = full(s.values[test.index], s._places)
    page.text(f"The most deviant value is no. {test.index + 1}, {value}.")
    if _weighted(s):
        page.note("With weights, each correction is set against its own RMS error.")
        working = [r"\frac{|v|}{\mu\sqrt{1/p - 1/[p]}}\sqrt{\frac{n - 1}{n}}"]
    else:
        v, m = (maths(small(x, places_for(s.sd) + 1)) for x in (abs(s.v[test.index]), s.sd))
        working = [r"\frac{|v|}{m}", *[rf"\frac{{{v}}}{{{m}}}"] * (test.statistic > 0)]
    page.formula(r"\xi", *working, number(test.statistic, 3))
    page.verdict(
        f"The limit (two-sided, {percent(1 - s.confidence)}) is {number(test.critical, 3)}",
        not test.blunder,
        yes="no blunder is shown",
        no="a likely blunder: check it, and reduce the series again without it",
    )
