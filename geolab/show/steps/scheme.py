"""Gauss's elimination scheme, line by line as it is written by hand."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from geolab._base import Array
from geolab.methods.scheme import GaussScheme
from geolab.show.page import Page, Tex, number
from geolab.show.page.blocks import Table
from geolab.show.page.markup import Line, prose
from geolab.show.page.numbers import decimals_for
from geolab.show.steps import steps
from geolab.show.steps.matrices import vanishes


@steps.register
def _scheme(s: GaussScheme) -> Page:
    page = Page("Gauss's elimination scheme")
    _forward(page, s)
    _back(page, s)
    _controls(page, s)
    return page


def _places(equations: Iterable[Array]) -> int:
    """Decimals enough for the equation whose numbers are the smallest."""
    return max(map(decimals_for, equations))


def _lines(s: GaussScheme) -> Iterator[tuple[Line, ...]]:
    blocks = [np.vstack([s.given[i], s.products(i), s.reduced[i]]) for i in range(len(s.x))]
    places = _places(blocks)
    fine = max(_places(s.elimination), places)

    def line(name: str, row: Array, start: int, decimals: int, check: bool) -> tuple[Line, ...]:
        cells = [""] * start + [number(value, decimals) for value in row[start:]]
        cells.append(number(row[:-1].sum(), decimals) if check else "")
        return (prose(name), *((cell,) for cell in cells))

    for i in range(len(s.x)):
        own = f"$N_{{{i + 1}}}$"
        if i:
            yield line(f"{own} as given", s.given[i], i, places, False)
        for k, row in enumerate(s.products(i), 1):
            yield line(f"+ $E_{{{k},{i + 1}}}$ × $N'_{{{k}}}$", row, i, places, False)
        name = f"$N'_{{{i + 1}}}$" + (", their sum" if i else f" = {own}")
        yield line(name, s.reduced[i], i, places, True)
        yield line(f"$E_{{{i + 1}}}$", s.elimination[i], i, fine, True)


def _forward(page: Page, s: GaussScheme) -> None:
    t = len(s.x)
    page.heading("Eliminate", 1)
    page.text(
        "$S$ is the sum of a whole equation: its free term and all its coefficients, those left "
        "unwritten too. The elimination line $E_i$ is the reduced equation $N'_i$ divided by minus "
        "its first number, and $E_{i,j}$ is its entry under $x_j$."
    )
    names = ["line", *(f"$x_{{{j + 1}}}$" for j in range(t)), "$L$", "$S$", "sum across"]
    page.add(Table((), tuple(map(prose, names)), tuple(_lines(s)), (), (False, *[True] * (t + 3))))
    vanishes(
        page, "Every reduced line adds up to its $S$", s.reduced, np.append(np.ones(t + 1), -1)
    )


def _back(page: Page, s: GaussScheme) -> None:
    t, places = len(s.x), max(_places(s.elimination), decimals_for(s.x))
    page.heading("Substitute back", 2)
    page.text("From the last elimination line upwards; each product is under its own unknown.")

    def product(j: int) -> list[str]:
        return [number(s.elimination[i, j] * s.x[j], places) if i < j else "" for i in range(t)][
            ::-1
        ]

    columns: dict[str, Any] = {"line": [Tex(f"E_{{{i}}}") for i in range(t, 0, -1)]}
    columns["$L$"] = s.elimination[::-1, t]
    columns |= {f"$E_{{i,{j + 1}}} x_{{{j + 1}}}$": product(j) for j in range(t - 1, 0, -1)}
    columns |= {"unknown": [Tex(f"x_{{{i}}}") for i in range(t, 0, -1)], "sum": s.x[::-1]}
    page.table(columns, decimals=places)


def _controls(page: Page, s: GaussScheme) -> None:
    t = len(s.x)
    N, L = s.given[:, :t], s.given[:, t]
    page.heading("Check", 3)
    vanishes(page, "The unknowns fit the given equations, $NX + L = 0$", N, s.x, L)
    start = "[pll] + " if s.pll else ""
    words = rf"Column $L$ gives ${start}\sum E_{{i,L}} N'_{{i,L}} = {start}L^T X$"
    size = abs(s.pll) + np.abs(L) @ np.abs(s.x)
    page.control(words, s.remainder, s.pll + L @ s.x, tolerance=1e-7 * size)
    page.note(
        "This is $[pvv]$."
        if s.pll
        else "For correlates this is $-[pvv]$. For parameters, add $[pll]$ to get $[pvv]$."
    )
