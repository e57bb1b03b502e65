"""The adjustment against second methods and simulation, and what it refuses."""

import numpy as np
import pytest
import simulated_surveys as simulate
from pytest import approx
from scipy.optimize import least_squares
from simulated_surveys import Survey

import geolab as gl


def random_levelling(rng):
    count = int(rng.integers(3, 14))
    heights, net = rng.uniform(0, 900, count), gl.Network(c=rng.uniform(1, 10))
    for i in rng.permutation(count)[: rng.integers(1, min(count, 4))]:
        net.fix(f"B{i}", z=heights[i])
    lines = [(rng.integers(k), k) for k in range(1, count)]
    lines += [rng.permutation(count)[:2] for _ in range(rng.integers(1, count))]
    weight = rng.choice(["km", "setups", "sd"])
    for i, k in lines:
        size = int(rng.integers(1, 30)) * (0.001 if weight == "sd" else 1)
        net.dh(f"B{i}", f"B{k}", heights[k] - heights[i] + rng.normal(0, 0.01), **{weight: size})
    if weight == "sd":
        root = rng.normal(0, 0.01, (3, 5))
        net.covariance(rng.permutation(len(lines))[:3], root @ root.T)
    return net


@pytest.mark.parametrize("seed", range(25))
def test_both_methods_agree_on_random_levelling_nets(seed):
    net = random_levelling(np.random.default_rng(seed))
    one, other = gl.adjust(net), gl.adjust(net, method="correlate")
    assert len(other.conditions) == one.dof == other.dof
    assert one.observations.redundancy.sum() == approx(one.dof)
    for name in "v", "mu", "Q", "Q_adjusted", "Q_v":
        assert getattr(other, name) == approx(getattr(one, name), abs=1e-9), name
    assert other.points[["z", "sz"]].to_numpy() == approx(one.points[["z", "sz"]].to_numpy())


@pytest.mark.parametrize("seed", range(3))
def test_a_plane_net_agrees_with_a_general_minimiser(seed):
    s = simulate.traverse(np.random.default_rng(seed), 6)
    s.bearing(1, 4)
    s.angle(2, 0, 5)
    rows, new = s.net.observations, ["P1", "P2", "P3", "P4"]

    def misfits(shifts):
        z = s.true | {p: s.true[p] + d for p, d in zip(new, shifts.view(complex), strict=True)}
        for kind, at, i, k, value, sd in rows[["kind", "at", "from", "to", "value", "sd"]].values:
            line = (z[k] - z[at]) / (z[i] - z[at]) if kind == "angle" else z[k] - z[i]
            turn = np.angle(line * np.exp(-1j * value))
            yield (abs(line) - value if kind == "distance" else turn) / sd

    fit = least_squares(lambda x: list(misfits(x + 0)), np.full(8, 0.1), jac="3-point")
    result = gl.adjust(s.net, apriori=True)
    found = result.points.loc[new]
    shifts = (found.x + 1j * found.y - [s.true[p] for p in new]).to_numpy().view(float)
    assert shifts == approx(fit.x, abs=1e-6)
    sd = np.sqrt(np.diag(np.linalg.inv(fit.jac.T @ fit.jac)))
    assert found[["sx", "sy"]].to_numpy().ravel() == approx(sd, rel=1e-4)
    assert result.variance_factor == approx(2 * fit.cost / result.dof, rel=1e-5)


def intersection(rng, noise=1.0):
    s = Survey(rng, np.array([0, 500j, 300 + 700j, 800 + 100j, 700 + 450j]), range(3), noise)
    for point in "P3", "P4":
        s.net.point(point, x=s.true[point].real, y=s.true[point].imag)
    for line in (0, 3), (1, 3), (1, 4), (3, 4):
        s.distance(*line)
    s.directions(2, [0, 3, 4])
    return s


