"""Lp estimation on a network. It gives no cofactors, and so no standard deviations."""

from ...methods.lp import minimise
from . import Solved, System


def solve(system: System, *, norm: float) -> Solved:
    """Make Σ|√P·v|ᵖ least."""
    solution = minimise(system.A, system.L, system.root, norm)
    return Solved(solution.x, None, solution)
