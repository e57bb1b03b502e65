"""The two nets of the free-network paper. It prints no measured values, so ours are simulated."""

from ..angles import arcsec
from ..network.network import Network


def free_levelling() -> Network:
    """Four benchmarks, none fixed, joined by all six lines at equal weight. Simulated."""
    net = Network(title="The free levelling net")
    lines = {"12": 1.203, "23": -0.411, "34": 0.655, "14": 1.452, "24": 0.240, "13": 0.797}
    for ends, value in lines.items():
        net.dh(ends[0], ends[1], value, km=1)
    return net


def free_quadrilateral() -> Network:
    """A braced quadrilateral of eight angles, with no fixed point. Simulated, sd = 1″."""
    net = Network(title="The free quadrilateral")
    points = {"A": (1100, 100), "B": (1650, 640), "C": (1250, 1230), "D": (100, 500)}
    for name, (x, y) in points.items():
        net.point(name, x=x, y=y)
    angles = {"ABC": "37°57′52.0″", "BDA": "39°18′47.1″", "BCD": "61°01′31.7″"}
    angles |= {"CAB": "41°41′51.3″", "CDA": "50°01′53.6″", "DBC": "27°14′44.9″"}
    angles |= {"DAB": "26°57′43.9″", "ACD": "75°45′36.5″"}
    for ends, value in angles.items():
        net.angle(ends[0], ends[1], ends[2], value, sd=arcsec(1))
    return net
