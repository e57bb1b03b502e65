"""Simulated field data, as text in the forms in which they reach a surveyor."""

from itertools import pairwise

import numpy as np


def field_sheet() -> str:
    """A simulated levelling sheet of class IV, as a Russian spreadsheet saves it; for `read`."""
    return """\
Ведомость превышений, IV класс;;;
;;;
№;Ход;h, мм;L, км
1;Рп7-1;+1641;2,1
2;1-2;+14;1,6
3;2-Рп9;+1141;2,4
4;1-3;−2433;1,9
5;3-2;+2429;1,4
6;3-Рп9;+3553;2,8
7;3-4;−1349;0,8
;Итого;+4996;13,0
;;;
Репер;H, м;;
Рп7;118,402;;
Рп9;121,175;;
"""


def level_file() -> str:
    """A simulated digital level's file (Leica GSI-8, BFFB) of four lines, in m; for `read`.

    The lines join the marks A, B and C, and each counts its turning points from 1.
    """
    rng = np.random.default_rng(11)
    heights = {"A": 0.0, "B": 1.8423, "C": 0.6178}
    rows: list[tuple[str, dict[str, float]]] = []
    for start, end, count in [("A", "B", 4), ("B", "C", 6), ("C", "A", 4), ("B", "A", 4)]:
        names = [start, *map(str, range(1, count)), end]
        ground = np.linspace(heights[start], heights[end], count + 1)
        ground[1:-1] += rng.uniform(-0.3, 0.3, count - 1)
        rows += [("", {}), (start, {"83": 0})]
        height = length = 0.0
        for (back, fore), h in zip(pairwise(names), np.diff(ground), strict=True):
            middle, h = rng.uniform(1.3, 1.5), h + rng.normal(0, 2e-4)
            b1, f1, f2, b2 = middle + h / 2 * np.array([1, -1, -1, 1]) + rng.normal(0, 4e-5, 4)
            sb, sf = rng.uniform(20, 30) + rng.normal(0, 0.3, 2)
            height, length = height + (b1 + b2 - f1 - f2) / 2, length + sb + sf
            rows += [(back, {"32": sb, "331": b1}), (fore, {"32": sf, "332": f1})]
            rows += [(fore, {"32": sf, "336": f2}), (back, {"32": sb, "335": b2})]
            rows += [(fore, {"574": length, "83": height})]
    return "".join(_gsi_row(block, *row) for block, row in enumerate(rows, 1))


def _gsi_row(block: int, point: str, metres: dict[str, float]) -> str:
    first = f"11{block:04}+{point:0>8}" if point else f"41{block:04}+?......2"
    words = [f"{index:.<5}8{round(value * 1e5):+09}" for index, value in metres.items()]
    return " ".join([first, *words]) + " \n"
