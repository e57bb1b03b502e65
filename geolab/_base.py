"""What every layer shares: the name of an array, and a result's way into a notebook."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]


class Displayed:
    """Lets Jupyter show an object by the summary that ``geolab.show`` has for its type."""

    def __init_subclass__(cls) -> None:
        # IPython would prefer a dataclass's own __repr__ to a method that it only inherits.
        cls._repr_pretty_ = cls._repr_pretty_  # type: ignore[method-assign]

    def _repr_html_(self) -> str:
        from geolab.show.steps import summary

        return summary(self)._repr_html_()

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        # The plain-text twin of the summary: nbval compares it, so it must hold no raw floats.
        printer.text(f"<{type(self).__name__}>")
