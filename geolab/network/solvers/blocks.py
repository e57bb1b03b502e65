"""Helmert's blocks on a network: the user's own, or nested automatically."""

from typing import Any

import numpy as np
from scipy import sparse

from ...exceptions import InputError
from ...methods.blocks import helmert_blocks
from ...methods.nested import solve_nested
from . import Dense, Solved, System


def solve(
    system: System, *, blocks: Any = None, block_size: int | None = None, client: Any = None
) -> Solved:
    """Solve in the ``blocks`` named for each observation, or else in nested ones."""
    if blocks is not None:
        if client is not None or block_size is not None:
            raise InputError("client= and block_size= are for automatic blocks: leave out blocks=.")
        own = helmert_blocks(system.A, system.L, system.P, blocks=blocks)
        return Solved(own.x, Dense(own.Q), own)
    nested = solve_nested(
        system.A,
        system.L,
        system.P,
        also_tied=_of_one_point(system),
        block_size=block_size,
        client=client,
    )
    return Solved(nested.x, nested._inverse, nested)


def _of_one_point(system: System) -> sparse.csr_array:
    """Tie the coordinates of each point, whose covariances are wanted for its ellipse."""
    points, t = len(system.model.names), system.columns.size
    column = np.flatnonzero(system.columns < 3 * points).astype(np.int32)
    point = (system.columns[column] // 3).astype(np.int32)
    belongs = sparse.csr_array((np.ones(column.size, np.float32), (column, point)), (t, points))
    return belongs @ belongs.T
