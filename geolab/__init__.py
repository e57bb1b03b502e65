"""The theory of errors and the least-squares adjustment of geodetic measurements.

The public names are listed in ``__init__.pyi`` and loaded when first used. Whatever is not
reached through that list is private, and may change in any release.
"""

import lazy_loader as _lazy_loader

__version__ = "0.1.0"
__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
