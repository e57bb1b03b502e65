"""What a report says, in the order in which an assignment is handed in."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from geolab.exceptions import InputError
from geolab.network.conditions import _gather, conditions
from geolab.network.network import Network
from geolab.network.result import Adjustment
from geolab.show.page import Page
from geolab.show.page.blocks import Heading, Picture, Table, Text
from geolab.show.steps import steps
from geolab.show.steps._network import small
from geolab.show.steps.misclosures import misclosures
from geolab.show.steps.network import echo, inspection

MOST_DRAWN = 50_000  # observations in a sketch
MOST_CHECKED = 1500  # observations of a plane net whose misclosures are sought
MOST_IN_WORKBOOK = 200_000  # observations


def network_of(result: object) -> Network | None:
    """The network behind a result, if there is one."""
    if isinstance(result, Adjustment):
        return result._model.net
    return result if isinstance(result, Network) else None


def title_block(details: Mapping[str, object], sources: Sequence[Path]) -> Page:
    """Who, when and from which files; what is not given leaves a line to fill in."""
    rows = {name: str(value or "_" * 30) for name, value in details.items()}
    if sources:
        rows["Data"] = ", ".join(Path(source).name for source in sources)
    cells = tuple(((name,), (value,)) for name, value in rows.items())
    return Page().add(Table((), (), cells, (), (False, False)))


def closing(conclusions: str) -> Page:
    """The last heading, and the writer's own paragraphs, word for word."""
    paragraphs = (part.strip() for part in str(conclusions).split("\n\n"))
    return Page().heading("Conclusions").add(*(Text((part,)) for part in paragraphs if part))


def body(result: object, functions: Sequence[Any], tolerance: Any) -> Page:
    """Everything between the title block and the conclusions."""
    if isinstance(result, Adjustment):
        return _adjustment(result, functions, tolerance)
    if functions:
        raise InputError("Weight functions belong to an adjustment: pass gl.adjust(net).")
    if isinstance(result, Network):
        page = Page(result.title or "A network before adjustment").extend(_sketch(result))
        return page.extend(inspection(result)).extend(_misclosures(result, tolerance, None))
    worked = result if isinstance(result, Page) else steps(result)
    return Page(worked.title).extend(_figure(result, "")).extend(worked)


def _adjustment(result: Adjustment, functions: Sequence[Any], tolerance: Any) -> Page:
    net, own = result.net, result.method == "correlate"
    if own and tolerance is not None:
        old: Any = result.conditions
        judged: Any = _gather(old._groups, old._columns["misclosure"], old._B, tolerance, [])
        result = replace(result, conditions=judged)
    worked = steps(result, *functions)
    page = Page(net.title or worked.title)
    if net.title:
        page.text(f"{worked.title}.")
    page.extend(_sketch(result))
    page.extend(echo(net))
    second = next(
        i for i, b in enumerate(worked.blocks) if isinstance(b, Heading) and b.number == 2
    )
    page.add(*worked.blocks[:second])
    if not own:  # the correlate method has them in its second block
        net._records.fixed = result._model.fixed
        page.extend(_misclosures(net, tolerance, result._model._choice))
    return page.add(*worked.blocks[second:])


def _misclosures(net: Network, tolerance: Any, weights: str | None) -> Page:
    page, records = Page().heading("Misclosures before adjustment"), net._records
    linear = all(records.kinds[k].linear for k in np.unique(records.columns["kind"]))
    if records.size > MOST_CHECKED and not linear:
        return page.note(f"They are listed for plane nets of up to {MOST_CHECKED:,} observations.")
    try:
        found = conditions(net, tolerance=tolerance, weights=weights)
    except InputError as error:
        if tolerance is not None:
            raise
        return page.warning(f"They could not be formed. {error}")
    return page.extend(misclosures(found))


def _sketch(subject: Network | Adjustment) -> Page:
    net = subject if isinstance(subject, Network) else subject._model.net
    if net._records.size > MOST_DRAWN:
        return Page().note(f"A network of more than {MOST_DRAWN:,} observations is not drawn.")
    labels = "symbols" if net._records.size <= 30 else None
    return _figure(subject, "Sketch of the network", labels=labels)


def _figure(subject: object, caption: str, **options: Any) -> Page:
    """The subject's picture, if it has one."""
    import matplotlib.pyplot as plt

    from geolab.show.plots import plot

    try:
        with plt.ioff():
            ax = plot(subject, **options)
    except InputError:
        return Page()
    figure: Any = ax.figure
    try:
        if caption:
            for side in ("left", "center"):
                ax.set_title("", loc=side)
        figure.savefig(png := BytesIO(), format="png", dpi=170, bbox_inches="tight", facecolor="w")
    finally:
        plt.close(figure)
    return Page().add(Picture(png.getvalue(), (caption,)))


def sheets(result: object) -> dict[str, pd.DataFrame]:
    """An adjustment's two tables for a workbook: whole, unrounded, with units in the headings."""
    if not isinstance(result, Adjustment):
        return {}
    if len(result.v) > MOST_IN_WORKBOOK:
        raise InputError(
            f"A workbook takes up to {MOST_IN_WORKBOOK:,} observations, not {len(result.v):,}. "
            "Save result.points with to_csv, or use --json."
        )
    points = result.points.reset_index()
    errors = list(points.columns.intersection(["sx", "sy", "sz", "a", "b"]))
    points[errors] *= 1000
    if "bearing" in points:
        points["bearing"] = np.degrees(points["bearing"])
    points["fixed"] = np.where(points["fixed"], "yes", "no")
    units = {name: f"{name}, mm" for name in errors} | {axis: f"{axis}, m" for axis in "xyz"}
    units |= {"z": "H, m", "sx": "RMS error of x, mm", "sy": "RMS error of y, mm"}
    units["sz"] = "RMS error of H, mm"
    points = points.rename(columns=units | {"bearing": "bearing of a, °"})
    return {"Catalogue": points, "Measurements": _observations(result)}


def _observations(result: Adjustment) -> pd.DataFrame:
    table, angular = result.observations.copy(), result._model.angular
    for name in ("measured", "adjusted"):
        table[name] = np.where(angular, np.degrees(table[name]), table[name])
    for name in ("correction", "sd_adjusted"):
        table[name] = small(table[name], angular)
    whole, fine = (
        ("°", "″") if angular.all() else ("m or °", "mm or ″") if angular.any() else ("m", "mm")
    )
    headings = {name: f"{name}, {whole}" for name in ("measured", "adjusted")}
    headings |= {"correction": f"correction, {fine}", "sd_adjusted": f"RMS error, {fine}"}
    empty = [role for role in ("at", "from", "to") if table[role].isna().all()]
    return table.drop(columns=empty).rename(columns=headings)
