"""Conjugate gradients on a network. They give no cofactors, and so no standard deviations."""

from ...exceptions import InputError
from ...methods.iterations import conjugate_gradients
from . import Solved, System


def solve(system: System) -> Solved:
    """Iterate on scaled equations, because metres and radians differ widely in weight."""
    solution = conjugate_gradients(system.A, system.L, system.P, tolerance=1e-12, scaled=True)
    if not solution.converged:
        raise InputError(
            f"Conjugate gradients have not settled in {solution.misfits.size} steps: the network "
            "is too weak for them. Use method='blocks' (--method blocks)."
        )
    return Solved(solution.x, None, solution)
