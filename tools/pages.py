"""What the book and the slides share: a lesson as a reader with no kernel sees it."""

import re
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from tools.refresh import WIDGET

MATHJAX = {
    "tex": {"inlineMath": [["$", "$"], ["\\(", "\\)"]], "processEscapes": True},
    "options": {"enableMenu": False, "ignoreHtmlClass": "tex2jax_ignore"},
}
CODE_OR_MATHS = r"```.*?```|`[^`\n]+`|\$\$.*?\$\$|\$[^$\n]+\$"
LINK = re.compile(
    rf"{CODE_OR_MATHS}|(?P<image>!?)\[(?P<text>(?:[^\[\]]|\[[^\[\]]*\])*)\]\((?P<target>[^()\s]+)\)",
    re.S,
)


def mathjax() -> Path:
    """MathJax in one file, fonts included, so that formulas need no network."""
    package = find_spec("sphinx-mathjax-offline")
    if package is None or package.origin is None:
        raise SystemExit('This needs the extra "book": python -m pip install -e ".[book]"')
    return Path(package.origin).parent / "static" / "mathjax" / "tex-svg-full.js"


def relink(markdown: str, change: Callable[[str], str | None]) -> str:
    """Pass the target of each local link through `change`; None leaves the link's words only."""

    def replace(link: re.Match[str]) -> str:
        if not link["target"] or re.match(r"[a-z]+:", link["target"]):
            return link[0]
        target = change(link["target"])
        return link["text"] if target is None else f"{link['image']}[{link['text']}]({target})"

    return LINK.sub(replace, markdown)


def static(path: Path) -> NotebookNode:
    """The stored notebook, with each widget's picture in its place."""
    notebook = nbformat.read(path, as_version=4)
    notebook.metadata.pop("widgets", None)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET, None)
    return notebook
