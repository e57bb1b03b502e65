"""Helmert's reduction of sparse normal equations, block after block (§6.4).

Every block i does the same three things with its inner unknowns and its junction 0:

    upwards     R* = R₀₀ − R₀ᵢT,  b* = b₀ − Tᵀbᵢ,  where T = Rᵢ⁻¹Rᵢ₀
    downwards   xᵢ = Rᵢ⁻¹bᵢ − Tx₀                  (solving Rx = b)
    accuracy    Qᵢ₀ = −TQ₀₀,  Qᵢᵢ = Rᵢ⁻¹ + TQ₀₀Tᵀ

R* goes to the block above, for which some of those junction unknowns are inner ones.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import lapack

from .._base import Array
from ..exceptions import InputError
from ._progress import progress
from ._threads import one_thread

WIDEST = 15_000  # a dense block of this many unknowns takes 1.8 GB, and several are needed


class Block(NamedTuple):
    """What one block keeps of its reduction."""

    inner: slice
    junction: Array
    C: Array  # the Cholesky factor: CCᵀ = Rᵢ
    T: Array


class Elimination:
    """The first m unknowns of a symmetric system, eliminated in blocks.

    ``upper`` holds the first m rows of the matrix from the diagonal rightwards, ``weights`` the
    diagonal before any reduction, and block i is the unknowns ``bounds[i]:bounds[i + 1]``. The
    unknowns beyond m, if any, are the *outer* ones: ``reduced`` is what to add to their matrix.
    """

    @one_thread()
    def __init__(self, upper: sparse.csr_array, weights: Array, bounds: Array) -> None:
        self.upper, self.weights = upper, weights
        self.m, self.t = upper.shape
        self.blocks: list[Block] = []
        self.below: dict[int, list[int]] = defaultdict(list)  # who reports to whom; −1 is outside
        self._rows = np.repeat(np.arange(self.m, dtype=np.int32), np.diff(upper.indptr))

        owner = np.r_[
            np.repeat(np.arange(bounds.size - 1), np.diff(bounds)), np.full(self.t - self.m, -1)
        ]
        reduced: dict[int, Array] = {}
        for i in progress(range(bounds.size - 1), "Reducing blocks", self.m):
            reports = [(self.blocks[k].junction, reduced.pop(k)) for k in self.below.get(i, ())]
            block, R_star = self._reduce(slice(int(bounds[i]), int(bounds[i + 1])), reports)
            self.blocks.append(block)
            if block.junction.size:
                reduced[i] = R_star
                self.below[int(owner[block.junction[0]])].append(i)
        self.reduced = np.zeros((self.t - self.m, self.t - self.m))
        for k, R_star in reduced.items():
            at = self.blocks[k].junction - self.m
            self.reduced[at[:, None], at] += R_star

    def _reduce(self, inner: slice, reports: list[tuple[Array, Array]]) -> tuple[Block, Array]:
        """Add a block's own equations to the reduced systems from below, and reduce the sum."""
        m, own = inner.stop - inner.start, self._own(inner)
        columns = self.upper.indices[own]
        met = np.concatenate([columns, *(junction for junction, _ in reports)])
        met.sort()
        met = met[met.searchsorted(inner.stop - 1) :]  # from the last inner unknown on, repeated
        junction = met[1:][met[1:] != met[:-1]]
        unknowns = np.concatenate([np.arange(inner.start, inner.stop), junction])
        if unknowns.size > WIDEST:
            raise InputError(
                f"The network does not fall into blocks: {unknowns.size} unknowns stay tied to "
                'one another, too many for memory. Use method="cg", which gives no accuracy.'
            )
        R = np.zeros((unknowns.size, unknowns.size))  # only its upper triangle is read
        R[self._rows[own] - inner.start, unknowns.searchsorted(columns)] = self.upper.data[own]
        for theirs, R_star in reports:
            R.reshape(-1)[_cells(unknowns, theirs)] += R_star

        C = _cholesky(R[:m, :m], self.weights[inner])
        W = lapack.dtrtrs(C, R[:m, m:], lower=1)[0]  # so that R₀ᵢT = WᵀW, exactly symmetric
        T = lapack.dtrtrs(C, W, lower=1, trans=1)[0]
        return Block(inner, junction, C, T), R[m:, m:] - W.T @ W

    def _own(self, inner: slice) -> slice:
        """Where the rows of these unknowns lie among the stored entries."""
        return slice(self.upper.indptr[inner.start], self.upper.indptr[inner.stop])

    @one_thread()
    def upwards(self, b: Array) -> Array:
        """Reduce right-hand sides. The rows beyond m come out as b* of the outer unknowns."""
        b = b.copy()
        for inner, junction, _, T in self.blocks:
            b[junction] -= T.T @ b[inner]
        return b

    @one_thread()
    def downwards(self, b: Array, outer: Array) -> Array:
        """Given reduced right-hand sides and the outer unknowns, find the m inner ones."""
        x = np.concatenate([b[: self.m], outer])
        for inner, junction, C, T in reversed(self.blocks):
            x[inner] = lapack.dpotrs(C, x[inner], lower=1)[0] - T @ x[junction]
        return x[: self.m]

    @one_thread()
    def cofactors(self, Q_outer: Array) -> Array:
        """The entries of R⁻¹ in the places where ``upper`` has entries, in the same order."""
        found = np.empty(self.upper.nnz)
        outer = np.arange(self.m, self.t)
        handed = {
            k: Q_outer.take(_cells(outer, self.blocks[k].junction)) for k in self.below.get(-1, ())
        }
        for i in progress(range(len(self.blocks))[::-1], "Finding variances", self.m):
            inner, junction, C, T = self.blocks[i]
            m, own = len(C), self._own(inner)
            unknowns = np.concatenate([np.arange(inner.start, inner.stop), junction])
            Q = np.empty((unknowns.size, unknowns.size))
            Q[m:, m:] = Q_00 = handed.pop(i, np.empty((0, 0)))
            Q[:m, m:] = Q_i0 = -(T @ Q_00)
            Q[m:, :m] = Q_i0.T
            C_inverse = lapack.dtrtri(C, lower=1)[0]
            Q_ii = C_inverse.T @ C_inverse - Q_i0 @ T.T
            Q[:m, :m] = (Q_ii + Q_ii.T) / 2  # a long chain would magnify any want of symmetry

            columns = unknowns.searchsorted(self.upper.indices[own])
            found[own] = Q[self._rows[own] - inner.start, columns]
            for k in self.below.get(i, ()):
                handed[k] = Q.take(_cells(unknowns, self.blocks[k].junction))
        return found


def _cholesky(R_i: Array, weights: Array) -> Array:
    """Factorise Rᵢ, nudging a singular one so that the caller can learn what is undetermined."""
    C, failed = lapack.dpotrf(R_i.T, lower=1)
    nudge = 1e-15
    while failed:
        C, failed = lapack.dpotrf(R_i.T + np.diag(nudge * weights), lower=1)
        nudge *= 10
    return C


def _cells(unknowns: Array, some: Array) -> Array:
    """Where the square of ``some`` lies in the flattened square matrix of all ``unknowns``."""
    at = unknowns.searchsorted(some)
    return at[:, None] * unknowns.size + at
