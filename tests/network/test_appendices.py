"""The textbook's two appendices, matrix by matrix."""

import numpy as np
import pytest
from pytest import approx

import geolab as gl


def same(found, expected):
    return np.asarray(found) == approx(np.array(expected), rel=1e-9, abs=1e-12)


@pytest.fixture
def net():
    return gl.datasets.appendix_levelling()


def test_the_dataset_is_the_books(example, net):
    inputs = example("appendix-2")["inputs"]
    lines = net.observations[["from", "to", "value", "km"]].to_numpy().tolist()
    assert lines == [list(line.values()) for line in inputs["lines"]]
    assert net.c == inputs["C_km"]
    assert net.points.z.tolist() == [*inputs["fixed_m"].values(), *inputs["X0_m"]]


def test_appendix_1(example, net):
    inputs, book = (example("appendix-1")[part] for part in ("inputs", "expected"))
    own = np.array(inputs["B"], int) @ net.symbols + np.array(inputs["condition_constants_m"])
    result = gl.adjust(net, method="correlate", conditions=list(own))
    plain = gl.correlate(book["B"], book["W_m"], np.diag(book["Q_diagonal"]))
    for solution in result.working, plain:
        matrices = {"B": "B", "W": "W_m", "N": "N", "k": "K_m", "v": "V_m", "mu": "mu_m"}
        for ours, theirs in (matrices | {"Q_v": "Q_V", "Q_adjusted": "Q_adjusted"}).items():
            assert same(getattr(solution, ours), book[theirs]), ours
        for i in 1, 2:
            assert same(solution.transition(inputs[f"f{i}"]), book[f"transition_q{i}"])
            weight = solution.assess(inputs[f"f{i}"]).inverse_weight
            assert weight == approx(book["inverse_weight_H25"])
    assert same(result.observations.adjusted, book["h_adjusted_m"])
    assert same(result.observations.redundancy, book["redundancy_numbers"])
    assert same(result.Q_v, book["Q_V"])
    assert same([result.phi, result.mu_km], [book["VtPV_m2"], book["mu_1km_m"]])
    assert result.points.z[inputs["unknown"]].to_dict() == approx(book["heights_m"], abs=1e-12)
    assert result.assess(net.z("25")).sd == approx(book["m_H25_m"])


def test_appendix_2(example, net):
    inputs, book = (example("appendix-2")[part] for part in ("inputs", "expected"))
    result = gl.adjust(net)
    assert same(result.A, book["A"]) and same(result.L, book["L_m"])
    assert same(result.P, np.diag(book["p"])) and same(result.Q, book["Q_X"])
    for solution in result.working, gl.parametric(book["A"], book["L_m"], book["p"]):
        matrices = {"R": "R", "G": "G_m", "Q": "Q_X", "x": "x_m", "v": "V_m", "mu": "mu_m"}
        for ours, theirs in (matrices | {"D": "D", "M": "M"}).items():
            assert same(getattr(solution, ours), book[theirs]), ours
    assert same(result.mu**2 * result.Q, book["K_X_m2"])
    assert same(result.points.sz[inputs["unknown"]], book["m_heights_m"])
    assert same(result.observations.sd_adjusted, book["m_h_adjusted_m"])
    for function in net.z("17") - net.z("15"), net.symbols[7]:
        h8 = result.assess(function)
        assert same([h8.inverse_weight, h8.sd], [book["inverse_weight_h8"], book["m_h8_m"]])
