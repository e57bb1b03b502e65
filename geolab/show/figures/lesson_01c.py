"""Figures for the lesson on planning accuracy, and on weights."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from geolab._base import Array
from geolab.angles import RHO
from geolab.show.theme import BLUE, GREEN, GREY, INK, ORANGE, RED, SKY, subplots
from geolab.show.widgets import slider, widget


@widget(
    base=slider(10, 70, value=50, step=1, unit="mm", label="error of the base"),
    angles=slider(1, 13, value=10, step=0.5, unit="″", label="error of each angle"),
    panels=lambda figure: figure.subplots(1, 2, width_ratios=(5, 3)),
    size=(9, 4),
)
def base_against_angles(plans: Axes, budget: Axes, base: float, angles: float) -> None:
    """All the plans that give the side across the river to 100 mm, and the budget of one."""
    slopes = np.array([np.sqrt(3), 580_000 / RHO, 1_740_000 / RHO])  # mm of a, per mm or per ″
    turn = np.linspace(0, np.pi / 2, 60)
    edge = 100 * np.cos(turn) / slopes[0], 100 * np.sin(turn) / np.hypot(*slopes[1:])
    plans.fill_between(*edge, color=GREEN, alpha=0.15, lw=0)
    plans.plot(*edge, color=GREEN, ls="-")
    plans.text(3, 4, "good enough", color=GREEN, rotation=90)
    terms = (slopes * [base, angles, angles]) ** 2
    error = np.sqrt(terms.sum())
    passes = error <= 100
    plans.plot(base, angles, "o" if passes else "X", color=INK if passes else RED, ms=10)
    plans.set(xlim=(0, 73), ylim=(0, 14), xlabel="error of the base, mm")
    plans.set_ylabel("error of each angle, ″")
    plans.set_title(f"error of the side {error:.1f} mm: {'passes' if passes else 'fails'}")

    shares = terms / 100
    parts = zip(("base", "angle A", "angle B"), (BLUE, SKY, ORANGE), shares, strict=True)
    for (name, colour, share), bottom in zip(parts, shares.cumsum() - shares, strict=True):
        budget.bar(0, share, 0.8, bottom, color=colour, label=f"{name}: {share:.0f} %")
    budget.axhline(100, color=INK, ls="--", lw=1)
    budget.set(xlim=(-0.6, 2), ylim=(0, 290), xticks=[], ylabel="variance, % of that allowed")
    budget.legend(loc="upper right", reverse=True)


def wandering_lines(errors: Array, per_km: float) -> None:
    """Errors piling up along levelling lines, a row to a line and a column to each 100 m."""
    ax = subplots()
    errors = np.pad(errors, ((0, 0), (1, 0)))
    km = np.arange(errors.shape[1]) / 10
    ax.plot(km, errors[:30].T, color=GREY, ls="-", lw=0.6, alpha=0.5)
    ax.plot(km, np.sqrt(np.mean(errors**2, axis=0)), color=BLUE, ls="-", lw=3, label="RMS of all")
    ax.plot(km, per_km * np.sqrt(km), color=RED, ls="--", label=f"±{per_km:g} mm·√D")
    ax.plot(km, -per_km * np.sqrt(km), color=RED, ls="--")
    ax.set(xlim=(0, km[-1]), xlabel="distance levelled D, km", ylabel="error so far, mm")
    ax.legend(loc="upper left")


def _per_km(sight: Any) -> Any:
    """The error of 1 km of levelling in mm, from reading the staff alone."""
    return np.hypot(0.113 + 0.00027 * sight, 0.00139 * sight) * np.sqrt(1000 / sight)


@widget(
    sight=slider(5, 150, value=10, step=5, unit="m", label="sights of the second line"),
    panels=2,
    size=(9, 3.8),
)
def weights_three_ways(curve: Axes, bars: Axes, sight: float) -> None:
    """The weight of a kilometre levelled with these sights, if one with 75 m sights has 1."""
    sights = np.linspace(4, 155, 150)
    curve.plot(sights, _per_km(sights), color=GREY, ls="-")
    curve.plot(75, _per_km(75), "s", color=INK, ms=8, label="first line")
    curve.plot(sight, _per_km(sight), "o", color=RED, ms=8, label="second line")
    curve.set(xlim=(0, 155), ylim=(0, 1.9), xlabel="sight length S, m", ylabel="error of 1 km, mm")
    curve.set_title(f"{500 / sight:.3g} setups a kilometre give {_per_km(sight):.2f} mm")
    curve.legend(loc="upper right")
    weights = [1, (_per_km(75) / _per_km(sight)) ** 2, sight / 75]
    bars.bar_label(bars.bar(range(3), weights, 0.6, color=[SKY, RED, SKY]), fmt="%.2f")
    bars.set(xticks=range(3), xticklabels=["by length", "by the model", "by setups"])
    bars.set(ylim=(0, 2.2), ylabel="weight of the second line", title="The first line has weight 1")
