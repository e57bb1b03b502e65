"""Analysis of variance: does a circumstance of measuring shift the results? (§6.5)"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from geolab._base import Array, Displayed
from geolab.errors._values import (
    Quantity,
    column,
    differences,
    is_list,
    restored,
    restored_mean,
    significance,
)
from geolab.exceptions import InputError, listed

Cells = dict[tuple[str, ...], Any]  # the values, under one level of each factor


@dataclass(frozen=True)
class Comparison(Displayed):
    """Student's test of the difference between the means of two groups."""

    groups: tuple[str, str]
    difference: Quantity
    sd: Quantity
    """The pooled RMS error of one measurement."""
    sizes: tuple[int, int]
    t: float
    dof: int
    critical: float
    p_value: float
    significant: bool
    confidence: float


@dataclass(frozen=True)
class Anova(Displayed):
    """An analysis of variance.

    With two factors, `f`, `critical`, `p_value` and `significant` are tuples: the first factor,
    the second, and their interaction if the cells hold repeats.
    """

    f: Any
    critical: Any
    p_value: Any
    significant: Any
    table: pd.DataFrame
    """A row per source: ss, dof, ms, f, critical, p_value. For angles, squares are in (″)²."""
    mean: Quantity
    means: Any
    """The mean of each group (a pandas Series), or of each cell (a DataFrame)."""
    sd: Quantity
    """The RMS error of one measurement, cleared of the factors."""
    confidence: float
    _cells: Cells

    @property
    def effects(self) -> tuple[pd.Series, ...]:
        """For each factor, the mean at each of its levels minus the mean of all."""
        cells, angular = self._cells, not isinstance(self.sd, float)
        whole = np.concatenate([*cells.values()]).mean()
        shifts = [
            {name: _level(cells, axis, name).mean() - whole for name in _levels(cells, axis)}
            for axis in range(self.means.ndim)
        ]
        return tuple(pd.Series({k: restored(x, angular) for k, x in s.items()}) for s in shifts)

    def compare(self, first: Any, second: Any) -> Comparison:
        """Compare two groups, or two levels of one factor, by name; unnamed groups count from 1.

        The level holds for one comparison, so ask only after a significant F.
        """
        names, keys = (str(first), str(second)), list(self._cells)
        axes = [k for k in range(len(keys[0])) if len({key[k] for key in keys} & set(names)) == 2]
        if len(axes) != 1:
            known = listed(
                dict.fromkeys(name for names in zip(*keys, strict=True) for name in names)
            )
            raise InputError(f"name two groups of one factor, and of that one only, among {known}")
        a, b = (_level(self._cells, axes[0], name) for name in names)
        if len(keys[0]) == 1:
            ss, dof = _squares(a) + _squares(b), len(a) + len(b) - 2
        else:  # the scatter within a level holds the other factor's effect; the residual does not
            ss, dof = self.table.at["residual", "ss"], int(self.table.at["residual", "dof"])
        if not ss:
            raise InputError(f"groups {listed(names)} have no scatter to judge their difference by")
        s, difference = math.sqrt(ss / dof), a.mean() - b.mean()
        t = float(difference / (s * math.sqrt(1 / len(a) + 1 / len(b))))
        critical = float(special.stdtrit(dof, (1 + self.confidence) / 2))
        angular = not isinstance(self.sd, float)
        return Comparison(
            groups=names,
            difference=restored(difference, angular),
            sd=restored(s, angular),
            sizes=(len(a), len(b)),
            t=t,
            dof=dof,
            critical=critical,
            p_value=float(2 * special.stdtr(dof, -abs(t))),
            significant=abs(t) > critical,
            confidence=self.confidence,
        )


def anova(groups: Any, *, by: Any = None, value: Any = None, confidence: float = 0.95) -> Anova:
    """Test whether one factor, or two, shift the measurements (numbers or angles).

    One factor: a list or dictionary of groups. Two factors: the same, one level deeper, with
    equally many values in each cell. Or give a DataFrame with one measurement a row, the column
    of the `value`, and the one or two columns to group it `by`.

    >>> result = anova({"morning": [1, 2, 3], "noon": [5, 6, 7]})
    >>> result.f, result.significant, result.compare("noon", "morning").difference
    (24.0, True, 4.0)
    """
    q = significance(confidence)
    raw, factors = _cells(groups, by, value)
    read = {key: column(values, f"group {' / '.join(key)}") for key, values in raw.items()}
    if len({angular for _, angular in read.values()}) > 1:
        raise InputError("some groups hold angles and others bare numbers; give all of them a unit")
    (x0, *_), angular = next(iter(read.values()))
    cells = {key: differences(x, x0, angular) for key, (x, _) in read.items()}

    sources = _one_factor(cells) if len(factors) == 1 else _two_factors(cells)
    table = _table(sources, [*factors, "interaction"], np.concatenate([*cells.values()]), q)
    tests = table.iloc[:-2].assign(significant=table["f"] > table["critical"])
    verdicts: dict[str, Any] = {
        name: tests[name].item() if len(factors) == 1 else tuple(tests[name].tolist())
        for name in ("f", "critical", "p_value", "significant")
    }
    x = np.concatenate([x for x, _ in read.values()])
    means = pd.Series({key: restored_mean(x0 + e.mean(), x, angular) for key, e in cells.items()})
    return Anova(
        **verdicts,
        table=table,
        mean=restored_mean(x0 + np.concatenate([*cells.values()]).mean(), x, angular),
        means=means.set_axis(_levels(cells, 0)) if len(factors) == 1 else _grid(means, cells),
        sd=restored(math.sqrt(table.at["residual", "ms"]), angular),
        confidence=confidence,
        _cells=cells,
    )


