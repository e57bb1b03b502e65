"""The examples in the manual that stand on their own run as they are printed."""

import re

import matplotlib.pyplot as plt
import pytest

from tools.lessons import ROOT


@pytest.mark.parametrize("page", ["README.md", "docs/networks.md", "docs/architecture.md"])
def test_examples_run_without_a_warning(page, recwarn, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"(?s)```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"))
    assert examples
    for example in examples:
        exec(compile(example, page, "exec"), {})
    plt.close("all")
    assert [str(w.message) for w in recwarn if w.category.__name__ == "GeolabWarning"] == []
