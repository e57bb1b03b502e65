"""Worked solutions and summaries. Each module here registers the pages of its own results."""

import pkgutil
from functools import cache, singledispatch
from importlib import import_module
from typing import Any

from geolab.exceptions import InputError
from geolab.show.page import Page


@singledispatch
def steps(result: object, *functions: Any) -> Page:
    """The worked solution behind a result: each formula, its numbers, and every control.

    Jupyter typesets the page, and ``print`` gives it as text. An adjustment is set out in the
    textbook's six blocks, and ``gl.steps(result).only(2, 3)`` shows some of them. Small
    quantities are in millimetres and seconds of arc. Long tables and large matrices are shortened.
    An adjustment also takes weight ``functions``, such as ``net.z("17") - net.z("15")``, and works
    out their accuracy in block 6.
    """
    if _registered(steps, result):
        return steps(result, *functions)
    if _registered(summary, result):
        return summary(result)
    raise InputError(
        f"There are no steps to show for a {type(result).__name__}. "
        "Pass a result, such as that of gl.adjust(net) or gl.series(values)."
    )


@singledispatch
def summary(result: object) -> Page:
    """The short page that Jupyter shows for a result."""
    if _registered(summary, result):
        return summary(result)
    if _registered(steps, result):
        return steps(result)
    return Page(type(result).__name__)


def _registered(function: Any, result: object) -> bool:
    """Has the result a page of its own? The modules are loaded when a page is first missed."""
    _load_all()
    return function.dispatch(type(result)) is not function.dispatch(object)


@cache
def _load_all() -> None:
    for module in pkgutil.iter_modules(__path__):
        import_module(f"{__name__}.{module.name}")
