"""The package's one error and one warning."""

from collections.abc import Iterable


class InputError(ValueError):
    """The data cannot be used as they stand; the message says where, why and what to do."""


class GeolabWarning(UserWarning):
    """The work went ahead, but something in the data or the result deserves a second look."""


def listed(items: Iterable[object], most: int = 10) -> str:
    """Join names for a message, cutting a long list short.

    >>> listed(["A", "B", "C"]), listed(range(50), most=3)
    ('A, B and C', '0, 1, 2 and 47 more')
    """
    words = [str(item) for item in items]
    if len(words) > most:
        words[most:] = [f"{len(words) - most} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
