"""With no starting values given, the true coordinates are recovered, or the cause is named."""

from itertools import combinations

import numpy as np
import pytest
import simulated_surveys as simulate
import sympy as sp
from pytest import approx
from simulated_surveys import Survey, scattered

import geolab as gl

pytestmark = pytest.mark.filterwarnings("ignore::geolab.GeolabWarning")
SEEDS = pytest.mark.parametrize("seed", range(4))


def survey(seed, count, fixed, noise=0.0):
    rng = np.random.default_rng(seed)
    return Survey(rng, scattered(rng, count), fixed, noise)


def assert_recovered(s):
    assert s.misses(gl.adjust(s.net)).max() < 1e-4


@pytest.mark.parametrize(
    "shape", ["mixed", "triangulation", "trilateration", "traverse", "free_stations"]
)
@pytest.mark.parametrize(("seed", "count"), [(0, 6), (1, 7), (2, 12), (3, 25), (4, 60)])
def test_random_geometries(shape, seed, count):
    make = getattr(simulate, shape)
    assert_recovered(make(np.random.default_rng(seed), count, noise=0))
    noisy = make(np.random.default_rng(seed), count)
    result = gl.adjust(noisy.net, apriori=True)
    assert (noisy.misses(result) <= 5 * result.points.a + 1e-6).all()


@SEEDS
def test_hansens_problem(seed):
    s = survey(seed, 4, [0, 1])
    s.directions(2, [0, 1, 3])
    s.directions(3, [0, 1, 2])
    assert_recovered(s)


@SEEDS
def test_mareks_problem(seed):
    """Two new stations that see each other, and each its own pair of known points."""
    s = survey(seed, 6, range(4))
    s.directions(4, [0, 1, 5])
    s.directions(5, [2, 3, 4])
    assert_recovered(s)


@SEEDS
def test_a_traverse_with_one_known_point_and_a_bearing_far_from_it(seed):
    s = survey(seed, 6, [0])
    for i in range(6):
        s.distance(i, (i + 1) % 6)
        s.angle(i, (i - 1) % 6, (i + 1) % 6)
    s.bearing(3, 4)
    assert_recovered(s)


@SEEDS
def test_points_that_are_each_ambiguous_settle_one_another(seed):
    s = survey(seed, 6, range(4))
    for line in (0, 4), (1, 4), (2, 5), (3, 5), (4, 5):
        s.distance(*line)
    assert_recovered(s)


@SEEDS
def test_a_rigid_figure_that_hangs_on_single_distances(seed):
    s = survey(seed, 9, range(5))
    for line in [*combinations(range(5, 9), 2), (0, 5), (1, 6), (2, 7), (3, 8), (4, 5)]:
        s.distance(*line)
    assert_recovered(s)


def test_a_rough_value_chooses_between_mirror_images():
    s = survey(0, 5, [0, 1])
    for line in set(combinations(range(5), 2)) - {(0, 1)}:
        s.distance(*line)
    with pytest.raises(gl.InputError, match="P2.*ambiguous.*starting coordinates"):
        gl.adjust(s.net)
    s.net.point("P2", x=s.true["P2"].real + 70, y=s.true["P2"].imag - 50)
    assert_recovered(s)


def test_both_mirror_images_are_given():
    net = gl.Network()
    net.fix("A", x=0, y=0)
    net.fix("B", x=80, y=0)
    net.distance("A", "N", 50.0)
    net.distance("B", "N", 50.0)
    with pytest.raises(gl.InputError, match="N is ambiguous") as caught:
        gl.adjust(net)
    assert "x = 40.0, y = 30.0" in str(caught.value) and "x = 40.0, y = -30.0" in str(caught.value)


@SEEDS
@pytest.mark.parametrize("noise", [0, 1])
def test_the_danger_circle(seed, noise):
    rng = np.random.default_rng(seed)
    places = 900 * np.exp(1j * (np.arange(4) * 1.5 + rng.uniform(0, 1, 4)))
    s = Survey(rng, places, range(3), noise)
    s.directions(3, range(3))
    with pytest.raises(gl.InputError, match="determine P3.*danger circle"):
        gl.adjust(s.net)


@pytest.mark.parametrize("tie", ["distance", "bearing"])
def test_only_the_undetermined_point_is_named(tie):
    s = survey(0, 4, [0, 1])
    s.angle(0, 1, 2)
    s.distance(0, 2)
    getattr(s, tie)(2, 3)
    with pytest.raises(gl.InputError, match="determine P3:"):
        gl.adjust(s.net)


@pytest.mark.parametrize("shape", ["triangulation", "trilateration", "free_stations"])
def test_a_free_net_with_no_coordinates_at_all_has_the_true_shape(shape):
    s = getattr(simulate, shape)(np.random.default_rng(1), 9, noise=0)
    net = gl.Network()
    net.add_observations(s.net.observations)
    with pytest.raises(gl.InputError, match="shift, turn"):
        gl.adjust(net)
    points = gl.adjust(net, free=True).points
    found = (points.x + 1j * points.y).to_numpy()
    true = np.array([s.true[name] for name in points.index])
    ratios = np.abs(found[1:] - found[0]) / np.abs(true[1:] - true[0])
    assert ratios == approx(ratios[0] if shape == "triangulation" else 1, rel=1e-7)


def spatial(seed, fixed):
    xyz = np.random.default_rng(seed).uniform(0, [300, 300, 120], (fixed + 2, 3))
    net = gl.Network()
    for i in range(fixed):
        net.fix(str(i), **dict(zip("xyz", xyz[i], strict=True)))
    return net, xyz


def catalogue(net):
    return gl.adjust(net).points.sort_index()[["x", "y", "z"]].to_numpy()


@SEEDS
def test_slope_distances_alone(seed):
    net, xyz = spatial(seed, 5)
    for i, k in [(i, k) for i in range(5) for k in (5, 6)]:
        net.slope_distance(str(i), str(k), np.linalg.norm(xyz[k] - xyz[i]), sd=0.002)
    assert catalogue(net) == approx(xyz, abs=1e-6)


@SEEDS
def test_a_total_station_on_either_face(seed):
    net, xyz = spatial(seed, 2)
    for k in 0, 1, 3:
        dx, dy, dz = xyz[k] - xyz[2] + [0, 0, 1.3 - 1.6]
        zenith, heights = np.arctan2(np.hypot(dx, dy), dz), {"instrument": 1.6, "target": 1.3}
        zenith = 2 * np.pi - zenith if k else zenith
        net.direction("2", str(k), gl.rad(np.arctan2(dy, dx) + 4), sd=gl.arcsec(2))
        net.zenith("2", str(k), gl.rad(zenith), sd=gl.arcsec(2), **heights)
        net.slope_distance("2", str(k), np.linalg.norm([dx, dy, dz]), sd=0.002, **heights)
    assert catalogue(net) == approx(xyz, abs=1e-6)


def test_a_kind_of_ones_own_needs_no_starting_values():
    line = [sp.sqrt((p.x - gl.AT.x) ** 2 + (p.y - gl.AT.y) ** 2) for p in (gl.FROM, gl.TO)]
    difference = gl.Kind("range_difference", line[1] - line[0])
    s = survey(2, 6, range(5))
    ranges = [abs(s.true[f"P{i}"] - s.true["P5"]) for i in range(5)]
    for i in range(1, 5):
        s.net.observe(difference, ranges[i] - ranges[0], at="P5", start="P0", end=f"P{i}", sd=0.01)
    assert_recovered(s)
