"""An assignment: one Markdown file, whose fenced blocks say who may see them (docs/homework.md)."""

import copy
import json
import keyword
import re
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from geolab.exceptions import InputError, listed
from geolab.homework.answers import Questions
from geolab.homework.checks import Dependent, Question
from geolab.homework.variants import Stream
from geolab.io.files import decode, read_bytes

BUNDLED = Path(__file__).parent / "assignments"
GAP = re.compile(r"^(\w+) *= *\.\.\.( *#.*)? *$", re.M)  # a line of the data block
MOST_DRAWS = 1000
RESERVED = {"student", "percent", "status", "lab", "gl", "np", "sp"}

_FENCE = re.compile(r"^(`{3,})[ \t]*([^`\n]*)\n(.*?)(^\1[ \t]*$|\Z)", re.M | re.S)
_ANSWERING = "python", "solution"
_ROLES = {
    "python": ("", "variant", "questions", "data", "solution"),
    "markdown": ("solution", "conclusions"),
}


@dataclass(frozen=True)
class Block:
    """A piece of the source. ``names`` are the answers that a solution block gives."""

    language: str
    role: str
    text: str
    line: int = 0
    names: tuple[str, ...] = ()


@dataclass(frozen=True)
class Assignment:
    """The source of a lab, from which come its variants, its questions and its notebooks."""

    path: Path
    title: str
    blocks: tuple[Block, ...]

    @property
    def id(self) -> str:
        return self.path.stem

    @property
    def answer_names(self) -> list[str]:
        return [name for block in self.blocks for name in block.names]

    @property
    def data_names(self) -> list[str]:
        return [name for name, _ in GAP.findall(self.only("data").text)]

    def only(self, role: str) -> Block:
        """The one block that has this role."""
        found = [block for block in self.blocks if block.role == role]
        if len(found) != 1:
            raise InputError(f"{self.path} needs one ```python {role} block, not {len(found)}.")
        return found[0]

    def variant(self, key: str, student: str) -> dict[str, Any]:
        """A student's data. They are drawn again for as long as the source rejects them."""
        random, draw = Stream(key, student), self._functions["variant"]
        with self._blamed():
            draws = (draw(random) for _ in range(MOST_DRAWS))
            data = next((data for data in draws if data is not None), None)
            if data is None:
                raise ValueError(f"variant() returned None {MOST_DRAWS} times running")
            if sorted(data) != sorted(self.data_names):
                raise ValueError(
                    f"variant() gives {listed(data)}, but the data block has a line "
                    f"`name = ...` for {listed(self.data_names) or 'nothing'}"
                )
            return json.loads(json.dumps(data, allow_nan=False, default=_plain))

    def questions(self, data: dict[str, Any]) -> Questions:
        """What is asked of one who has these data, in the order of the text."""
        with self._blamed():
            made = self._functions["questions"](SimpleNamespace(**copy.deepcopy(data)))
            names = self.answer_names
            if odd := set(made) ^ set(names):
                raise ValueError(
                    f"{listed(sorted(odd))} must be in questions() and in a solution block"
                )
            for i, name in enumerate(names):
                if not isinstance(made[name], Question | Dependent):
                    raise ValueError(f"{name} must be a question, such as number(…)")
                if late := set(getattr(made[name], "needs", ())) - set(names[:i]):
                    raise ValueError(f"{name} rests on {listed(late)}, which must be asked earlier")
            return {name: made[name] for name in names}

    @cached_property
    def _functions(self) -> dict[str, Any]:
        functions = {}
        for role in "variant", "questions":
            block = self.only(role)
            namespace: dict[str, Any] = {}
            with self._blamed():
                exec(compile("\n" * block.line + block.text, str(self.path), "exec"), namespace)
            if not callable(namespace.get(role)):
                raise InputError(f"{self.path}, line {block.line}: this must define {role}().")
            functions[role] = namespace[role]
        return functions

    @contextmanager
    def _blamed(self) -> Iterator[None]:
        """Report a fault in the source's own code by its line."""
        try:
            yield
        except Exception as error:
            if isinstance(error, InputError) and str(error).startswith(str(self.path)):
                raise
            frames = traceback.extract_tb(error.__traceback__)
            lines = [frame.lineno for frame in frames if frame.filename == str(self.path)]
            lines += [error.lineno] if isinstance(error, SyntaxError) else []
            where = f", line {lines[-1]}: {type(error).__name__}" if lines else ""
            raise InputError(f"{self.path}{where}: {error}") from None


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"data are numbers, text, lists and dicts, not {type(value).__name__}")


@cache
def bundled() -> dict[str, Assignment]:
    """The course's own assignments, by their IDs."""
    return {path.stem: parse(path) for path in sorted(BUNDLED.glob("*.md"))}


def load(name: str) -> Assignment:
    """The bundled assignment with this ID, or the one in the file at this path."""
    if name in bundled():
        return bundled()[name]
    if Path(name).is_file():
        return parse(Path(name))
    raise InputError(
        f"{name} is neither a file nor an assignment. The IDs are {listed(bundled(), 99)}."
    )


def parse(path: Path) -> Assignment:
    """Read a source, without running any of it."""
    text = decode(read_bytes(path), str(path))[0].rstrip() + "\n"
    blocks = tuple(block for block in _blocks(text, path) if block.text.strip())
    title = re.match(r"# +(.+)", blocks[0].text) if blocks and not blocks[0].role else None
    if not title:
        raise InputError(f"{path} is not an assignment: that is Markdown, and begins `# Title`.")
    assignment = Assignment(path, title[1].strip(), blocks)
    for role in "variant", "questions", "data":
        assignment.only(role)
    if not assignment.answer_names:
        raise InputError(f"{path} asks nothing: name the answers, as in ```python solution W N")
    names = assignment.data_names + assignment.answer_names
    for name in names:
        if name in RESERVED or keyword.iskeyword(name) or not name.isidentifier():
            raise InputError(f"{path}: {name} cannot be the name of data or of an answer.")
        if names.count(name) > 1:
            raise InputError(f"{path}: {name} is named twice among the data and the answers.")
    return assignment


def _blocks(text: str, path: Path) -> Iterator[Block]:
    start = 0
    for fence in _FENCE.finditer(text):
        language, role = [*fence[2].split(), "", ""][:2]
        line, names = text.count("\n", 0, fence.start()) + 1, fence[2].split()[2:]
        if not fence[4]:
            raise InputError(f"{path}, line {line}: this block is never closed.")
        if language != "python" and not role:
            continue  # an example within the text
        if role not in _ROLES.get(language, ()) or (names and (language, role) != _ANSWERING):
            # Guessing could hand a misspelt solution to the students.
            known = [f"{kind} {r}".strip() for kind, roles in _ROLES.items() for r in roles]
            raise InputError(f"{path}, line {line}: `{fence[2]}` is none of {listed(known)}.")
        yield from _prose(text[start : fence.start()])
        yield Block(language, role, fence[3].strip("\n"), line, tuple(names))
        start = fence.end()
    yield from _prose(text[start:])


def _prose(text: str) -> Iterator[Block]:
    for part in re.split(r"(?<=\n\n)(?=## )", text):
        yield Block("markdown", "", part.strip("\n"))
