"""Build the lessons, the manual and the API reference into a static book, and check its links."""

import argparse
import re
import shutil
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
from bs4 import BeautifulSoup

from tools import api
from tools.lessons import NOTEBOOKS, ROOT, lessons
from tools.pages import MATHJAX, mathjax, relink, static

SOURCE, BOOK = ROOT / "_build" / "source", ROOT / "_build" / "book"
WITHHELD = [NOTEBOOKS / "solutions", ROOT / "geolab" / "homework"]  # these hold answers
SETTINGS = {
    "project": "geolab",
    "author": "The geolab developers",
    "extensions": ["myst_nb"],
    "nb_execution_mode": "off",
    "nb_render_markdown_format": "myst",
    "myst_enable_extensions": ["dollarmath", "amsmath", "colon_fence", "html_image"],
    "myst_dmath_double_inline": True,
    "myst_heading_anchors": 4,
    "myst_update_mathjax": False,
    "mathjax_path": "mathjax.js",
    "mathjax3_config": MATHJAX,
    "suppress_warnings": ["myst.header", "misc.highlighting_failure"],
    "exclude_patterns": ["static"],
    "html_theme": "sphinx_book_theme",
    "html_title": "geolab",
    "html_theme_options": {"navbar_persistent": []},  # the sidebar has the search button
    "html_show_copyright": False,
    "html_static_path": ["static"],
    "html_css_files": ["book.css"],
    "html_context": {"default_mode": "light"},
    "html_sourcelink_suffix": "",
}
# Outputs hold formulas that Sphinx does not know of, so every page loads MathJax.
SETUP = "def setup(app):\n    app.set_html_assets_policy('always')\n"


def put(name: str | Path, text: str) -> None:
    path = SOURCE / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def carried(markdown: str, page: Path, chapters: list[Path]) -> str:
    """The text of a page with its links fitted to the book; linked files are copied in."""

    def change(link: str) -> str | None:
        name, mark, anchor = unquote(link).partition("#")
        target = (page.parent / name).resolve() if name else page
        if target in chapters:  # Jupyter keeps a heading's capitals and stops; MyST does not
            anchor = re.sub(r"[^\w-]", "", anchor.lower())
            return re.sub(r"(^|(?<=\./))README\.md$", "index.md", name) + mark + anchor
        if not target.exists():
            return link  # for Sphinx to report
        if target.is_dir() or any(map(target.is_relative_to, WITHHELD)):
            return None
        copy = SOURCE / target.relative_to(ROOT)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(target, copy)
        return f"path:{name}" if target.suffix in (".ipynb", ".md") else name

    return relink(markdown, change)


def gather() -> None:
    """Write Sphinx's source folder."""
    readme, manual = ROOT / "README.md", sorted((ROOT / "docs").glob("*.md"))
    manual.sort(key=lambda path: path.stem != "install")
    chapters = [readme, *lessons(), *manual]
    for path in lessons():
        notebook = static(path)
        for cell in notebook.cells:
            if cell.cell_type == "markdown":
                cell.source = carried(cell.source, path, chapters)
        put(path.relative_to(ROOT), nbformat.writes(notebook))
    for path in manual:
        put(path.relative_to(ROOT), carried(path.read_text(encoding="utf-8"), path, chapters))
    reference = api.pages()
    for layer, text in reference.items():
        put(f"api/{layer}.md", text)
    parts = {
        "Lessons": [f"notebooks/{path.name}" for path in lessons()],
        "Manual": [f"docs/{path.name}" for path in manual],
        "Reference": [f"api/{layer}.md" for layer in reference],
    }
    index = carried(readme.read_text(encoding="utf-8"), readme, chapters)
    for caption, names in parts.items():
        index += "\n".join(["\n\n```{toctree}", ":hidden:", f":caption: {caption}", *names, "```"])
    put("index.md", index + "\n")
    settings = SETTINGS | {"include_patterns": ["index.md", *sum(parts.values(), [])]}
    put("conf.py", "".join(f"{key} = {value!r}\n" for key, value in settings.items()) + SETUP)
    put("static/book.css", Path(__file__).with_name("book.css").read_text(encoding="utf-8"))
    shutil.copyfile(mathjax(), SOURCE / "static" / "mathjax.js")


def broken_links(book: Path) -> Iterator[str]:
    """Links that lead nowhere inside the book, and parts of a page that need the network."""

    @cache
    def parsed(path: Path) -> BeautifulSoup:
        return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")

    @cache
    def anchors(path: Path) -> set[str]:
        return {"", *(str(tag["id"]) for tag in parsed(path).select("[id]"))}

    for page in sorted(set(book.rglob("*.html")) - set(book.glob("_static/**/*.html"))):
        for tag in parsed(page).select("[href], [src]"):
            link = str(tag.get("href") or tag.get("src") or "")
            url = urlsplit(link)
            target = (page.parent / unquote(url.path)).resolve() if url.path else page
            if url.netloc and tag.name != "a":
                yield f"{page.relative_to(book)} needs the network for {link}"
            elif not url.scheme and not (
                target.is_file() and (not url.fragment or unquote(url.fragment) in anchors(target))
            ):
                yield f"{page.relative_to(book)} has a broken link to {link}"


def main() -> None:
    argparse.ArgumentParser(prog="python start.py book", description=__doc__).parse_args()
    for folder in SOURCE, BOOK:
        shutil.rmtree(folder, ignore_errors=True)
    gather()
    from sphinx.cmd.build import build_main

    status = build_main(["-qW", "--keep-going", "-d", f"{SOURCE}/.trees", str(SOURCE), str(BOOK)])
    faults = list(broken_links(BOOK))
    if status or faults:
        raise SystemExit("\n".join([*faults, "The book has the faults listed above."]))
    print(f"Open {BOOK / 'index.html'}")


if __name__ == "__main__":
    main()
