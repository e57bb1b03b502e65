"""Large networks against their targets: scipy's splu in memory, and GNU Gama from files.

    python benchmarks/large.py [memory] [files] [shapes] [--side 1000] [--repeat 5]

Every figure is the CPU time (user + system) and peak memory of a new process. Gama is run if
`gama-local` is on PATH, and the railway survey is read from GEOLAB_REFERENCE_DATA.
It needs Linux or macOS, and 7 GB of memory for Gama. The exit status is 1 if a target is missed.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median_low
from typing import Any, NamedTuple

RAILWAY = "cases/gama/extra-railway-survey.gkf"
SHAPES = ("grid, free", "chain", "tree", "grid with a hub", "1000 free parts", "plane grid")
missed: list[str] = []


class Cost(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def run(*command: object) -> tuple[Cost, bytes]:
    """What a command costs, and what it prints."""
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as errors:
        words = list(map(str, command))
        process = subprocess.Popen(words, stdout=out, stderr=errors, env=environment)
        _, status, usage = os.wait4(process.pid, 0)
        out.seek(0), errors.seek(0)
        if status:
            sys.exit(f"{' '.join(words)} failed:\n{errors.read().decode()[-2000:]}")
        megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
        return Cost(usage.ru_utime + usage.ru_stime, megabytes), out.read()


def job(name: str, *arguments: object) -> tuple[Cost, Any]:
    """Call a function of this file in a new process. It times itself, and returns a check.

    This process stays small, because a child's peak memory starts from its parent's.
    """
    cost, printed = run(sys.executable, __file__, "--job", json.dumps([name, *arguments]))
    seconds, check = json.loads(printed)
    return Cost(seconds, cost.megabytes), check


def target(what: str, value: float, *, most: float = float("inf"), least: float = 0) -> None:
    met = least <= value <= most
    bound = f"at least {least:g}" if least else f"at most {most:g}"
    print(f"| {what} | {value:.2f} | {bound} | {'met' if met else 'MISSED'} |", flush=True)
    missed.extend([] if met else [what])


def figure(what: str, cost: Cost) -> Cost:
    print(f"| {what} | {cost} | | |", flush=True)
    return cost


# The jobs


def simulated(shape: str, k: int) -> Any:
    """A net of about k² unknowns."""
    import numpy as np

    import geolab as gl

    if shape == "plane grid":
        return gl.datasets.plane_grid(round(k / 3**0.5))
    rng, i = np.random.default_rng(1), np.arange(1, k * k)
    if shape.startswith("grid"):
        net = gl.datasets.levelling_grid(k)
        if shape == "grid with a hub":
            sighted = gl.adjust(net).points.z.sample(min(5000, k * k), random_state=1)
            net.add_observations({"from": "hub", "to": sighted.index, "dh": sighted, "km": 9})
        return net
    net, size = gl.Network(), max(k * k // 1000, 3)
    if shape == "1000 free parts":  # rings
        i = np.arange(1000 * size)
        start = i // size * size + (i + 1) % size
    else:
        start = i - 1 if shape == "chain" else (rng.random(i.size) * i).astype(int)
        net.fix("0", z=100)
    net.add_observations({"from": start, "to": i, "dh": rng.normal(0, 0.001, i.size), "km": 1})
    return net


def adjust(shape: str, k: int) -> tuple[float, float]:
    """gl.adjust and both its tables, which hold every variance and redundancy number."""
    import geolab as gl

    gl.adjust(gl.datasets.plane_grid(3), "blocks")  # the imports are not timed
    net = simulated(shape, k)
    start = time.process_time()
    result = gl.adjust(net, free="free" in shape)
    points, observations = result.points, result.observations
    seconds = time.process_time() - start
    assert abs(observations.redundancy.sum() - result.dof) < 1e-6 * len(observations)
    return seconds, points.iloc[-1, 0]


def splu(k: int) -> tuple[float, float]:
    """Factorise and solve the same normal equations, which are formed beforehand."""
    import numpy as np
    from scipy import sparse
    from scipy.sparse import linalg

    net = simulated("grid", k)
    lines, held = net.observations, net.points.z.iloc[0]
    unit = sparse.eye_array(k * k, format="csr")
    start, end = (lines[role].to_numpy(int) - 1 for role in ("from", "to"))
    A = (unit[end] - unit[start])[:, 1:]
    R, b = sparse.csc_array(A.T @ A), A.T @ np.asarray(lines.value)
    del net, lines
    begin = time.process_time()
    x = linalg.splu(R).solve(b)
    return time.process_time() - begin, held + x[-1]


def write(kind: str, k: int, path: str) -> tuple[float, None]:
    """A grid as Gama's XML, with starting values, and a small cluster for each station."""
    import numpy as np

    import geolab as gl

    net = getattr(gl.datasets, f"{kind}_grid")(k)
    points = net.points
    if kind == "levelling":
        rough = gl.adjust(net).points.z + np.random.default_rng(1).uniform(-0.05, 0.05, k * k)
        points["z"] = points.z.fillna(rough)
    text = [
        '<?xml version="1.0"?>',
        '<gama-local xmlns="http://www.gnu.org/software/gama/gama-local">',
    ]
    text += ['<network><parameters sigma-apr="1" tol-abs="1000"/>']
    text += ['<points-observations direction-stdev="9.26" distance-stdev="3">']
    axes = "z" if kind == "levelling" else "xy"
    for name, point in points.iterrows():
        values = " ".join(f'{axis}="{point[axis]:.3f}"' for axis in axes)
        text += [f'<point id="{name}" {values} {"fix" if point.fixed else "adj"}="{axes}"/>']
    for station, rows in net.observations.groupby("from", sort=False):
        cluster = "height-differences" if kind == "levelling" else f'obs from="{station}"'
        text += [f"<{cluster}>"]
        for what, to, value in zip(rows.kind, rows.to, rows.value, strict=True):
            more = f' from="{station}" stdev="1"' * (what == "dh")
            value *= 200 / np.pi if what == "direction" else 1
            text += [f'<{what} to="{to}" val="{value:.5f}"{more}/>']
        text += [f"</{cluster.split()[0]}>"]
    text += ["</points-observations></network></gama-local>\n"]
    Path(path).write_text("\n".join(text), encoding="utf-8")
    return 0, None


