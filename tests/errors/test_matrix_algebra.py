"""Chapter 2 has no code of its own: its examples are worked in numpy, as its lesson does."""

from functools import reduce

import numpy as np


def test_the_examples_of_chapter_2(example):
    given, expected = (example("matrices-ch2")[key] for key in ("inputs", "expected"))
    A, B = np.array(given["A"]), np.array(given["B"])
    assert ((A @ B).tolist(), (B @ A).tolist()) == (expected["AB"], expected["BA"])
    assert list(reduce(np.matmul, map(np.ones, given["shapes"])).shape) == expected["shape"]
