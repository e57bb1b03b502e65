"""Building a network: what it keeps, and what it refuses."""

import pickle

import numpy as np
import pytest
from pytest import approx

import geolab as gl


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda net: net.dh("A", "1", 1.0, km=0), "A → 1.*length.*greater than zero"),
        (lambda net: net.dh("A", "1", 1.0, km=-2), "A → 1.*length.*greater than zero"),
        (lambda net: net.dh("A", "1", np.nan), "A → 1.*NaN"),
        (lambda net: net.dh("A", "1", "1.O2"), "'1.O2' is no number"),
        (lambda net: net.dh("A", "A", 0.0), "one point twice"),
        (lambda net: net.dh("A", "1", gl.deg(3)), "must be in metres"),
        (lambda net: net.distance("A", "1", -5.0), "greater than zero"),
        (lambda net: net.angle("A", "1", "2", 30.5), "gl.deg"),
        (lambda net: net.angle("A", "1", "2", "30°", sd=5), "gl.arcsec"),
        (lambda net: net.vector("A", "1", [1, 2]), "3 values"),
        (lambda net: net.vector("A", "1", [1, 2, 3], covariance=-np.eye(3)), "covariance"),
        (lambda net: net.observe("tilt", 1.0, start="A", end="1"), "'tilt' is none of"),
        (lambda net: net.fix("B", x=1.0), "both x and y"),
        (lambda net: net.fix("B"), "needs z"),
        (lambda net: net.fix(1.10, z=3), "names as text"),
        (lambda net: net.add_points({"point": ["B", "B"], "z": [1, 2]}), "given twice"),
        (lambda net: net.z("B"), "no point B"),
        (lambda net: gl.adjust(net), "no observations"),
    ],
)
def test_bad_input_is_refused_and_leaves_the_net_as_it_was(call, message):
    net = gl.Network()
    net.fix("A", z=1.0)
    with pytest.raises(gl.InputError, match=message):
        call(net)
    assert net.points.index.tolist() == ["A"] and net.observations.empty


def test_an_sd_of_metres_draws_a_warning():
    with pytest.warns(gl.GeolabWarning, match=r"5 m is implausible.*gl\.mm"):
        gl.Network().dh("A", "1", 1.0, sd=5)


def test_a_distance_takes_parts_per_million():
    net = gl.Network()
    net.distance("A", "1", 1500.0, sd=gl.mm(2), ppm=2)
    assert net.observations.sd[0] == approx(0.005)


def test_changed_copies_leave_the_original():
    net = gl.datasets.appendix_levelling()
    assert net.without([0, 7]).observations.km.tolist() == [8, 7, 7, 8, 10, 9]
    assert net.replace(1, value=7.0, km=3).observations.loc[1, ["value", "km"]].tolist() == [7, 3]
    assert net.observations.equals(gl.datasets.appendix_levelling().observations)


@pytest.mark.parametrize("axes", ["ne", "en", "sw", "ws", "nw", "wn", "se", "es"])
@pytest.mark.parametrize("clockwise", [True, False])
def test_results_come_in_the_networks_own_axes(axes, clockwise):
    net = gl.Network(axes=axes, clockwise=clockwise)
    net.fix("A", x=0, y=0)
    net.bearing("A", "P", gl.deg(30 if clockwise else 330), sd=gl.arcsec(1))
    net.distance("A", "P", 100.001, sd=0.01)
    net.distance("A", "P", 99.999, sd=0.01)
    found = gl.adjust(net).points.loc["P"]
    along = {"n": 50 * 3**0.5, "s": -50 * 3**0.5, "e": 50, "w": -50}
    assert [found.x, found.y] == approx([along[letter] for letter in axes])
    assert np.degrees(found.bearing) == approx(30 if clockwise else 150)


def test_a_network_that_was_adjusted_can_go_to_another_process():
    net = gl.datasets.central_figure()
    points = gl.adjust(net).points
    assert gl.adjust(pickle.loads(pickle.dumps(net))).points.equals(points)
