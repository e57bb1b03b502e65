"""The pages of §6.4 print the worked examples' numbers, and their controls can fail."""

from dataclasses import replace

import numpy as np
import pytest

import geolab as gl
from geolab.show.page.blocks import Control

CHAIN = np.eye(5, 4) - np.eye(5, 4, k=-1), [0, 0, 0, 0, 10]


def verdicts(page):
    return [block.passed for block in page.blocks if isinstance(block, Control)]


def test_the_reduced_systems_of_a_network_are_shown(example):
    result = gl.adjust(gl.datasets.appendix_levelling(), "blocks", blocks=list("11121222"))
    page = gl.steps(result)
    for reduced in example("own-large-networks")["expected"]["reduced"]:
        assert f"{reduced['R'][0][0]:.4f}" in str(page)
    assert all(verdicts(page))


def test_the_control_of_the_blocks_notices_a_wrong_solution():
    solution = gl.helmert_blocks(*CHAIN, blocks=list("aabbb"))
    assert verdicts(gl.steps(solution)) == [True]
    assert verdicts(gl.steps(replace(solution, x=solution.x + [0.01, 0, 0, 0]))) == [False]


@pytest.mark.parametrize("blocks", ["aaaaa", "abcde"])
def test_blocks_with_no_junction_or_nothing_inside(blocks):
    assert verdicts(gl.steps(gl.helmert_blocks(*CHAIN, blocks=list(blocks)))) == [True]


@pytest.mark.filterwarnings("ignore:Conjugate gradients give no")
@pytest.mark.parametrize("method", ["blocks", "cg"])
@pytest.mark.parametrize("make", [gl.datasets.levelling_grid, gl.datasets.plane_grid])
def test_every_control_of_a_network_holds(make, method):
    found = verdicts(gl.steps(gl.adjust(make(5), method)))
    assert found
    assert all(found)


@pytest.mark.parametrize(
    "solve", [gl.nested_blocks, gl.gauss_seidel, gl.conjugate_gradients, gl.moving_block]
)
def test_a_solution_shows_its_unit_error(solve):
    solution = solve(*CHAIN)
    assert "4.4721" in solution._repr_html_()  # five corrections of 2, and r = 1
    assert all(verdicts(gl.steps(solution)))


def test_an_unfinished_iteration_says_so():
    assert verdicts(gl.steps(gl.gauss_seidel(*CHAIN, steps=2))) == [False]


def test_the_zone_states_its_error():
    zone = gl.moving_zone(gl.parametric(*CHAIN), [[1, 0, 0, 0]], [7], reach=0)
    assert "moved 1 of the 4" in str(gl.steps(zone))
    assert "largest error is 3." in str(gl.steps(zone))  # Q₁₂·l/g = 0.6·9/1.8


def test_helmert_transformation(example):
    given = example("own-helmert-transformation")
    page = gl.steps(gl.helmert_transformation(*given["inputs"].values()))
    assert f"{given['expected']['a']:.9f}" in str(page)
    assert "8.8 mm" in str(page)
    assert verdicts(page) == [True]
