import re

import pytest

from tools.lessons import ROOT


@pytest.fixture(scope="session")
def manual_source():
    """The private assignment that the manual gives as its example."""
    manual = (ROOT / "docs" / "homework.md").read_text(encoding="utf-8")
    return re.search(r"````markdown\n(.*?)````", manual, re.S)[1]
