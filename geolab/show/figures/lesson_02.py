"""Figures for the lesson on matrices."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap

from geolab._base import Array
from geolab.show.theme import BLUE, GREY, INK, PALE, RED, look, subplots
from geolab.show.widgets import slider, widget

_HOUSE = np.array([[0, 10, 10, 4, 4, 0, 0], [0, 0, 4, 4, 12, 12, 0]])  # x north, y east


@widget(
    turn=slider(0, 180, value=0, step=15, unit="°", label="turn"),
    north=slider(0.5, 2, value=1.5, step=0.25, label="scale of x"),
    east=slider(0.5, 2, value=1, step=0.25, label="scale of y"),
    size=(7, 4.2),
)
def turn_and_stretch(ax: Axes, turn: float, north: float, east: float) -> None:
    """The outline of a building, turned and stretched in both orders."""
    c, s = np.cos(np.radians(turn)), np.sin(np.radians(turn))
    T, S = np.array([[c, -s], [s, c]]), np.diag([north, east])
    ax.fill(*_HOUSE[::-1], color=PALE, label="as drawn")
    ax.plot(*(T @ S @ _HOUSE)[::-1], color=BLUE, ls="-", label="TS: stretch, then turn")
    ax.plot(*(S @ T @ _HOUSE)[::-1], color=RED, ls="--", label="ST: turn, then stretch")
    ax.set(xlim=(-27, 27), ylim=(-27, 23), aspect="equal", xlabel="y, m", ylabel="x, m")
    ax.set_title("TS = ST" if np.allclose(T @ S, S @ T) else "TS ≠ ST")
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))


@widget(
    angle=slider(0, 90, value=90, step=5, unit="°", label="angle γ"),
    shift=slider(-10, 10, value=10, step=2, unit="mm", label="error of line 2"),
    size=(8, 3.4),
)
def crossing_lines(ax: Axes, angle: float, shift: float) -> None:
    """Two equations as two lines, and how far their crossing moves when one line is out."""
    c, s = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    along = np.outer([c, s], [-200, 200])
    moved = along + shift * np.array([[s], [-c]])
    ax.axhline(0, color=BLUE, ls="-", label="line 1")
    ax.plot(*along, color=GREY, ls=":", label="line 2, true")
    ax.plot(*moved, color=RED, ls="--", label="line 2, as measured")
    ax.plot(0, 0, "s", color=INK)
    if angle:
        ax.plot(shift / s, 0, "o", color=RED)
        outcome = f"the crossing moves by {abs(shift) / s:.0f} mm"
    else:
        outcome = "no solution" if shift else "every point of the line is a solution"
    ax.set(xlim=(-125, 125), ylim=(-40, 40), aspect="equal", xlabel="y, mm", ylabel="x, mm")
    ax.set_title(f"|det A| = sin γ = {s:.2f}: {outcome}")
    ax.legend(loc="upper left", frameon=True, edgecolor="white", framealpha=1)


def three_quadratic_forms() -> None:
    """XᵀAX over the plane, for a definite, a singular and an indefinite matrix."""
    radius, turn = np.meshgrid(np.linspace(0, 1, 10), np.linspace(0, 2 * np.pi, 73))
    along, across = np.meshgrid(np.linspace(-1, 1, 10), np.linspace(-1, 1, 37))
    x, y = radius * np.cos(turn), radius * np.sin(turn)
    forms = {
        "a bowl: x₁² + x₂²": (x, y, x**2 + y**2),
        "a gutter: x₂²": (along, across, across**2),
        "a saddle: x₂² − x₁²": (along, across, across**2 - along**2),
    }
    with look():
        axes = subplots(1, 3, size=(9, 3), subplot_kw={"projection": "3d"})
        for ax, (name, surface) in zip(axes, forms.items(), strict=True):
            ax.plot_wireframe(*surface, rstride=3, cstride=1, color=BLUE, lw=0.6)
            ax.plot([0], [0], [0], "o", color=RED, zorder=9)
            ax.set(xticks=[], yticks=[], zticks=[], zlim=(min(surface[2].min(), 0), 1), title=name)
            ax.set_xlabel("x₁", labelpad=-12)
            ax.set_ylabel("x₂", labelpad=-12)
            ax.view_init(20, 25)


def nonzero_entries(matrices: dict[str, Array]) -> None:
    """Where each matrix has entries other than zero, and how many."""
    axes = subplots(1, len(matrices), size=(8, 2.9))
    for ax, (name, values) in zip(axes, matrices.items(), strict=True):
        filled = np.abs(values) > 1e-12
        ax.imshow(filled, cmap=ListedColormap(["#f2f2f2", BLUE]), vmin=0, vmax=1)
        ax.set_title(f"{name}: {filled.sum()} numbers")
        ax.set_axis_off()