def test_ellipses_and_functions_agree_with_a_simulated_cloud():
    rng = np.random.default_rng(4)
    s = intersection(rng, noise=0)
    plan = gl.adjust(s.net, apriori=True)
    errors = rng.normal(size=(20_000, 7)) * s.net.observations.sd.to_numpy()
    shifts = np.linalg.lstsq(np.sqrt(plan.P) @ plan.A, np.sqrt(plan.P) @ errors.T)[0]
    p3, p4 = (s.true[p] + shifts[i] + 1j * shifts[i + 1] for p, i in [("P3", 0), ("P4", 2)])
    for cloud, names in (p3, ["P3"]), (p3 - p4, ["P3", "P4"]):
        for confidence in None, 0.95:
            e = plan.ellipse(*names, confidence=confidence)
            turned = (cloud - cloud.mean()) * np.exp(-1j * e.bearing.rad)
            inside = np.hypot(turned.real / e.a, turned.imag / e.b) < 1
            assert inside.mean() == approx(confidence or 1 - np.exp(-0.5), abs=0.01)
    for function, cloud in [
        (s.net.side("P0", "P4"), np.abs(p4)),
        (s.net.side_bearing("P3", "P4"), np.angle(p4 - p3)),
        (s.net.angle_at("P0", "P3", "P4"), np.angle(p4 / p3)),
        (s.net.area("P0", "P4", "P3"), (p4 / p3).imag * np.abs(p3) ** 2 / 2),
    ]:
        found = plan.assess(function)
        assert float(found.value) == approx(cloud.mean(), rel=1e-6)
        assert float(found.sd) == approx(cloud.std(), rel=0.02)


def test_a_poor_start_walks_in_and_too_few_iterations_are_refused():
    s = intersection(np.random.default_rng(0))
    s.net.point("P3", x=1000, y=-150)
    result = gl.adjust(s.net)
    assert s.misses(result).max() < 0.05
    assert result.history[0].step > 100 and result.history[-1].step < 1e-6
    with pytest.raises(gl.InputError, match="did not converge in 2 iterations: P3"):
        gl.adjust(s.net, iterations=2)


def test_a_resection_begun_on_the_danger_circle_is_refused():
    places = 900 * np.exp(1j * np.array([0.2, 1.7, 3.3, 5.0]))
    for seed in range(4):
        s = Survey(np.random.default_rng(seed), places, range(3))
        s.directions(3, range(3))
        s.net.point("P3", x=round(places[3].real), y=round(places[3].imag))
        with pytest.raises(gl.InputError, match="P3.*danger circle"):
            gl.adjust(s.net)


def line(**weight):
    net = gl.Network()
    net.fix("A", z=10)
    net.dh("A", "1", 1.5, **weight)
    return net


def test_no_redundancy_is_solved_with_a_warning():
    with pytest.warns(gl.GeolabWarning, match="not estimable"):
        result = gl.adjust(line(km=2))
    assert (result.points.z["1"], result.mu, result.dof) == (11.5, None, 0)
    assert np.isnan(result.points.sz["1"]) and result.assess(result.net.z("1")).sd is None


def test_a_part_that_is_tied_to_nothing_is_named():
    net = line()
    net.dh("7", "8", 0.3)
    with pytest.raises(gl.InputError, match="7 and 8 are not tied to a fixed benchmark"):
        gl.adjust(net)


def test_a_misspelt_benchmark_is_named():
    net = gl.Network()
    net.fix("Rp1", z=10)
    net.dh("RP1", "1", 1.5)
    with pytest.raises(gl.InputError, match="No observation mentions Rp1"):
        gl.adjust(net)


def test_a_line_without_a_weight_is_named():
    net = line(km=2)
    net.dh("1", "A", -1.49)
    with pytest.raises(gl.InputError, match=r"1 → A \(observation 2\) has no km"):
        gl.adjust(net)


def test_a_result_does_not_change_with_its_network():
    net = gl.datasets.appendix_levelling()
    result = gl.adjust(net)
    net.fix("A", z=0)
    net.dh("A", "99", 1, km=1)
    assert result.points.z["A"] == 20 and len(result.observations) == 8
