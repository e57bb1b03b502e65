"""Every lesson in real JupyterLab, with every control moved to both ends."""

import os
from importlib.util import find_spec

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tools import lab, refresh
from tools.lessons import lessons

pytestmark = pytest.mark.browser

FAULTY_WIDGET = """
import geolab as gl

def draw(ax, slope, idle):
    ax.plot([0, 1], [0, 1 / slope])

gl.explore(draw, slope=gl.slider(0, 4, value=2), idle=gl.slider(0, 4))
"""


@pytest.fixture(scope="module")
def chromium():
    if "GEOLAB_BROWSER" in os.environ:
        assert lab.find_browser(), "GEOLAB_BROWSER names no program"
    elif not lab.find_browser():
        pytest.skip("no Chromium or Chrome on the PATH; GEOLAB_BROWSER may name one")
    elif not find_spec("playwright"):
        pytest.skip('Playwright is not installed: python -m pip install -e ".[browser]"')
    with lab.browser() as browser:
        yield browser


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("lab")


@pytest.fixture(scope="module")
def address(chromium, scratch):
    with lab.server(scratch) as url:
        yield url.format


@pytest.mark.parametrize("path", lessons(), ids=lambda path: path.stem)
def test_lesson_works_in_jupyterlab(chromium, address, path):
    assert lab.exercise(chromium, address(path.name)) == []


def test_each_kind_of_fault_is_noticed(chromium, address, scratch):
    cells = [new_markdown_cell(r"Good $x^2$, raw \alpha and bad $\frac{1}$")]
    cells += [new_code_cell(FAULTY_WIDGET), new_code_cell("[][0]")]
    notebook = new_notebook(cells=cells, metadata=refresh.METADATA)
    nbformat.write(notebook, scratch / "notebooks" / "faulty.ipynb")
    faults = "\n".join(lab.exercise(chromium, address("faulty.ipynb")))
    for expected in "raw LaTeX", "bad LaTeX", "IndexError", "ZeroDivisionError":
        assert expected in faults
    assert "does not change with 'idle'" in faults
    assert "does not change with 'slope'" not in faults
