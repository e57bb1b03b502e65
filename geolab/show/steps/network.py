"""A network's data and an adjustment's tables, and the short pages that are made of them."""

import re
from collections.abc import Iterable

import numpy as np

from geolab.exceptions import listed
from geolab.network.accuracy import Assessment, Ellipse
from geolab.network.conditions import Conditions
from geolab.network.kinds import Kind
from geolab.network.network import Network
from geolab.network.result import Adjustment
from geolab.show.page import Number, Page, number, plain, sd_decimals
from geolab.show.steps import summary
from geolab.show.steps._equations import kind_equations, legend, long_sum, terms
from geolab.show.steps._network import (
    UNIT_WEIGHT,
    Columns,
    angular_rows,
    counted,
    full_column,
    naming,
    places_of,
    printed,
    small_column,
    typed,
    with_unit,
)
from geolab.show.steps._quantities import maths
from geolab.show.steps.matrices import NO_REDUNDANCY
from geolab.show.steps.misclosures import misclosures

AXES = {"x": "x", "y": "y", "z": "H"}


def given_points(net: Network) -> Page:
    """The fixed points, and those with starting values."""
    records = net._records
    has = ~np.isnan(records.given)
    rows = np.flatnonzero(has.any(axis=1))
    rows = rows[np.argsort(~records.fixed[rows].any(axis=1), kind="stable")]
    places = typed(records.given[rows].ravel()) + 3

    def status(i: int) -> str:
        fixed, given = records.fixed[rows[i]], has[rows[i]]
        if fixed.any() and (fixed != given).any():
            return ", ".join(np.array(list("xyH"))[fixed]) + " fixed"
        return "fixed" if fixed.any() else "datum" if records.datum[rows[i]].any() else "starting"

    columns: Columns = {"point": lambda i: records.names[rows[i]]}
    columns |= {f"${'xyH'[a]}$, m": records.given[rows, a] for a in np.flatnonzero(has.any(axis=0))}
    columns["status"] = status
    return Page().table(columns, "Given points", decimals=places) if len(rows) else Page()


def measurements(net: Network, more: Columns | None = None) -> Page:
    """The observations as they were given, and any ``more`` columns."""
    records = net._records
    data, angular = records.columns, angular_rows(records)
    columns = naming(records) | full_column("measured", data["value"], angular)
    if np.isfinite(sd := records.sd).any():
        places = max(1, *(typed(sd[angular == a], a) for a in (False, True)))
        columns |= small_column("sd", sd, angular, places)
    if len(records.stations) > len(records.sets):
        number_of = [order + 1 for _, order in records.stations] + [None]
        columns["set"] = lambda i: number_of[data["sets"][i]]
    constants = sorted({str(c) for kind in records.kinds for c in kind.constants} & set(data))
    for name in ("km", "setups", *constants):
        if np.nan_to_num(data[name]).any():
            columns[plain(name)] = data[name]
    return Page().table(columns | (more or {}), "Measurements", count=records.size)


def catalogue(result: Adjustment) -> Page:
    """The adjusted points with their RMS errors and standard ellipses; fixed ones come last."""
    points, places = result.points, places_of(result)
    rows = np.argsort(points["fixed"].to_numpy(), kind="stable")
    data = {name: points[name].to_numpy()[rows] for name in points}
    errors = {f"s{axis}": f"m_{letter}" for axis, letter in AXES.items()} | {"a": "a", "b": "b"}

    def error(name: str) -> object:
        return lambda i: (
            number(1000 * data[name][i], places)
            if not data["fixed"][i]
            else Number("fixed" if name in ("sx", "sy", "sz") else "")
        )

    columns: Columns = {"point": lambda i: points.index[rows[i]]}
    columns |= {f"${letter}$, m": data[axis] for axis, letter in AXES.items() if axis in data}
    columns |= {f"${letter}$, mm": error(name) for name, letter in errors.items() if name in data}
    if "bearing" in data:
        bearings = np.degrees(data["bearing"]).round(1) % 180
        columns["bearing of $a$, °"] = lambda i: "" if data["fixed"][i] else number(bearings[i], 1)
    page = Page().table(columns, "Catalogue", decimals=places + 3)
    return (
        page.note("$a$ and $b$ are the semi-axes of the standard ellipse.") if "a" in data else page
    )


