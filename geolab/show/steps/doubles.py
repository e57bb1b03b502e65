"""Double measurements, set out as in §1.12."""

from typing import Any

from geolab.angles import Angle
from geolab.errors.doubles import Doubles
from geolab.show.page import Page, number
from geolab.show.steps import steps, summary
from geolab.show.steps._quantities import digits, full, maths, places_for, small


def _weighted(d: Doubles) -> bool:
    return d._by_length or bool((d.weights != 1).any())


def _scope(d: Doubles) -> str:
    return " of unit length" if d._by_length else " of unit weight" * _weighted(d)


@summary.register
def _(d: Doubles) -> Page:
    found = "found" if d.systematic else "not found"
    bias = small(d.bias) + " per unit of length" * d._by_length
    return Page().values(
        {
            "Systematic part, by the 0.25 rule": found,
            "Its size in a difference": f"{bias} ({'removed' if d.removed else 'left in'})",
            f"RMS error of one measurement{_scope(d)}": small(d.sd),
            "RMS error of the mean of such a pair": small(d.sd_mean),
        },
        f"{len(d.d)} double measurements",
    )


@steps.register
def _(d: Doubles) -> Page:
    page = Page(f"Double measurements of {'unequal' if _weighted(d) else 'equal'} precision")
    for part in (_table, _bias, _accuracy):
        part(page, d)
    return page


def _table(page: Page, d: Doubles) -> None:
    table, k, p = d.table.assign(size=d.table["d√p"].abs()), d._places, "p" * _weighted(d)
    page.heading("The differences", 1)
    page.text("$d = x - x'$" + (", in seconds." if isinstance(d.sd, Angle) else "."))
    heads = {"s": "s"} if d._by_length else {}
    heads |= {"p": "p", "d": "d", "d√p": r"d\sqrt{p}"} if p else {"d": "d"}
    heads |= {"size": r"|d\sqrt{p}|" if p else "|d|"}
    heads |= {"pd": "pd"} if p and not d._by_length else {}
    heads |= {"d′": "d'", "pd′²": f"{p}d'^2"} if d.removed else {"pd²": f"{p}d^2"}
    places = {
        "d": k,
        "d√p": k + 1,
        "size": k + len(p),
        "pd": k + 1,
        "d′": k + 1,
        "pd′²": 2 * k + 1,
        "pd²": 2 * k + len(p),
    }
    columns: dict[str, Any] = {"no.": table.index}
    columns["$x$"] = lambda i: full(table["x"].iloc[i], k)
    columns["$x'$"] = lambda i: full(table["x′"].iloc[i], k)
    page.table(
        columns | {f"${head}$": table[name] for name, head in heads.items()},
        decimals={f"${head}$": places[name] for name, head in heads.items() if name in places},
        sums={f"${head}$": table[name].sum() for name, head in heads.items()},
    )


def _bias(page: Page, d: Doubles) -> None:
    table, k, p = d.table, d._places, "p" * _weighted(d)
    term, scaled = r"d\sqrt{p}" if p else "d", table["d√p"]
    total, allowed = number(abs(scaled.sum()), k + 1), number(0.25 * scaled.abs().sum(), k + 1)
    page.heading("Is there a systematic part?", 2).verdict(
        rf"$|[{term}]|$ = {total} against $0.25\,[|{term}|]$ = {allowed}",
        not d.systematic,
        yes="it may be ignored",
        no="it is too large to ignore",
    )
    odds = "less than 0.1" if d.p_value < 0.001 else number(100 * d.p_value, 1)
    page.note(
        f"That is a rule of thumb. Student's test gives $t$ = {number(d.t, 2)} with "
        rf"$\nu$ = {len(d.d) - 1}; chance alone does as much in {odds} % of cases."
    )
    if d.removed != d.systematic:
        page.text(f"It is {'removed' if d.removed else 'left in'} all the same, as was asked.")
    if not d.removed:
        return
    bias = maths(small(d.bias, places_for(d.bias) + 1))
    top, bottom = ("d", "s") if d._by_length else ("pd", "p")
    sums = rf"\frac{{{digits(table[top].sum())}}}{{{digits(table[bottom].sum())}}}"
    if d._by_length:
        page.formula(r"\lambda", r"\frac{[d]}{[s]}", sums, rf"{bias}, \qquad d' = d - \lambda s")
        page.control("$[d'] = 0$", table["d′"].sum())
    else:
        mean = r"\frac{[pd]}{[p]}" if p else r"\frac{[d]}{n}"
        page.formula(r"\delta", mean, sums, rf"{bias}, \qquad d' = d - \delta")
        page.control(f"$[{p}d'] = 0$", table["p"] @ table["d′"])


def _accuracy(page: Page, d: Doubles) -> None:
    p, places = "p" * _weighted(d), places_for(d.sd_mean)
    m = r"\mu" if p else "m"
    top, bottom, column = ("d'^2", "n - 1", "pd′²") if d.removed else ("d^2", "n", "pd²")
    page.heading("Accuracy", 3)
    page.text(f"Of a difference, of one measurement{_scope(d)}, and of the mean of such a pair:")
    page.formula(
        f"{m}_d",
        rf"\sqrt{{\frac{{[{p}{top}]}}{{{bottom}}}}}",
        rf"\sqrt{{\frac{{{digits(d.table[column].sum())}}}{{{len(d.d) - d.removed}}}}}",
        maths(small(d.sd_difference, places)),
    )
    page.formula(f"{m}_x", rf"\frac{{{m}_d}}{{\sqrt{{2}}}}", maths(small(d.sd, places)))
    page.formula(rf"{m}_{{\bar x}}", rf"\frac{{{m}_d}}{{2}}", maths(small(d.sd_mean, places)))
    errors = d.sd_means
    columns: dict[str, Any] = {"no.": d.table.index}
    columns[r"mean $\bar x$"] = lambda i: full(d.means[i], places)
    if p:
        columns["its RMS error"] = lambda i: small(errors[i], places)
    page.table(columns)
    page.note("An error common to both measurements cancels in $d$, and is not counted here.")
