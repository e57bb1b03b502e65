"""How long a class waits: for `import geolab`, and for each lesson to run.

python benchmarks/startup.py [LESSON...]
"""

import statistics
import subprocess
import sys
import time
from datetime import datetime
from pathlib import Path

import nbformat
from nbclient import NotebookClient

NOTEBOOKS = Path(__file__).resolve().parent.parent / "notebooks"


def import_seconds(statement: str) -> float:
    """The median CPU time of a statement, over nine new interpreters."""
    code = f"from time import process_time as t; start = t(); {statement}; print(t() - start)"
    command = [sys.executable, "-c", code]
    return statistics.median(float(subprocess.check_output(command)) for _ in range(9))


def lesson_seconds(path: Path) -> tuple[float, float]:
    """The time by the clock for a whole lesson, its kernel's start included; its slowest cell."""
    notebook = nbformat.read(path, as_version=4)
    start = time.perf_counter()
    NotebookClient(notebook, timeout=300, extra_arguments=["--log-level=ERROR"]).execute(
        cwd=path.parent
    )
    total = time.perf_counter() - start
    stamps = [cell.metadata.execution for cell in notebook.cells if "execution" in cell.metadata]
    moment = datetime.fromisoformat
    cells = [moment(s["iopub.status.idle"]) - moment(s["iopub.status.busy"]) for s in stamps]
    return total, max(cells).total_seconds()


def main() -> None:
    base = import_seconds("import numpy")
    print("| statement | CPU, ms | against numpy |\n|---|--:|--:|")
    for statement in "import numpy", "import geolab", "from geolab import adjust":
        seconds = base if statement == "import numpy" else import_seconds(statement)
        print(f"| `{statement}` | {1000 * seconds:.0f} | {seconds / base:.2f} |")
    print("\n| lesson | all cells, s | slowest cell, s |\n|---|--:|--:|")
    for path in sorted(NOTEBOOKS.glob("*.ipynb")):
        if path.name.startswith(tuple(sys.argv[1:]) or ""):
            total, slowest = lesson_seconds(path)
            print(f"| `{path.stem}` | {total:.1f} | {slowest:.1f} |", flush=True)


if __name__ == "__main__":
    main()
