"""Make a lesson into a slide deck: one HTML file that needs neither a network nor a kernel."""

import argparse
import json
from pathlib import Path

import nbformat
from jinja2 import Template
from nbconvert import HTMLExporter
from nbformat import NotebookNode
from pygments.formatters import HtmlFormatter

from tools.lessons import ROOT, find, lessons
from tools.pages import MATHJAX, mathjax, relink, static

SLIDES = ROOT / "_build" / "slides"


def split(notebook: NotebookNode) -> list[list[NotebookNode]]:
    """The cells of each slide, by the slide types that JupyterLab's property inspector sets."""
    slides: list[list[NotebookNode]] = []
    for cell in notebook.cells:
        kind = cell.metadata.get("slideshow", {}).get("slide_type")
        if kind not in ("skip", "notes"):
            if kind in ("slide", "subslide") or not slides:
                slides.append([])
            slides[-1].append(cell)
    return slides


def deck(path: Path) -> str:
    """The HTML of a lesson's deck."""
    notebook = static(path)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":  # the deck travels alone: keep pictures, drop links
            cell.source = relink(cell.source, lambda to: to if to.endswith(".png") else None)
    exporter = HTMLExporter(
        template_name="basic",
        embed_images=True,
        exclude_anchor_links=True,
        exclude_input_prompt=True,
        exclude_output_prompt=True,
    )
    slides = [
        exporter.from_notebook_node(
            nbformat.v4.new_notebook(cells=cells, metadata=notebook.metadata),
            {"metadata": {"path": str(path.parent)}},
        )[0]
        for cells in split(notebook)
    ]
    template = Template(Path(__file__).with_name("slides.html").read_text(encoding="utf-8"))
    return template.render(
        title=path.stem,
        slides=slides,
        highlighting=HtmlFormatter().get_style_defs(".highlight"),
        mathjax_settings=json.dumps(MATHJAX),
        mathjax=mathjax().read_text(encoding="utf-8"),
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python start.py slides", description=__doc__)
    parser.add_argument("lesson", nargs="*", help="a name, its beginning, or a path; default: all")
    SLIDES.mkdir(parents=True, exist_ok=True)
    for path in [find(name) for name in parser.parse_args().lesson] or lessons():
        target = SLIDES / f"{path.stem}.html"
        target.write_text(deck(path), encoding="utf-8")
        print(f"Open {target}")


if __name__ == "__main__":
    main()
