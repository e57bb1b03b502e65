"""The matrices of a worked levelling example, and of a random problem, built without geolab."""

import numpy as np


def equations(inputs):
    """A, L and the weights p."""
    heights = inputs["fixed_m"] | dict(zip(inputs["unknown"], inputs["X0_m"], strict=True))
    lines = inputs["lines"]
    A = [[(h["to"] == name) - (h["from"] == name) for name in inputs["unknown"]] for h in lines]
    L = [heights[h["to"]] - heights[h["from"]] - h["h_m"] for h in lines]
    return np.array(A, float), np.array(L), np.array([inputs["C_km"] / h["D_km"] for h in lines])


def correlated(seed, n=12, t=4):
    """A, L and a full weight matrix P."""
    rng = np.random.default_rng(seed)
    root = rng.normal(size=(n, 2 * n))
    return rng.normal(size=(n, t)), rng.normal(size=n), root @ root.T / n
