"""Write constraints.txt, environment.yml and binder/environment.yml from pyproject.toml."""

import argparse
import subprocess
import sys
import tomllib

from tools.lessons import ROOT

CONDA_NAMES = {"matplotlib": "matplotlib-base"}  # the full package brings Qt
CONDA_PYTHON = "3.12"
HEADING = "# Written from pyproject.toml by `python start.py lock`.\n"


def environment(*, binder: bool) -> str:
    """The text of the conda environment file."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    wanted = project["dependencies"] + project["optional-dependencies"]["test"]
    lines = ["name: geolab", "channels:", "  - conda-forge", "  - nodefaults", "dependencies:"]
    lines += [f"  - python={CONDA_PYTHON}", "  - pip"]
    for name, _, bound in sorted(requirement.partition(">=") for requirement in wanted):
        lines.append(f"  - {CONDA_NAMES.get(name, name)}>={bound}")
    if not binder:  # there pip would run inside binder/, so postBuild installs the package
        lines += ["  - pip:", "      - -e ."]
    return HEADING + "\n".join(lines) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python start.py lock", description=__doc__)
    parser.add_argument("--upgrade", action="store_true", help="move every pin to the newest")
    command = [sys.executable, "-m", "uv", "pip", "compile", "pyproject.toml", "--all-extras"]
    command += ["--universal", "--python-version=3.11", "--no-annotate", "--no-header", "--quiet"]
    command += ["--output-file=constraints.txt", *["--upgrade"] * parser.parse_args().upgrade]
    subprocess.run(command, cwd=ROOT, check=True)
    for name, text in {
        "constraints.txt": HEADING + (ROOT / "constraints.txt").read_text(encoding="utf-8"),
        "environment.yml": environment(binder=False),
        "binder/environment.yml": environment(binder=True),
    }.items():
        (ROOT / name).write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
