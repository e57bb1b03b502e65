"""Simulated networks that several assignments share. Like variants.py, this may never change."""

import itertools
from typing import Any

from geolab.angles import round_half_even
from geolab.homework.variants import Stream

_Spot = tuple[int, int]


def levelling_net(random: Stream, sd: float = 0.005) -> dict[str, Any]:
    """A simulated net of two or three benchmarks, four or five new points and 8 to 10 sections.

    ``sd`` is the error of 1 km of levelling, in metres. The result has ``fixed`` {name: height},
    ``sections`` [from, to, height difference in m, km], and ``sketch`` {name: [x, y]} in km. Every
    new point has at least two sections, and no sections cross.
    """
    while True:
        spots = random.shuffled(itertools.product(range(2), range(4)))[: random.integer(7, 8)]
        spots.sort(key=lambda spot: spot[::-1])
        marks = random.shuffled(spots)[: random.integer(len(spots) - 5, 3)]
        pairs = [pair for pair in _neighbours(random) if set(pair) <= set(spots)]
        pairs = [pair for pair in pairs if not set(pair) <= set(marks)][: random.integer(8, 10)]
        if len(pairs) >= 8 and _is_sound(spots, marks, pairs):
            break
    letters, numbers = iter("ABC"), itertools.count(random.integer(11, 80))
    name = {spot: next(letters) if spot in marks else str(next(numbers)) for spot in spots}
    step, level = random.uniform(3, 6), random.uniform(60, 240)
    place = {
        s: [round(step * (i + random.uniform(-0.18, 0.18)), 1) + 0.0 for i in s] for s in spots
    }
    height = {spot: round_half_even(level + random.uniform(-7, 7), 3) for spot in spots}
    sections = []
    for pair in sorted(pairs, key=lambda pair: sorted(spot[::-1] for spot in pair)):
        start, end = random.shuffled(pair)
        north, east = (b - a for a, b in zip(place[start], place[end], strict=True))
        km = round_half_even((north * north + east * east) ** 0.5 * random.uniform(1.05, 1.9), 1)
        dh = height[end] - height[start] + random.normal(sd * km**0.5)
        sections.append([name[start], name[end], round_half_even(dh, 3), km])
    return {
        "fixed": {name[spot]: height[spot] for spot in spots if spot in marks},
        "sections": sections,
        "sketch": {name[spot]: place[spot] for spot in spots},
    }


def _neighbours(random: Stream) -> list[tuple[_Spot, _Spot]]:
    """The sides of a row of three squares, and one diagonal of each, in a random order."""
    pairs = [((0, j), (1, j)) for j in range(4)]
    pairs += [((i, j), (i, j + 1)) for i in range(2) for j in range(3)]
    pairs += [((i := random.integer(0, 1), j), (1 - i, j + 1)) for j in range(3)]
    return random.shuffled(pairs)


def _is_sound(spots: list[_Spot], marks: list[_Spot], pairs: list[tuple[_Spot, _Spot]]) -> bool:
    """Whether the new points hang together, every benchmark is used, and every section checked."""

    def reached(start: list[_Spot], edges: list[tuple[_Spot, _Spot]]) -> set[_Spot]:
        known = set(start)
        for _ in spots:
            known |= {spot for edge in edges if known & set(edge) for spot in edge}
        return known

    new = [spot for spot in spots if spot not in marks]
    inner = [pair for pair in pairs if set(pair) <= set(new)]
    others = ([other for other in pairs if other != pair] for pair in pairs)
    return (
        reached(new[:1], inner) == set(new)
        and reached(new[:1], pairs) == set(spots)
        and all(reached(marks, rest) == set(spots) for rest in others)
    )