def _one_factor(cells: Cells) -> list[tuple[float, int]]:
    """The sum of squares and degrees of freedom between the groups, then within them."""
    x = np.concatenate([*cells.values()])
    between = sum(len(group) * (group.mean() - x.mean()) ** 2 for group in cells.values())
    within = sum(_squares(group) for group in cells.values())
    return [(between, len(cells) - 1), (within, len(x) - len(cells))]


def _two_factors(cells: Cells) -> list[tuple[float, int]]:
    """The same for each factor, their interaction and the residual."""
    rows, columns = _levels(cells, 0), _levels(cells, 1)
    sizes = {key: len(cells.get(key, ())) for key in product(rows, columns)}
    few, many = min(sizes, key=sizes.__getitem__), max(sizes, key=sizes.__getitem__)
    if sizes[few] != sizes[many]:
        raise InputError(
            f"two factors need equally many values in every cell, but {' / '.join(few)} has "
            f"{sizes[few]} and {' / '.join(many)} has {sizes[many]}"
        )
    x = np.array([[cells[i, j] for j in columns] for i in rows])
    m, s, k = x.shape
    cell = x.mean(axis=2) - x.mean()
    alpha, beta = cell.mean(axis=1, keepdims=True), cell.mean(axis=0, keepdims=True)
    sources = [
        (s * k * (alpha**2).sum(), m - 1),
        (m * k * (beta**2).sum(), s - 1),
        (k * ((cell - alpha - beta) ** 2).sum(), (m - 1) * (s - 1)),
        (sum(_squares(repeats) for repeats in cells.values()), m * s * (k - 1)),
    ]
    return sources if k > 1 else sources[:3]  # with no repeats, the interaction is the residual


def _table(sources: list[tuple[float, int]], names: list[str], x: Array, q: float) -> pd.DataFrame:
    (ss_residual, dof_residual), tested = sources[-1], len(sources) - 1
    if min(dof for _, dof in sources[:-1]) < 1:
        raise InputError("each factor needs at least two groups to compare")
    if dof_residual < 1 or ss_residual <= 1e-26 * _squares(x):
        raise InputError("there is no scatter within the groups to judge by; repeat measurements")
    index = [*names[:tested], "residual", "total"]
    table = pd.DataFrame([*sources, (_squares(x), len(x) - 1)], index, ["ss", "dof"])
    table["ms"] = table["ss"] / table["dof"]
    dof, f = table["dof"].iloc[:tested], table["ms"].iloc[:tested] / (ss_residual / dof_residual)
    critical, p_value = special.fdtri(dof, dof_residual, 1 - q), special.fdtrc(dof, dof_residual, f)
    return table.assign(f=f, critical=critical, p_value=p_value)


def _squares(x: Array) -> float:
    return float(((x - x.mean()) ** 2).sum())


def _levels(cells: Cells, axis: int) -> list[str]:
    return list(dict.fromkeys(key[axis] for key in cells))


def _level(cells: Cells, axis: int, name: str) -> Array:
    return np.concatenate([x for key, x in cells.items() if key[axis] == name])


def _grid(means: pd.Series, cells: Cells) -> pd.DataFrame:
    return means.unstack().loc[_levels(cells, 0), _levels(cells, 1)]


def _named(groups: Any, prefix: str) -> dict[str, Any]:
    if isinstance(groups, Mapping | pd.Series):
        named = {str(name): group for name, group in groups.items()}
        if len(named) == len(groups):
            return named
    elif is_list(groups):
        return {f"{prefix}{i}": group for i, group in enumerate(groups, 1)}
    raise InputError("give the groups as a list of lists, or a dictionary with distinct names")


def _cells(groups: Any, by: Any, value: Any) -> tuple[Cells, list[str]]:
    """The values of each group or cell, and the names of the factors."""
    if isinstance(groups, pd.DataFrame) or by is not None or value is not None:
        return _from_table(groups, list(by) if is_list(by) else [by], value)
    outer = _named(groups, "")
    if len(outer) < 2:
        raise InputError(f"got {len(outer)} group; at least two are needed to compare")
    first = next(iter(outer.values()))
    if not (isinstance(first, Mapping) or is_list(first) and any(map(is_list, first))):
        return {(name,): group for name, group in outer.items()}, ["factor"]
    rows = _named(groups, "A").items()
    cells: Cells = {(i, j): x for i, row in rows for j, x in _named(row, "B").items()}
    return {key: x if is_list(x) else [x] for key, x in cells.items()}, ["factor A", "factor B"]


def _from_table(table: Any, by: list[Any], value: Any) -> tuple[Cells, list[str]]:
    columns = list(table.columns) if isinstance(table, pd.DataFrame) else []
    if len(by) not in (1, 2) or len({value, *by} & set(columns)) != len(by) + 1 or table.empty:
        raise InputError(
            "with a DataFrame, name the column of the value= and one or two columns to group "
            f"it by=; the columns are: {listed(columns) or 'none'}"
        )
    if (blank := table[[value, *by]].isna().any(axis=1)).any():
        raise InputError(f"the table has an empty cell in row {listed(table.index[blank])}")
    grouped = table.groupby(by, sort=False, observed=True)[value]
    taken = ("interaction", "residual", "total")
    factors = [f"factor {name}" if name in taken else str(name) for name in by]
    return {tuple(map(str, key)): x for key, x in grouped}, factors
