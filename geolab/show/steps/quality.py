"""The page of an adjustment's tests for blunders."""

import numpy as np

from geolab.network.quality import Quality
from geolab.show.page import Page, number, plain
from geolab.show.steps import steps, summary
from geolab.show.steps._network import Columns, counted, naming, places_of, small_column

WORST = 10  # rows that are shown of a large net


def _overall(page: Page, tests: Quality) -> Page:
    if (test := tests.global_test) is None:
        return page.note(r"The global test and the detectable blunders need a stated $\sigma_0$.")
    words = (
        rf"Global test: $\chi^2 = V^TK^{{-1}}V$ = {number(test.chi2, 2)} should lie between "
        f"{number(test.lower, 2)} and {number(test.upper, 2)}"
    )
    side = "large" if test.chi2 > test.upper else "small"
    return page.verdict(words, test.passes, yes="passes", no=f"the corrections are too {side}")


def _table(page: Page, tests: Quality) -> Page:
    result = tests._result
    angular, places, n = result._model.angular, places_of(result), len(result.v)
    columns: Columns = naming(result._model.net._records)
    columns |= small_column("$v$", result.v, angular, places, sign=True)
    columns["$r_i$"] = lambda i: number(float(result._accuracy.redundancy[i]), 2)
    columns["$w$"] = lambda i: number(float(tests.standardised[i]), 2, sign=True)
    columns["$t$"] = lambda i: number(float(tests.leave_one_out[i]), 2, sign=True)
    columns |= small_column("blunder", tests.blunder, angular, places, sign=True)
    if np.isfinite(tests.detectable).any():
        columns |= small_column("detectable", tests.detectable, angular, places)
    if tests.suspect is not None:
        columns[" "] = lambda i: "suspect" if i in (tests.suspect, *tests.twins) else ""
    rows = range(n) if n <= 30 else np.argsort(-np.abs(tests.standardised), kind="stable")[:WORST]
    caption = "" if n <= 30 else f"The {WORST} worst of {n:,} observations"
    page.table({name: list(map(cell, rows)) for name, cell in columns.items()}, caption)
    detectable = f" Detectable: the least blunder found {number(100 * tests.power)} % of the time."
    return page.note(
        "$r_i$: redundancy number. $w$: standardised correction. $t$: leave-one-out correction. "
        "Blunder: the measured value less what all the others predict."
        + detectable
        * bool(np.isfinite(tests.detectable).any())
    )


def _verdict(page: Page, tests: Quality) -> Page:
    if unchecked := int(np.isnan(tests.standardised).sum()):
        page.text(f"Nothing checks {counted(unchecked, 'observation')}: a blunder there is unseen.")
    if tests.test is None:
        return page.text(
            r"With one redundant measurement and no $\sigma_0$, nothing can be tested."
        )
    letter = "w" if tests.test == "standardised" else "t"
    if letter == "t" and tests.global_test is not None:
        page.text(r"The net refutes $\sigma_0$ even without its worst observation, so $t$ decides.")
    words = (
        f"The largest $|{letter}|$, {number(abs(getattr(tests, tests.test)[tests.likeliest]), 2)}, "
        f"against {number(tests.limit, 2)}, the limit at {number(100 * tests.level)} % for the net"
    )
    page.verdict(words, tests.suspect is None, yes="no suspect", no="significant")
    return page.text(plain(tests.remark)) if tests.remark else page


def _untested(tests: Quality) -> str:
    if not tests._result.dof:
        return "There are no redundant measurements, so nothing can be tested."
    return "This method gives no cofactors, which the tests need." * bool(tests.likeliest is None)


@summary.register
def _(tests: Quality) -> Page:
    if reason := _untested(tests):
        return Page().text(reason)
    return _verdict(_table(_overall(Page(), tests), tests), tests)


@steps.register
def _(tests: Quality) -> Page:
    page = Page("Tests for blunders")
    if reason := _untested(tests):
        return page.text(reason)
    _overall(page.heading("The net as a whole", 1), tests).heading("Each observation", 2)
    page.formula(
        r"q_i = (PQ_VP)_{ii}, \qquad \hat\nabla_i = -\frac{(PV)_i}{q_i}, \qquad "
        r"w_i = \frac{(PV)_i}{\sigma_0\sqrt{q_i}}, \qquad t_i = \frac{(PV)_i}{\mu_i\sqrt{q_i}}"
    )
    page.text(
        r"$\hat\nabla_i$ estimates the blunder, and $\mu_i$ is $\mu$ without observation $i$. "
        r"Where $\sigma_0$ is not stated, $\mu$ stands in for it in $w_i$."
    )
    _table(page, tests).heading("The verdict", 3)
    page.text(
        r"To keep the level $\alpha$ for all $n$ tests, each is made at $1 - (1-\alpha)^{1/n}$."
    )
    return _verdict(page, tests)
