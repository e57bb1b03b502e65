"""The course's own networks. Each call gives a fresh copy."""

from .grids import levelling_grid, plane_grid
from .networks import appendix_levelling

__all__ = ["levelling_grid", "plane_grid", "appendix_levelling"]
