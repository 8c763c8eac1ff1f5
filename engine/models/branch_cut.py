"""The tails of `gamma_mixture` by a quicker way, which holds for the commonest arguments.

E[e^(zX)] is (1 − s²z²)^−a. For a < 1, its inversion can be laid along the cut from z = 1/s. With
x = |k|/s, the tail is then

    sin(πa)/π · ∫ e^(−x(1 + w)) · (w(2 + w))^−a / (1 + w) dw,    from w = 0 to ∞.

This needs no error function, and one set of nodes serves every point, to a relative 1e-10.
"""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# A trapezoid rule in t, where ln w = t − 3 − e^−t tames the singularity at w = 0.
_STEP = 0.36
_T = np.arange(-6.2, 11, _STEP)
_LOG_W = _T - 3 - np.exp(-_T)
_Z = 1 + np.exp(_LOG_W)
_LOG_BASE = _LOG_W + np.log1p(_Z)
_WEIGHT = _STEP * (1 + np.exp(-_T)) * np.exp(_LOG_W)
_Z_AND_ONE = np.array([_Z, np.ones_like(_Z)])


def holds(k: Array, a: Array, s: Array) -> NDArray[np.bool_]:
    """Whether the nodes span the integrand, and keep clear of the tilt's pole."""
    x = np.abs(k) / s
    return (a < 0.95) & (x > 0.01) & (x < 20) & (np.copysign(s, k) > -0.95)


def tails(k: Array, a: Array, s: Array) -> tuple[Array, Array]:
    """The plain and the tilted tail at distance `k`, for shape `a` and scale `s`."""
    # In each einsum, p is a point and n a node.
    # A matrix product's rounding could depend on the other points, so it serves only for one sum.
    terms = np.einsum("p,n->pn", np.abs(k) / s, -_Z)
    work = np.einsum("p,n->pn", a, _LOG_BASE)
    terms -= work
    np.exp(terms.clip(-200, 700, out=terms), out=terms)  # an underflow is slow
    plain = np.einsum("pn,n->p", terms, _WEIGHT / _Z)
    terms /= np.matmul(np.column_stack((np.ones_like(s), np.copysign(s, k))), _Z_AND_ONE, out=work)
    tilted = np.einsum("pn,n->p", terms, _WEIGHT)
    factor = np.sin(np.pi * a) / np.pi
    return factor * plain, factor * np.exp(a * np.log1p(-s * s) - k) * tilted
