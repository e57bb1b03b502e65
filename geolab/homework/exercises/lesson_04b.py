"""Exercises of the lesson on the conditions of triangulation and traverses."""

import numpy as np

from geolab.angles import RHO, angle
from geolab.datasets import central_figure, closed_traverse
from geolab.homework.checks import Question, choice, custom, number
from geolab.network.conditions import conditions


def exercise_1() -> dict[str, Question]:
    """A base condition through two triangles."""
    beta = [angle(a).rad for a in ("71°14′08.2″", "52°40′31.7″", "58°03′55.0″", "62°53′50.6″")]
    signs = np.array([1, -1, 1, -1])
    row = signs / np.tan(beta)
    w = RHO * (np.log(1520.480 / 1725.905) + signs @ np.log(np.sin(beta)))
    rows = {"The angles of the denominator need a minus.": abs(row)}
    rows["The derivative of ln sin is the cotangent, not the tangent."] = 1 / row
    misclosures = {"This is in radians: multiply by ρ″.": w / RHO}
    misclosures["Take the natural logarithm, not that to base 10."] = w / np.log(10)
    limits = {"N is the sum of the squared coefficients, not their number.": 2.5 * 2 * 2}
    limits["This is the standard deviation of w: multiply by 2.5."] = 2 * np.linalg.norm(row)
    return {
        "row": number(row, tol=0.005, slips=rows),
        "w": number(w, tol=0.1, unit="″", slips=misclosures),
        "allowed": number(2.5 * 2 * np.linalg.norm(row), tol=0.1, unit="″", slips=limits),
    }


def exercise_2() -> dict[str, Question]:
    """The conditions of a central figure with three fixed points."""

    def fault(kinds: list[int]) -> str | None:
        figure, horizon, pole, bearing, base = kinds
        if sum(kinds) != 10:
            return "These do not add up to r."
        if pole + base != 1:
            return "Once the fixed triangle has its three angles, only one side condition is left."
        if horizon > 1 or not 5 <= figure <= 6 or bearing > 4:
            return "There are only six triangles and one horizon; the rest are fixed angles."
        return None

    slips = {"A third fixed point leaves only four new ones.": 8}
    return {
        "r": number(18 - 2 * 4, tol=0, slips=slips),
        "kinds": custom("five whole numbers", fault),
    }


def exercise_3() -> dict[str, Question]:
    """A blunder in the central figure, traced by its column of B."""
    net = central_figure()
    beta = net.observations["value"][7]
    spoilt = net.replace(7, value=angle(beta, unit="rad") + "40″")
    change = RHO * (conditions(spoilt)[6].misclosure - conditions(net)[6].misclosure)
    suspects = {
        "That angle is in the numerator: too large, it would raise the pole misclosure.": 7,
        "That angle is at O: it would upset the horizon, and not the pole.": 9,
    }
    slips = {"This is the change in w: divide it by the angle's coefficient.": abs(change)}
    return {
        "wrong": choice(8, slips=suspects),
        "blunder": number(-change * np.tan(beta), tol=1, unit="″", slips=slips),
    }


def exercise_4() -> dict[str, Question]:
    """The station of a blunder in a closed traverse."""
    net = closed_traverse()
    spoilt = net.replace(3, value=angle(net.observations["value"][3], unit="rad") + "10′")
    w, wx, wy = conditions(spoilt).table["misclosure"]
    twin = "That station is as far from B, but in another direction: use w_x and w_y apart."
    return {
        "f_beta": number(RHO * w, tol=1, unit="″", slips={"This is in minutes.": RHO * w / 60}),
        "distance": number(np.hypot(wx, wy) / w, tol=25, unit="m"),
        "station": choice("3", slips={twin: "2"}),
    }
