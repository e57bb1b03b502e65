"""Starting values X°, carried from the points that are known (§5.2)."""

import numpy as np

from ..._base import Array
from ..model import Model
from .differences import carry


def starting_state(model: Model) -> Array:
    """A state to begin from: the given values, and computed ones where none were given."""
    state = np.full(model.size, np.nan)
    xyz = model.xyz(state)
    xyz[:] = model.given
    for axis, kinds in enumerate([("dx",), ("dy",), ("dh", "dz")]):
        rows = model.rows(*kinds)
        if np.isnan(xyz[model.used[:, axis], axis]).any():
            carry(xyz[:, axis], model.ends[rows, 1:], model.measured[rows])
    state[model.used.size :] = 0
    for entry in np.unique(model.sets[model.sets >= 0]):
        row = np.flatnonzero(model.sets == entry)[0]
        state[model.used.size + entry] = model.free_terms(state)[row]
    return state