# The comparisons


def memory(options: argparse.Namespace) -> None:
    k, tenth = options.side, round(options.side / 10**0.5)
    jobs = ("adjust", "grid", tenth), ("adjust", "grid", k), ("splu", k)
    rounds = [[job(*each) for each in jobs] for _ in range(options.repeat)]
    (small, _), (large, height), (peer, theirs) = map(median_low, zip(*rounds, strict=True))
    assert abs(height - theirs) < 1e-5, "splu and geolab disagree"
    figure(f"`gl.adjust`, levelling grid {tenth} × {tenth}", small)
    figure(f"`gl.adjust`, levelling grid {k} × {k}", large)
    figure("`splu` on the same normal equations", peer)
    target("time, geolab / `splu`", large.seconds / peer.seconds, most=2.5)
    target("memory, GB", large.megabytes / 1000, most=3)
    target("time for ten times the unknowns", large.seconds / small.seconds, most=15)
    target("memory for ten times the unknowns", large.megabytes / small.megabytes, most=12)


def files(options: argparse.Namespace) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for kind, k in ("levelling", 141), ("plane", 70):
            job("write", kind, k, path := f"{folder}/{kind}.gkf")
            against_gama(f"{kind} grid {k} × {k}", path, options.repeat, memory=True)
    railway = Path(os.environ.get("GEOLAB_REFERENCE_DATA", ""), RAILWAY)
    if railway.exists():
        against_gama("railway survey", railway, options.repeat, memory=False)
    else:
        print("| railway survey | not found under GEOLAB_REFERENCE_DATA | | skipped |")


def against_gama(name: str, path: str | Path, repeat: int, *, memory: bool) -> None:
    command = sys.executable, "-c", "import sys, geolab.cli; sys.exit(geolab.cli.main())"
    ours = median_low(run(*command, "adjust", path, "--json")[0] for _ in range(repeat))
    figure(f"`geolab adjust --json`, {name}", ours)
    if not shutil.which("gama-local"):
        print(f"| Gama, {name} | gama-local is not on PATH | | skipped |")
        return
    theirs = run("gama-local", path, "--cov-band", 0, "--xml", os.devnull)[0]
    figure(f"Gama, {name}", theirs)
    target("time, Gama / geolab", theirs.seconds / ours.seconds, least=8)
    if memory:
        target("memory, Gama / geolab", theirs.megabytes / ours.megabytes, least=8)


def shapes(options: argparse.Namespace) -> None:
    k = round(options.side / 10**0.5)
    for shape in SHAPES:
        figure(f"`gl.adjust`, {shape}, about {k * k} unknowns", job("adjust", shape, k)[0])


def main() -> int:
    parts = {part.__name__: part for part in (memory, files, shapes)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"some of {', '.join(parts)}; by default all")
    parser.add_argument("--side", type=int, default=1000, help="of the largest grid")
    parser.add_argument("--repeat", type=int, default=5, help="runs; the median counts")
    parser.add_argument("--job", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.job:
        name, *arguments = json.loads(options.job)
        print(json.dumps({f.__name__: f for f in (adjust, splu, write)}[name](*arguments)))
        return 0
    if strange := set(options.parts) - set(parts):
        parser.error(f"there is no part {min(strange)}")
    print("| work | measured | target | |\n|---|--:|---|---|")
    for name in options.parts or parts:
        parts[name](options)
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
