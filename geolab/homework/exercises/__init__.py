"""The lessons' exercises, one file to a lesson, and the `check` that answers them on the page.

Exercise "A1.2" is the function ``exercise_2`` of ``lesson_a1.py``. It computes its own answers,
and returns a question, or a dict of questions by the names that the student gives them.
"""

import html
import importlib
import importlib.util
import re
from dataclasses import dataclass
from functools import cache

from geolab.exceptions import InputError, listed
from geolab.homework.checks import Question, Verdict

_MARKS = {  # a sign and words as well as a colour, which shows on light and dark pages alike
    "right": ("✓", "right", "#009e73"),
    "wrong": ("✗", "not right yet", "#d55e00"),
    "unanswered": ("○", "not answered yet", "#888888"),
    "received": ("○", "received", "#888888"),
}


@dataclass(frozen=True, repr=False)
class Feedback:
    """What `check` found for each named answer."""

    _title: str
    _questions: dict[str, Question]
    _verdicts: dict[str, Verdict]

    def __bool__(self) -> bool:
        return all(verdict.status == "right" for verdict in self._verdicts.values())

    def _lines(self) -> list[tuple[str, str, str]]:
        lines = []
        for name, verdict in self._verdicts.items():
            sign, words, colour = _MARKS[verdict.status]
            hint = verdict.hint or f"Give {self._questions[name].wanted}."
            subject = ", ".join(filter(None, [self._title, name]))
            lines.append((colour, f"{sign} {subject}: {words}.", hint * (words != "right")))
        return lines

    def __repr__(self) -> str:
        return "\n".join(f"{head} {hint}".strip() for _, head, hint in self._lines())

    def _repr_html_(self) -> str:
        return "".join(
            f'<div class="tex2jax_ignore mathjax_ignore" style="border-left:4px solid {colour};'
            f'padding:3px 10px;margin:2px 0"><b>{html.escape(head)}</b> {html.escape(hint)}</div>'
            for colour, head, hint in self._lines()
        )


@cache
def questions(exercise: str) -> dict[str, Question]:
    """The questions of an exercise by name; a lone question has the name ""."""
    if found := re.fullmatch(r"(\w+)\.(\d+)", str(exercise)):
        module = f"{__name__}.lesson_{found[1].lower()}"
        if importlib.util.find_spec(module):
            make = getattr(importlib.import_module(module), f"exercise_{found[2]}", None)
            if make:
                made = make()
                return {"": made} if isinstance(made, Question) else made
    raise InputError(
        f'There is no exercise {exercise!r}. Name its lesson and its number, as in "A1.2".'
    )


def check(exercise: str, answer: object = ..., /, **answers: object) -> Feedback:
    """Say whether the answers to a lesson's exercise are right, and if not, the likely slip.

    An answer left as ``...`` is not answered yet. A wrong answer never raises; the result is
    true only if all are right. The exercise states the units and the tolerance.
    """
    asked = questions(exercise)
    if len(asked) == 1 and (answer is not ... or "" in asked):
        answers = {next(iter(asked)): next(iter(answers.values()), answer)}
    elif answer is not ... or answers.keys() - asked.keys():
        names = listed(f"{name}=…" for name in asked)
        raise InputError(f"Exercise {exercise} takes its answers by name: {names}.")
    verdicts = {name: asked[name].judge(answers.get(name)) for name in answers or asked}
    return Feedback(f"Exercise {exercise.partition('.')[2]}", asked, verdicts)