def corrections(result: Adjustment, caption: str = "Measurements", accuracy: bool = True) -> Page:
    """Each observation with its correction and adjusted value, and then its accuracy."""
    model, places = result._model, places_of(result)
    data = {name: result.observations[name].to_numpy() for name in result.observations.columns[4:]}
    columns = naming(model.net._records) | full_column("measured", data["measured"], model.angular)
    columns |= small_column("$v$", result.v, model.angular, places, sign=True)
    columns |= full_column("adjusted", data["adjusted"], model.angular, places)
    if accuracy and np.isfinite(data["redundancy"]).any():
        columns |= small_column("its RMS error", data["sd_adjusted"], model.angular, places)
        columns["redundancy"] = lambda i: number(data["redundancy"][i], 2)
    return Page().table(columns, caption, count=len(result.v))


def unit_weight(result: Adjustment) -> str:
    """A sentence that gives μ, and says what it is the error of."""
    if result.mu is None:
        return NO_REDUNDANCY
    model, (scale, unit) = result._model, UNIT_WEIGHT[result.mu_unit]
    words = rf"The unit-weight error is $\mu$ = {number(scale * result.mu, 2)}{unit}"
    if result.mu_km is not None:
        words += f" for a line of {number(model.net.c)} km"
        words += f", or {with_unit(result.mu_km, False, 2)} for 1 km" * (model.net.c != 1)
    elif model.weights.basis == "setups":
        words += f" for {number(model.net.c)} setup" + "s" * (model.net.c != 1)
    if model.sigma0 is not None:
        words += rf", against the stated $\sigma_0$ = {number(scale * model.sigma0)}{unit}"
    return words + "." + r" The RMS errors are scaled by $\sigma_0$." * result.apriori


def remarks(result: Adjustment) -> list[str]:
    """What the tests for blunders found, unless the warnings say it already."""
    remark = result.quality.remark if result._cofactors is not None or result.method == "lp" else ""
    return [remark] if remark and remark not in result.warnings else []


def warned(page: Page, warnings: Iterable[str]) -> Page:
    """Add each warning once."""
    for warning in dict.fromkeys(warnings):
        page.warning(warning)
    return page


def method_name(method: str) -> str:
    """A method as it is named in a sentence."""
    names = {"svd": "SVD", "blocks": "Helmert block", "cg": "conjugate-gradient", "lp": "Lp"}
    surname = method in ("tikhonov", "astashenkov", "ganshin", "mitskevich")
    return f"the {method.title() if surname else names.get(method, method)} method"


def inspection(net: Network, conditions: Conditions | None = None) -> Page:
    """What a network holds and how it was read; then its misclosures against their tolerances."""
    records, page = net._records, Page(net.title)
    counts = np.bincount(records.columns["kind"])
    kinds = [f"{counts[k]:,} {records.kinds[k].name}" for k in np.flatnonzero(counts)]
    fixed = np.count_nonzero(records.fixed.any(axis=1))
    page.text(
        f"A network of {counted(len(records.names), 'point')} ({fixed:,} fixed) and "
        + counted(records.size, "observation")
        + (f" ({plain(listed(kinds, 20))})." if kinds else ".")
    )
    page.extend(echo(net))
    warned(page, [*net.warnings, *(conditions.warnings if conditions is not None else ())])
    if (lines := net.lines) is not None:
        columns = {name: lines[name].to_numpy() for name in ("line", "row", "from", "to", "setups")}
        columns |= {"$L$, km": lines["km"].to_numpy(), "$h$, m": lines["dh"].to_numpy()}
        columns["minus the level's sum, mm"] = 1000 * lines["difference"].to_numpy()
        places = dict(zip(list(columns)[-3:], (3, 5, 2), strict=True))
        page.table(columns, "Levelled lines", decimals=places)
    page.extend(given_points(net))
    if records.size:
        page.extend(measurements(net))
    if conditions is not None:
        page.heading("Misclosures").extend(misclosures(conditions))
    return page


