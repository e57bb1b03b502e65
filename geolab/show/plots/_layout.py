"""Where to draw the points of a network that has no coordinates."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import KDTree

from geolab._base import Array

_SMALL, _TINY = 400, 40  # points: up to these, a layout is refined, and tried from several starts


def complete(places: Array, pairs: Array) -> Array:
    """Fill in the places (east + i·north) that are NaN, from a layout fitted to the others."""
    free, known = lay_out(len(places), pairs) @ [1, 1j], ~np.isnan(places)
    if not known.any():
        return free
    fits = [_fitted(z, places, known) for z in (free, free.conj())]
    free = min(fits, key=lambda z: np.abs(z - places)[known].sum())
    xy = np.column_stack([free.real, free.imag])
    distance, nearest = KDTree(xy[known]).query(xy, k=np.arange(min(3, known.sum())) + 1)
    shift = np.average((places - free)[known][nearest], axis=1, weights=1 / (distance + 1e-9))
    return np.where(known, places, free + shift)


def _fitted(z: Array, places: Array, known: Array) -> Array:
    """Shift, turn and scale z to suit the known places best."""
    z, middle = z - z[known].mean(), places[known].mean()
    factor = np.vdot(z[known], places[known] - middle) / (np.vdot(z[known], z[known]) or 1)
    return middle + z * (factor or 1)


def lay_out(count: int, pairs: Array) -> Array:
    """Positions at which distances on the page follow the number of lines between the points."""
    if count < 3:
        return np.column_stack([np.arange(count, dtype=float), np.zeros(count)])
    pairs = _joined(count, pairs)
    steps = _steps_from_pivots(count, pairs, count if count <= _SMALL else 8)
    places = _scaled(steps)
    if count <= _SMALL:
        noise = np.random.default_rng(0).normal(size=(8 if count <= _TINY else 1, count, 2))
        tries = [_relaxed(places + (0.01 + 0.4 * i) * n, steps) for i, n in enumerate(noise)]
        places = min(tries, key=lambda p: _crossings(p, pairs)) if len(tries) > 1 else tries[0]
    places = places - places.mean(axis=0)
    places = places @ np.linalg.eigh(places.T @ places)[1][:, ::-1]  # the long way across the page
    z = places @ [1, 1j]
    square = np.exp(4j * np.angle(np.diff(z[pairs]))).mean()
    if abs(square) > 0.7:  # most lines meet at right angles: make them level and upright
        z *= np.exp(-0.25j * np.angle(square))
    places = np.column_stack([z.real, z.imag])
    return places * np.where(places[0] * [-1, 1] < 0, -1, 1)  # the first point at the top left


def _joined(count: int, pairs: Array) -> Array:
    """Add a link from each separate part to the next, so that the parts lie side by side."""
    graph = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(count, count))
    firsts = np.unique(connected_components(graph, directed=False)[1], return_index=True)[1]
    return np.vstack([pairs, np.column_stack([firsts[:-1], firsts[1:]])])


def _steps_from_pivots(count: int, pairs: Array, pivots: int) -> Array:
    """The number of lines to every point from all points, or from a few that lie far apart."""
    ends = tuple(pairs.T.astype(np.int32))
    graph = coo_array((np.ones(len(pairs)), ends), shape=(count, count)).tocsr()
    graph = graph + graph.T
    if pivots == count:
        return dijkstra(graph, unweighted=True)
    rows = [dijkstra(graph, indices=0, unweighted=True)]
    while len(rows) < pivots:
        rows.append(dijkstra(graph, indices=np.min(rows, axis=0).argmax(), unweighted=True))
    return np.array(rows)


def _scaled(steps: Array) -> Array:
    """Classical scaling: the two main axes of the doubly centred squares of the distances."""
    squares = steps**2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    places = squares.T @ np.linalg.eigh(squares @ squares.T)[1][:, -2:]
    return places * steps.max() / np.ptp(places)


def _relaxed(places: Array, steps: Array) -> Array:
    """Stress majorisation: least squares on the distances, trusting the near ones most."""
    weights = np.divide(1, steps**2, out=np.zeros_like(steps), where=steps > 0)
    inverse = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1)
    z = places @ [1, 1j]
    for _ in range(60):
        pull = weights * steps / np.maximum(np.abs(z[:, None] - z), 1e-9)
        z = inverse @ (pull.sum(axis=1) * z - pull @ z)
    return np.column_stack([z.real, z.imag])


def _crossings(places: Array, pairs: Array) -> int:
    start, end = (places @ [1, 1j])[np.unique(np.sort(pairs), axis=0).T]
    along = (end - start).conj()[:, None]
    sides = (along * (start - start[:, None])).imag * (along * (end - start[:, None])).imag
    return int(np.sum((sides < -1e-9) & (sides.T < -1e-9)))
