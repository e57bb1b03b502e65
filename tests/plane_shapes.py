"""Random plane figures and traverses, each with the numbers of conditions that a textbook gives."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

import geolab as gl


@dataclass
class Shape:
    """True points as x + iy, the fixed ones, angles (at, from, to) and measured sides."""

    points: dict
    fixed: list
    angles: list
    sides: list = field(default_factory=list)
    counts: dict = field(default_factory=dict)

    def net(self, rng=None, directions=False):
        """The net, errorless without rng; with it the rows are shuffled, and some sides turned."""
        net, at = gl.Network(), self.points
        noise = (lambda sd: rng.normal(0, sd)) if rng else (lambda sd: 0)
        shuffled = (lambda items: rng.permutation(items).tolist()) if rng else list
        for name in shuffled(list(at)):
            if name in self.fixed:
                net.fix(name, x=at[name].real, y=at[name].imag)
            else:
                net.point(name, x=at[name].real + noise(1), y=at[name].imag + noise(1))
        sd = gl.arcsec(3)
        sights = sorted({(p, end) for p, *ends in self.angles for end in ends})
        for p, end in shuffled(sights) if directions else []:
            reading = np.angle(at[end] - at[p]) - at[p].real + noise(sd.rad)
            net.direction(p, end, gl.rad(reading).wrapped(), sd=sd)
        for p, a, b in [] if directions else shuffled(self.angles):
            value = np.angle((at[b] - at[p]) / (at[a] - at[p])) + noise(sd.rad)
            net.angle(p, a, b, gl.rad(value).wrapped(), sd=sd)
        for ends in shuffled(self.sides):
            a, b = shuffled(ends)
            net.distance(a, b, abs(at[b] - at[a]) + noise(0.01), sd=0.01)
        return net


def _inner(points, *three):
    a, b, c = three
    if ((points[c] - points[a]) / (points[b] - points[a])).imag < 0:
        b, c = c, b
    return [(a, b, c), (b, c, a), (c, a, b)]


def _turns(route):
    return [(at, back, on) for back, at, on in zip(route, route[1:], route[2:], strict=False)]


def _ring(rng, k, radius=1500):
    turns = rng.uniform(0, 7) + (np.arange(k) + rng.uniform(-0.15, 0.15, k)) * 2 * np.pi / k
    return {f"R{i}": radius * rng.uniform(0.85, 1.15) * np.exp(1j * t) for i, t in enumerate(turns)}


def _walk(rng, names, start=0j, bearing=None):
    bearing = rng.uniform(0, 7) if bearing is None else bearing
    legs = rng.uniform(150, 350, len(names)) * np.exp(
        1j * (bearing + rng.normal(0, 0.3, len(names)))
    )
    return dict(zip(names, start + np.cumsum(legs), strict=True))


def central(rng, k=None):
    ring = _ring(rng, k := k or int(rng.integers(3, 9)))
    points = {"O": 0j} | ring
    angles = [b for side in pairwise([*ring, "R0"]) for b in _inner(points, "O", *side)]
    fixed = ["R0", str(rng.choice(["O", "R1"]))]
    return Shape(points, fixed, angles, counts={"figure": k, "horizon": 1, "pole": 1})


def quadrilateral(rng):
    points = _ring(rng, 4)
    at = list(points)
    angles = [(at[i], at[i - 3 + j], at[i - 2 + j]) for i in range(4) for j in (0, 1)]
    return Shape(points, at[:2], angles, counts={"figure": 3, "pole": 1})


def _strip(rng):
    k, turn = int(rng.integers(4, 9)), np.exp(1j * rng.uniform(0, 7))
    points = {
        f"P{i}": turn * complex(*rng.normal([600 * i, i % 2 * 1000], 80)) for i in range(k + 2)
    }
    at = list(points)
    return points, at, [b for i in range(k) for b in _inner(points, *at[i : i + 3])], k


def chain(rng):
    points, at, angles, k = _strip(rng)
    counts = {"figure": k, "bearing": 1, "base": 1, "coordinate": 2}
    return Shape(points, at[:2] + at[-2:], angles, counts=counts)


def chain_with_a_measured_base(rng):
    points, at, angles, k = _strip(rng)
    return Shape(points, at[:2], angles, [at[-2:]], {"figure": k, "base": 1})


def fan_in_a_fixed_angle(rng):
    k = int(rng.integers(2, 5))
    points = {"O": 0j} | dict(list(_ring(rng, 8).items())[: k + 1])
    at = list(points)
    angles = [b for side in pairwise(at[1:]) for b in _inner(points, "O", *side)]
    return Shape(
        points, ["O", at[1], at[-1]], angles, counts={"figure": k, "bearing": 1, "base": 1}
    )


def connected(rng):
    at = [f"T{i}" for i in range(rng.integers(5, 14))]
    counts = {"bearing": 1, "coordinate": 2}
    return Shape(_walk(rng, at), at[:2] + at[-2:], _turns(at), list(pairwise(at[1:-1])), counts)


def closed(rng):
    ring = _ring(rng, int(rng.integers(4, 10)), 400)
    at = list(ring)[:: rng.choice([1, -1])]
    route = ["A", *at, *at[:2]]
    counts = {"figure": 1, "coordinate": 2}
    points = ring | {"A": 3 * ring[at[0]]}
    return Shape(points, route[:2], _turns(route), list(pairwise(route[1:-1])), counts)


def noded(rng):
    k = int(rng.integers(3, 5))
    shape = Shape({"N": 0j}, [], [], [], {"bearing": k - 1, "coordinate": 2 * k - 2})
    for j in range(k):
        at = [f"{j}.{i}" for i in range(rng.integers(3, 7))]
        shape.points |= _walk(rng, at, bearing=2 * np.pi * j / k)
        shape.fixed += at[-2:]
        shape.angles += _turns(["N", *at]) + ([("N", f"{j - 1}.0", at[0])] if j else [])
        shape.sides += pairwise(["N", *at[:-1]])
    return shape


SHAPES = [
    *(central, quadrilateral, chain, chain_with_a_measured_base, fan_in_a_fixed_angle),
    *(connected, closed, noded),
]