def echo(net: Network) -> Page:
    """What the readers understood. Notes on one source name it once, without its folder."""
    page, last = Page(), None
    for note in net.notes:
        source = re.split(r": |, (?=rows? \d)", note, maxsplit=1)[0]
        folder = max((source.find(path.name) for path in net.sources), default=0)
        words = note[len(source) + 2 :] if source == last else f"From {note[max(folder, 0) :]}"
        page.text(plain(words[:1].upper() + words[1:]))
        last = source
    return page


def results(result: Adjustment, with_misclosures: bool = True) -> Page:
    """The outcome of an adjustment: μ, any warnings, the catalogue and the corrections."""
    page = Page().text(
        f"Adjusted by {method_name(result.method)}: {counted(len(result.v), 'measurement')}, "
        f"{counted(len(result._model.unknowns), 'unknown')}, "
        + f"datum defect {result.defect}, " * bool(result.defect)
        + f"redundancy $r$ = {result.dof:,}. {unit_weight(result)}"
    )
    warned(page, [*result.warnings, *remarks(result)])
    if with_misclosures and isinstance(result.conditions, Conditions) and len(result.conditions):
        page.extend(misclosures(result.conditions))
    return page.extend(catalogue(result)).extend(corrections(result))


def assessed(value: Assessment) -> tuple[str, str | None]:
    """The TeX of a function's value and of its RMS error, rounded to that error."""
    sd = None if value.sd is None else float(value.sd)
    if value.unit in ("m", "rad"):
        angular = value.unit == "rad"
        places = max(1, min(3, sd_decimals(sd and sd * UNIT_WEIGHT[value.unit][0], 1)))
        full = printed(float(value.value), angular, places) + " m" * (not angular)
        pair = [full, with_unit(sd or 0, angular, places)]
    else:
        places = sd_decimals(sd)
        pair = [number(x, places) + " m²" * bool(value.unit) for x in (float(value.value), sd or 0)]
    for unit, written in {
        " mm": r"\ \text{mm}",
        " m²": r"\ \text{m}^2",
        " m": r"\ \text{m}",
    }.items():
        pair = [text.replace(unit, written) for text in pair]
    return maths(pair[0]), None if sd is None else maths(pair[1])


@summary.register
def _(net: Network) -> Page:
    return inspection(net)


@summary.register
def _(result: Adjustment) -> Page:
    return results(result, with_misclosures=False)


@summary.register
def _(kind: Kind) -> Page:
    page = Page()
    kind_equations(page, kind)
    return page.note(legend([kind]))


@summary.register
def _(function: Assessment) -> Page:
    page, (value, error) = Page(), assessed(function)
    long_sum(page, "F =", terms(function.expression), f"= {value}")
    weight = r"\frac{1}{P_F} = " + maths(number(function.inverse_weight))
    if error is None:
        return page.formula(weight).text(NO_REDUNDANCY)
    return page.formula(rf"{weight}, \qquad m_F = {error}")


@summary.register
def _(ellipse: Ellipse) -> Page:
    places = max(1, min(3, sd_decimals(1000 * ellipse.b, 1)))
    a, b = (with_unit(axis, False, places) for axis in (ellipse.a, ellipse.b))
    which = "relative error ellipse" if len(ellipse.points) > 1 else "error ellipse"
    return Page().text(
        f"The {which} of {plain(listed(ellipse.points))}: $a$ = {a}, $b$ = {b}, bearing of $a$ "
        f"{number(round(ellipse.bearing.deg, 1) % 180, 1)}°. It covers the true "
        f"position with probability {number(100 * ellipse.confidence, 1)} %."
    )
