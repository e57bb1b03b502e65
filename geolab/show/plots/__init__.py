"""One function that draws anything; each file of this folder registers the types it knows."""

import importlib
import pkgutil
from functools import cache, singledispatch
from typing import Any

from matplotlib.axes import Axes

from geolab.exceptions import InputError
from geolab.show.theme import look, quiet


def plot(subject: object, *, ax: Axes | None = None, **options: Any) -> Axes:
    """Draw a network or a result, on ``ax`` or in a new figure, and return the axes.

    A network is drawn north up at equal scale, or laid out as a sketch if it has no coordinates.
    The options for a network or an adjustment are:

    labels
        What stands beside each observation: "symbols", "values", "corrections" (mm or ″), None,
        or a list with a text for each. Small levelling nets get symbols, or corrections once
        adjusted.
    condition
        A condition to highlight, or its place in ``result.conditions``, counted from 0.
    ellipses
        How many times the standard error ellipses are magnified; False for none.
    positions
        Where to draw the points, as {name: (x, y)} in the network's own axes.
    """
    _load()
    with look():
        return quiet(draw(subject, ax=ax, **options))


@singledispatch
def draw(subject: object, *, ax: Axes | None = None, **options: Any) -> Axes:
    """What `plot` does for each type: add to it with ``@draw.register``."""
    raise InputError(
        f"gl.plot cannot draw a {type(subject).__name__}: give it a network or a result."
    )


@cache
def _load() -> None:
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")
