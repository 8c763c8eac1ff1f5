"""Tail probabilities of a symmetric variance gamma law, as a gamma mixture of normals.

With y ~ Gamma(a, 1), X given y is normal with mean 0 and variance 2s²y. The tail beyond k has
an integrand close to y^a·exp(−y − k²/(4s²y)), which dies doubly exponentially at both ends of
ln y. The trapezoid rule converges geometrically on such integrands. Each point gets its own
bounds and step, so accuracy holds for any k and a, and does not depend on the other points.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import betainc, erfc, gammaln

from . import branch_cut
from .base import Floats, Probabilities

Array = NDArray[np.float64]

_LOG_DROP = 21.0  # the integrand is cut where it has fallen to e^-21 of its peak
_WIDEST_STEP = 0.46  # in ln y; the strip of analyticity limits it
_STEP_IN_WIDTHS = 0.95  # for a narrow peak, the step as a share of its width
_POINTS_PER_BLOCK = 1200  # keeps the work arrays in the processor's cache


def far_tail(distance: Floats, shape: Floats, scale: Floats) -> Probabilities:
    """P(X < −k) for k ≥ 0 and P(X > −k) for k < 0, where a is `shape` and s is `scale`."""
    arrays = np.broadcast_arrays(distance, shape, scale)
    result_shape, (k, a, s) = arrays[0].shape, (x.ravel() for x in arrays)
    at_zero = np.abs(k) < 1e-100
    k = np.where(at_zero, 1.0, k)

    plain, tilted = np.empty_like(k), np.empty_like(k)
    is_quick = branch_cut.holds(k, a, s)
    for method, chosen in ((branch_cut.tails, is_quick), (_trapezoid, ~is_quick)):
        points = np.flatnonzero(chosen)
        for first in range(0, points.size, _POINTS_PER_BLOCK):
            block = points[first : first + _POINTS_PER_BLOCK]
            plain[block], tilted[block] = method(k[block], a[block], s[block])

    if at_zero.any():
        # X is a difference of two gamma variables, so its sign has a beta law.
        plain[at_zero] = 0.5
        tilted[at_zero] = betainc(a[at_zero], a[at_zero], (1 - s[at_zero]) / 2)
    return Probabilities(*(np.minimum(tail, 1.0).reshape(result_shape) for tail in (plain, tilted)))


def _bounds(k: Array, a: Array, s: Array) -> tuple[Array, Array, Array]:
    """The range of u = ln(y/a) that holds the integrand, and the widest step that resolves it."""
    barrier = (k / (2 * s)) ** 2
    curvature = np.sqrt(a * a + 4 * barrier)
    peak = (a + curvature) / 2
    inner = barrier / peak

    # At d from the peak the log integrand has dropped by peak·ψ(d) + inner·ψ(−d), with
    # ψ(d) = e^d − 1 − d. These invert lower bounds of that drop, so they err on the wide side.
    right = np.arccosh(1 + _LOG_DROP / curvature)
    room = _LOG_DROP / peak
    left = np.minimum(
        np.arccosh(1 + _LOG_DROP / (2 * inner)), (room + np.sqrt(room * (room + 8))) / 2
    )
    centre = np.log(peak / a)

    # The tilt moves weight to large y, which the upper tail (k < 0) must reach.
    tilted_end = np.log((a + np.sqrt(2 * a * _LOG_DROP) + _LOG_DROP) / (a * (1 - s * s)))
    high = np.where(k < 0, np.maximum(centre + right, tilted_end), centre + right)
    step = 1 / np.sqrt(_WIDEST_STEP**-2 + curvature * _STEP_IN_WIDTHS**-2)
    # That tail can be close to one and is then subtracted from one, so it gets finer steps.
    return centre - left, high, np.where(k < 0, 0.8 * step, step)


def _trapezoid(k: Array, a: Array, s: Array) -> tuple[Array, Array]:
    """The plain and the tilted tail of each point, by the trapezoid rule.

    The nodes of all points lie end to end in one array, since their numbers differ.
    """
    low, high, widest_step = _bounds(k, a, s)
    counts = np.ceil((high - low) / widest_step).astype(int) + 1
    step, firsts = (high - low) / (counts - 1), counts.cumsum() - counts

    def at_nodes(values: NDArray[Any]) -> Array:
        return values.repeat(counts)

    u = at_nodes(low) + at_nodes(step) * (np.arange(counts.sum()) - at_nodes(firsts))
    ratio = np.exp(u)  # y/a
    log_weight = at_nodes(a) * (u + 1 - ratio)
    root = np.sqrt(ratio)

    # erfc's argument is the normal score over √2; the tilt shifts it by half the deviation.
    half_deviation = s * np.sqrt(a)
    score = at_nodes(np.abs(k) / (2 * half_deviation)) / root
    shift = at_nodes(np.copysign(half_deviation, k)) * root
    log_tilt = shift * shift + at_nodes(a * np.log1p(-s * s))

    factor = 0.5 * step * np.exp(_log_peak_density(a))
    plain = np.add.reduceat(np.exp(log_weight) * erfc(score), firsts)
    tilted = np.add.reduceat(np.exp(log_weight + log_tilt) * erfc(score + shift), firsts)
    return factor * plain, factor * tilted


def _log_peak_density(a: Array) -> Array:
    """ln(a^a·e^−a/Γ(a)). Stirling's series takes over where the three terms would cancel."""
    stirling = 0.5 * np.log(a / (2 * np.pi)) - 1 / (12 * a)
    return np.where(a > 1e3, stirling, a * np.log(a) - a - gammaln(a))
