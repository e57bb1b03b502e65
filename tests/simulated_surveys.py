"""Simulated plane surveys with known coordinates. Their formulas share nothing with geolab."""

import numpy as np
from scipy.spatial import Delaunay

import geolab as gl


class Survey:
    """True points (x + iy), and a network that gains noisy observations of them."""

    def __init__(self, rng, places, fixed, noise=1.0):
        self.rng, self.noise, self.net = rng, noise, gl.Network()
        self.true = {f"P{i}": complex(z) for i, z in enumerate(places)}
        for i in fixed:
            self.net.fix(f"P{i}", x=places[i].real, y=places[i].imag)

    def _line(self, i, k):
        return self.true[f"P{k}"] - self.true[f"P{i}"]

    def _turned(self, radians):
        return gl.rad((radians + self.noise * self.rng.normal() * 3 / 206265) % (2 * np.pi))

    def distance(self, i, k):
        value = abs(self._line(i, k)) + self.noise * self.rng.normal() * 0.003
        self.net.distance(f"P{i}", f"P{k}", value, sd=0.003)

    def bearing(self, i, k):
        value = self._turned(np.angle(self._line(i, k)))
        self.net.bearing(f"P{i}", f"P{k}", value, sd=gl.arcsec(3))

    def angle(self, at, i, k):
        value = self._turned(np.angle(self._line(at, k) / self._line(at, i)))
        self.net.angle(f"P{at}", f"P{i}", f"P{k}", value, sd=gl.arcsec(3))

    def directions(self, at, targets):
        zero = self.rng.uniform(0, 2 * np.pi)
        for k in targets:
            value = self._turned(np.angle(self._line(at, k)) - zero)
            self.net.direction(f"P{at}", f"P{k}", value, sd=gl.arcsec(3))

    def misses(self, result):
        """How far each point lies from the truth, in metres."""
        points = result.points
        return np.abs(points.x + 1j * points.y - [self.true[name] for name in points.index])


def scattered(rng, count, spacing=400):
    """Points no closer than a third of the spacing, at Gauss–Krüger coordinates."""
    side = int(np.ceil(count**0.5))
    cells = rng.permutation(side**2)[:count]
    xy = np.array(divmod(cells, side)) + rng.uniform(-1 / 3, 1 / 3, (2, count))
    return spacing * (xy[0] + 1j * xy[1]) * np.exp(2j * np.pi * rng.random()) + 6.1e6 + 12.4e6j


def neighbours(places):
    start, others = Delaunay(
        np.column_stack([(places - places[0]).real, (places - places[0]).imag])
    ).vertex_neighbor_vertices
    return [others[a:b].tolist() for a, b in zip(start, start[1:], strict=False)]


def triangulation(rng, count, noise=1.0):
    places = scattered(rng, count)
    survey = Survey(rng, places, [0, 1], noise)
    for at, around in enumerate(neighbours(places)):
        survey.directions(at, around)
    return survey


def trilateration(rng, count, noise=1.0):
    places = scattered(rng, count)
    survey = Survey(rng, places, [0, 1, 2, 3], noise)
    nearest = np.argsort(np.abs(places - places[:, None]))[:, 1:9]
    for i, k in sorted({tuple(sorted((a, int(b)))) for a in range(count) for b in nearest[a]}):
        survey.distance(i, k)
    return survey


def traverse(rng, count, noise=1.0):
    """Between two known points, with no connecting angles."""
    legs = rng.uniform(60, 400, count) * np.exp(
        1j * (rng.uniform(0, 7) + rng.normal(0, 0.7, count))
    )
    survey = Survey(rng, np.cumsum(legs), [0, count - 1], noise)
    for i in range(1, count):
        survey.distance(i - 1, i)
        if i > 1:
            survey.angle(i - 1, i - 2, i)
    return survey


def free_stations(rng, count, noise=1.0):
    """Stations that never see each other, among marks of which three are known."""
    marks = scattered(rng, count, 80)
    stations = marks + 25 * np.exp(2j * np.pi * rng.random(count))
    survey = Survey(rng, np.append(marks, stations), [0, 1, 2], noise)
    for i, station in enumerate(stations, count):
        seen = np.argsort(np.abs(marks - station))[:6].tolist()
        survey.directions(i, seen)
        for k in seen:
            survey.distance(i, k)
    return survey


def mixed(rng, count, noise=1.0):
    """Each new point hangs on earlier ones by a construction chosen at random."""
    survey = Survey(rng, scattered(rng, count), range(4), noise)
    for new in range(4, count):
        a, b, c, d = rng.permutation(new)[:4].tolist()
        match rng.integers(5):
            case 0:
                survey.angle(a, b, new), survey.distance(a, new)
            case 1:
                survey.angle(a, b, new), survey.angle(b, new, c), survey.bearing(new, c)
            case 2:
                survey.directions(new, [a, b, c, d])
            case 3:
                [survey.distance(new, k) for k in (a, b, c, d)]
            case 4:
                survey.angle(new, a, b), survey.distance(new, a), survey.distance(new, b)
    return survey
