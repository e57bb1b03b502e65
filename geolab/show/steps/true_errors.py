"""Accuracy from true errors and from the misclosures of triangles."""

from typing import Any

import numpy as np

from geolab.angles import Angle
from geolab.errors.accuracy import Accuracy, Ferrero
from geolab.show.page import Page, number
from geolab.show.steps import steps, summary
from geolab.show.steps._quantities import maths, percent, places_for, small, working


@summary.register
def _(a: Accuracy) -> Page:
    places, failed = places_for(a.sd) + 1, [name for name, ok in a.properties.items() if not ok]
    page = Page().values(
        {
            "RMS error $m$": small(a.sd, places),
            "Mean error $V$": small(a.mean_error, places),
            r"Probable error $\rho$": small(a.probable_error, places),
            "Limiting error $3m$": small(a.limit, places),
        },
        f"{len(a._errors)} true errors" + ", reduced to unit weight" * a._weighted,
    )
    no = "not met: " + "; ".join(failed)
    return page.verdict("The four properties of random errors", not failed, yes="hold", no=no)


@steps.register
def _(a: Accuracy) -> Page:
    delta, n, places = a._errors, len(a._errors), places_for(a.sd) + 1
    m, V, rho = (maths(small(x, places)) for x in (a.sd, a.mean_error, a.probable_error))
    page = Page("Accuracy from true errors").heading("The errors", 1)
    if a._weighted:
        page.text(r"Each $\Delta$ is an error times $\sqrt{p}$, so all have unit weight.")
    if isinstance(a.sd, Angle):
        page.note("Angles are worked in seconds.")
    columns = {r"$\Delta$": delta, r"$|\Delta|$": abs(delta), r"$\Delta^2$": delta**2}
    sums = {name: column.sum() for name, column in columns.items()}
    page.table(
        {"no.": range(1, n + 1), **columns, r"$|\Delta|$, ranked": sorted(abs(delta))}, sums=sums
    )

    page.heading("Measures of accuracy", 2)
    squares = rf"\sqrt{{\frac{{{number(np.sum(delta**2), 2 * places)}}}{{{n}}}}}"
    page.formula("m", r"\sqrt{\frac{[\Delta^2]}{n}}", squares, m, tag=47 if a._weighted else 11)
    moduli = rf"\frac{{{number(abs(delta).sum(), places)}}}{{{n}}}"
    page.formula("V", r"\frac{[|\Delta|]}{n}", moduli, V, tag=13)
    page.formula(r"\rho", r"\text{median of } |\Delta|", rho, tag=14)
    if working(a.probable_error):
        k1, k2 = (number(working(a.sd) / working(x), 2) for x in (a.mean_error, a.probable_error))
        page.text(rf"$m/V$ = {k1} and $m/\rho$ = {k2}; the normal law gives 1.25 and 1.48.")

    page.heading("The four properties of random errors", 3)
    mean, allowed = small(a.mean, places), number(a._mean_limit, places)
    findings = [
        f"The mean is near zero: {mean}, where chance allows ±{allowed}",
        f"The signs are balanced: {a.signs[0]} positive, {a.signs[1]} negative",
        f"The errors are bounded: {a.bands[3]} beyond $3m$ = {small(a.limit, places)}",
        "Small errors prevail: {}, {} and {} in the bands up to $m$, $2m$ and $3m$".format(
            *a.bands
        ),
    ]
    for words, holds in zip(findings, a.properties.values(), strict=True):
        page.verdict(words, holds)
    return page.note(
        "The mean is put to Student's test and the signs to the binomial test, each at the "
        f"{percent(1 - a.confidence)} level. A long series is allowed its 0.3 % beyond $3m$."
    )


@summary.register
def _(f: Ferrero) -> Page:
    rows = {r"One angle, $m_\beta$": small(f.sd), "One misclosure, $m_w$": small(f.sd_misclosure)}
    return Page().values(rows, f"RMS errors from {len(f._seconds)} triangles")


@steps.register
def _(f: Ferrero) -> Page:
    w, n = f._seconds, len(f._seconds)
    page = Page("Ferrero's formula")
    page.text("A misclosure is the true error of a sum of three equally precise angles.")
    columns: dict[str, Any] = {"triangle": range(1, n + 1), "$w$, ″": w, "$w^2$": w**2}
    page.table(columns, sums={"$w$, ″": w.sum(), "$w^2$": w @ w})
    squares = number(np.sum(w**2), 2)
    m_w, m = maths(small(f.sd_misclosure)), maths(small(f.sd))
    page.formula("m_w", r"\sqrt{\frac{[w^2]}{n}}", rf"\sqrt{{\frac{{{squares}}}{{{n}}}}}", m_w)
    return page.formula(r"m_\beta", r"\frac{m_w}{\sqrt{3}}", r"\sqrt{\frac{[w^2]}{3n}}", m)
