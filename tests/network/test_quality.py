from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy import stats

import geolab as gl

LINES = list(combinations("ABCDEF", 2))


def levelling(values, lines=LINES, **weights):
    net = gl.Network()
    net.fix("A", z=0)
    start, end = zip(*lines, strict=True)
    net.add_observations({"from": start, "to": end, "dh": values} | weights)
    return net


def correlated(seed):
    rng = np.random.default_rng(seed)
    net = levelling(rng.normal(0, 0.002, 15), sd=rng.uniform(0.001, 0.003, 15))
    root = rng.normal(0, 0.001, (4, 6))
    net.covariance([1, 4, 5, 9], root @ root.T)
    return net


def test_a_blunder_that_three_mu_misses():
    net = levelling([1.001, 1.999, 3.0, 1.021, 2.0, 1.001], list(combinations("ABCD", 2)), km=1)
    result = gl.adjust(net)
    assert abs(result.v).max() < 1.3 * result.mu
    assert (result.suspect, result.quality.twins) == (3, ())
    assert result.quality.global_test is None and np.isnan(result.quality.detectable).all()
    assert len(result.observations) == 6
    assert gl.adjust(net, norm=1).suspect == 3
    assert gl.adjust(net.replace(3, value=1.001)).suspect is None


@pytest.mark.parametrize("method", ["parametric", "correlate", "blocks"])
def test_the_formulas_equal_really_leaving_each_one_out(method):
    net = correlated(1)
    result = gl.adjust(net, method)
    tests = result.quality
    for i in (0, 1, 5, 14):
        rest = gl.adjust(net.without(i))
        assert tests.standardised[i] ** 2 == approx(result.phi - rest.phi)
        assert tests.leave_one_out[i] == approx(tests.standardised[i] / rest.mu)
        mended = net.replace(i, value=net.observations.value[i] - tests.blunder[i])
        assert gl.adjust(mended).phi == approx(rest.phi)
    M = result.P @ result.Q_v @ result.P
    assert_allclose(tests.correlations(4), M[4] / np.sqrt(M[4, 4] * np.diag(M)), atol=1e-12)
    assert tests.global_test.chi2 == approx(result.phi)
    assert (tests.global_test.lower, tests.global_test.upper) == approx(
        stats.chi2.interval(0.95, 10)
    )


def simulated(result, errors):
    """The tests of the same net for each row of errors, without adjusting it anew."""
    from dataclasses import replace

    return [replace(result, v=v).quality for v in -errors @ (result.Q_v @ result.P).T]


@pytest.mark.parametrize("weights", [{"sd": 0.002}, {"km": 1}], ids=["sigma0 known", "unknown"])
def test_false_alarms_are_five_per_cent(weights):
    rng = np.random.default_rng(7)
    result = gl.adjust(levelling(rng.normal(0, 0.002, 15), **weights))
    runs = simulated(result, rng.normal(0, 0.002, (3000, 15)))
    assert np.mean([run.suspect is not None for run in runs]) == approx(0.05, abs=0.012)  # 3σ


def test_the_detectable_blunder_is_detected_four_times_in_five():
    result = gl.adjust(levelling(np.zeros(15), sd=0.002))
    errors = np.random.default_rng(8).normal(0, 0.002, (600, 15))
    errors[:, 6] += result.quality.detectable[6]
    found = [abs(run.standardised[6]) > result.quality.limit for run in simulated(result, errors)]
    assert np.mean(found) == approx(0.8, abs=0.05)


def test_lines_in_series_cannot_be_told_apart_and_a_spur_is_unchecked():
    values = [*np.zeros(15), 0.05, 0, 1]
    lines = [*LINES, "AX", "XB", "BY"]
    tests = gl.adjust(levelling(values, lines, sd=0.002)).quality
    assert (tests.suspect, tests.twins) == (15, (16,))
    assert "cannot be told apart from dh X → B" in tests.remark
    assert "50.0 mm smaller" in tests.remark
    assert np.isnan(tests.table.loc[17, "standardised"])
    assert "Nothing checks 1 observation" in str(gl.steps(tests))


def test_an_overstated_accuracy_makes_no_suspect():
    values = np.random.default_rng(2).normal(0, 0.01, 15)
    tests = gl.adjust(levelling(values, sd=0.001)).quality
    assert (tests.suspect, tests.test, tests.global_test.passes) == (None, "leave_one_out", False)
    assert "overstated" in tests.remark


def test_loops_that_close_by_luck_make_no_suspect():
    lines = list(combinations("ABCD", 2))
    assert gl.adjust(levelling([1, 2, 3, 1, 2, 1], lines)).suspect is None
    assert gl.adjust(levelling([1, 2, 3, 1.001, 2, 1], lines)).suspect is None
    assert gl.adjust(levelling([1, 2, 3, 1.020, 2, 1], lines)).suspect == 3


def test_too_little_redundancy():
    loop = ["AB", "BC", "CA"]
    assert gl.adjust(levelling([1, 1, -2.1], loop)).suspect is None
    assert gl.adjust(levelling([1, 1, -2.1], loop, sd=0.002)).quality.twins == (1, 2)
    with pytest.warns(gl.GeolabWarning):
        bare = gl.adjust(levelling([1, 1], loop[:2], sd=0.002))
    assert bare.suspect is None and "nothing can be tested" in str(gl.steps(bare.quality))


def test_a_blunder_in_an_angle():
    net = gl.datasets.central_figure()
    spoiled = net.replace(5, value=gl.rad(net.observations.value[5]) - gl.arcsec(60))
    tests = gl.adjust(spoiled).quality
    assert tests.suspect == 5 and "″ greater" in tests.remark
    assert gl.rad(tests.blunder[5]).arcsec == approx(-60, abs=12)


def test_a_large_net_shows_its_worst_rows():
    net = gl.datasets.levelling_grid(40)
    result = gl.adjust(net.replace(1500, value=net.observations.value[1500] + 0.1))
    assert (result.method, result.suspect) == ("blocks", 1500)
    assert "The 10 worst" in str(gl.steps(result.quality))
