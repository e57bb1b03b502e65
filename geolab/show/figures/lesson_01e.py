"""Figures for the lesson on double measurements."""

from functools import cache

import numpy as np
from matplotlib.axes import Axes
from scipy import special

from geolab._base import Array
from geolab.show.theme import BLUE, GREY, INK, RED, subplots
from geolab.show.widgets import slider, widget

_PAIRS = np.array([2, 3, 4, 6, 10, 15, 25, 40, 60, 100, 200])
_NOISE = np.random.default_rng(2).normal(size=(3, 40))  # the first's, the second's, and shared


def pairs_about_their_means(first: Array, second: Array) -> None:
    """Both measurements of each line, in mm from their own mean."""
    ax = subplots(size=(7, 2.6))
    half, rows = 500 * (first - second), np.arange(len(first))
    ax.hlines(rows, -half, half, color=GREY, ls="-", lw=1)
    ax.plot(half, rows, ">", color=BLUE, ms=9, label="forward")
    ax.plot(-half, rows, "<", color=RED, mfc="none", ms=9, label="back")
    ax.set(yticks=rows, yticklabels=[f"{length:.0f} m" for length in first])
    ax.set(xlim=(-55, 75), ylim=(len(rows) - 0.5, -0.5), xlabel="from the mean of the pair, mm")
    ax.legend(loc="center right")


@cache
def _alarms(bias: float) -> Array:
    """The percentage of simulated jobs in which the 0.25 rule, and Student's test, find a bias."""
    rates = []
    for n in _PAIRS:
        d = _differences()[:n] + bias
        t = d.mean(axis=0) / d.std(axis=0, ddof=1) * np.sqrt(n)
        by_rule = abs(d.sum(axis=0)) > 0.25 * abs(d).sum(axis=0)
        rates.append([by_rule.mean(), np.mean(abs(t) > special.stdtrit(n - 1, 0.975))])
    return 100 * np.array(rates).T


@cache
def _differences() -> Array:
    return np.random.default_rng(1).normal(size=(_PAIRS[-1], 3000))


@widget(bias=slider(0, 1.5, value=0, step=0.1, label="true bias, in errors of a difference"))
def rule_against_test(ax: Axes, bias: float) -> None:
    """How often each criterion reports a systematic part, against the number of pairs."""
    by_rule, by_test = _alarms(bias)
    ax.plot(_PAIRS, by_rule, color=RED, ls="--", marker="s", ms=4, label="the 0.25 rule")
    ax.plot(_PAIRS, by_test, color=BLUE, ls="-", marker="o", ms=4, label="Student's test at 5 %")
    ticks = [2, 4, 10, 25, 60, 200]
    ax.set(xscale="log", xlim=(1.8, 220), xticks=ticks, xticklabels=map(str, ticks))
    ax.minorticks_off()
    ax.set(ylim=(0, 118), yticks=range(0, 101, 20))
    ax.set(xlabel="number of pairs", ylabel="bias reported, % of jobs")
    ax.set_title("a real bias: higher is better" if bias else "no bias: every alarm is false")
    ax.legend(loc="upper center", ncols=2)


@widget(
    first=slider(0, 40, value=0, step=2, unit="mm", label="bias of the first only"),
    both=slider(0, 40, value=0, step=2, unit="mm", label="bias of both"),
    shared=slider(0, 20, value=0, step=2, unit="mm", label="random error shared by a pair"),
    panels=2,
    size=(9, 3.8),
)
def blind_spot(seen: Axes, real: Axes, first: float, both: float, shared: float) -> None:
    """The differences of forty pairs, beside the true errors of their means."""
    errors = 10 * _NOISE[:2] + [[first], [0]] + both + shared * _NOISE[2]
    d, of_means = errors[0] - errors[1], errors.mean(axis=0)
    claimed, actual = d.std(ddof=1) / 2, np.sqrt(np.mean(of_means**2))
    for ax, values, style, colour in (seen, d, "o", BLUE), (real, of_means, "D", RED):
        ax.axhline(0, color=INK, ls="-", lw=0.8)
        ax.plot(range(1, 41), values, style, color=colour, ms=4)
        ax.set(xlim=(0, 41), ylim=(-65, 125), xlabel="line")
    seen.axhline(d.mean(), color=BLUE, ls="--", lw=1)
    seen.set(
        ylabel="difference d, mm", title=f"What you see: δ = {d.mean():z.1f} mm".replace("-", "−")
    )
    real.axhspan(-claimed, claimed, color=BLUE, alpha=0.2, lw=0, label="± the claimed error")
    real.set_ylabel("true error of the mean, mm")
    real.set_title(f"You claim {claimed:.1f} mm; the truth is {actual:.1f} mm")
    real.legend(loc="lower right")
