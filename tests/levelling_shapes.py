"""Design matrices of simulated levelling nets of about k² benchmarks, in awkward shapes."""

import numpy as np
from scipy import sparse

import geolab as gl


def lines(start, end):
    """The matrix A of lines between numbered benchmarks; benchmark 0 is fixed."""
    unit = sparse.eye_array(max(np.max(start), np.max(end)) + 1, format="csr")
    return (unit[np.array(end)] - unit[np.array(start)])[:, 1:]


def grid(k, start=(), end=()):
    at = np.arange(k * k).reshape(k, k)
    start = np.r_[at[:-1].ravel(), at[:, :-1].ravel(), start].astype(int)
    return lines(start, np.r_[at[1:].ravel(), at[:, 1:].ravel(), end].astype(int))


def measured(A):
    """A with seeded free terms and weights."""
    rng = np.random.default_rng(1)
    return A, rng.normal(size=A.shape[0]), rng.uniform(0.5, 2, A.shape[0])


def network(A):
    """The `Network` with this matrix A: benchmark "0" is fixed, and no other has a height."""
    A, L, p = measured(A)
    numbers = np.arange(1, A.shape[1] + 1)
    start, end = ((A * sign).maximum(0) @ numbers for sign in (-1, 1))
    net = gl.Network(sigma0=0.001)
    net.fix("0", z=100)
    ends = {"from": start.astype(int), "to": end.astype(int)}
    net.add_observations(ends | {"dh": L / 1000, "km": 1 / p})
    return net


def _some(k, count):
    return np.random.default_rng(2).choice(k * k, count, replace=False)


def _tree(k):
    end = np.arange(1, k * k)
    return lines((np.random.default_rng(3).random(end.size) * end).astype(int), end)


SHAPES = {
    "grid": grid,
    "chain": lambda k: lines(range(k * k), range(1, k * k + 1)),
    "star": lambda k: lines([0] + [1] * k * k, range(1, k * k + 2)),
    "grid with a hub": lambda k: grid(k, [k * k] * (k * k // 3), _some(k, k * k // 3)),
    "grid with long ties": lambda k: grid(k, *_some(k, 2 * k).reshape(2, k)),
    "tree": _tree,
    "separate parts": lambda k: sparse.block_diag([grid(k // 2)] * 3 + [grid(2)] * k, "csr"),
    "separate points": lambda k: lines([0] * k * k, range(1, k * k + 1)),
    "all to all": lambda k: lines(*np.triu_indices(k, 1)),
}
