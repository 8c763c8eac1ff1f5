"""What a portfolio can lose to defaults, under one Gaussian factor.

Given the factor, defaults are independent, so the loss distribution is a convolution. It is made
on a lattice that stops a little past the value at risk. The mean of the rest follows from the
expected loss, which is known. A portfolio of a few names has fewer outcomes than a lattice has
points, so its outcomes are counted one by one.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from .conditional_pds import Array, ConditionalPds, Indexes
from .lattice import Lattice

HIGHEST_CORRELATION, HIGHEST_CONFIDENCE = 0.99, 0.99999
# A lumpy book needs a fine lattice to tell its outcomes apart. In a large one they blur.
_FINE, _COARSE = 16_384, 4_096  # points on the lattice
_FEW_NAMES, _MANY_NAMES = 14, 300
_ROUNDING = 1e-9  # a probability this close to the confidence reaches it
_USUAL_CONFIDENCE = 0.99  # the search for a lattice starts near its VaR
_OVERLAP = 0.9  # a finer lattice rounds differently, and must still reach the VaR


def basel_correlation(pd: ArrayLike) -> Array:
    """Basel's asset correlation for corporates: from 0.24 for the safest down to 0.12."""
    weight = np.expm1(-50 * np.asarray(pd, dtype=float)) / np.expm1(-50)
    return 0.12 * weight + 0.24 * (1 - weight)


class Tail(NamedTuple):
    """The value at risk and the expected shortfall at one confidence.

    `var` is not net of the expected loss. The names' `contributions` sum to `es`.
    """

    var: float
    es: float
    contributions: Array


class LossModel:
    """The distribution of a portfolio's loss. `losses` are each name's exposure times its LGD."""

    def __init__(self, losses: ArrayLike, pds: ArrayLike, correlations: ArrayLike) -> None:
        losses, pds, correlations = np.broadcast_arrays(losses, pds, correlations)
        if not (np.isfinite(losses) & (losses >= 0) & (pds >= 0) & (pds <= 1)).all():
            raise ValueError("losses must not be negative, and PDs must lie from 0 to 1")
        if not ((correlations >= 0) & (correlations <= HIGHEST_CORRELATION)).all():
            raise ValueError(f"a correlation must lie from 0 to {HIGHEST_CORRELATION}")
        self._at_risk = (losses > 0) & (pds > 0)
        self._losses = losses[self._at_risk].astype(float)
        self._conditional = ConditionalPds(pds[self._at_risk], correlations[self._at_risk])

    def tail(self, confidence: float) -> Tail:
        """Returns the VaR, the least loss whose probability reaches `confidence`, and the ES."""
        if not 0 < confidence <= HIGHEST_CONFIDENCE:
            raise ValueError(f"a confidence must lie above 0 and up to {HIGHEST_CONFIDENCE}")
        chance_of_no_loss, mean_pds = self._no_loss_and_mean_pds
        if chance_of_no_loss >= confidence - _ROUNDING:
            var, in_tail = 0.0, self._losses * mean_pds
        elif len(self._losses) <= _FEW_NAMES:
            var, in_tail = self._by_counting(confidence)
        else:
            var, in_tail = self._on_a_lattice(confidence)
        parts = np.maximum(in_tail, 0) / (1 - confidence)
        whole = self._losses.sum()
        # Rounding to the lattice must not put the VaR over the ES, or either over the whole loss.
        var = min(var, whole)
        es = np.clip(parts.sum(), var, whole)
        contributions = np.zeros(len(self._at_risk))
        contributions[self._at_risk] = parts * es / (parts.sum() or 1)
        # The further digits are the transform's noise.
        return Tail(float(f"{var:.10g}"), float(f"{es:.10g}"), contributions)

    def exceedance(self, top: float) -> tuple[Array, Array]:
        """Returns losses from 0 to `top`, and the chance of losing more than each."""
        lattice = Lattice(self._losses, self._conditional, top, _COARSE // 4)
        amounts = np.arange(lattice.points, dtype=float) * lattice.unit
        return amounts, np.clip(1 - lattice.cumulative, 0, 1)

    @cached_property
    def _no_loss_and_mean_pds(self) -> tuple[float, Array]:
        """The chance that no name defaults, and each name's PD averaged over the factor."""
        factors, weights = self._conditional.factors, self._conditional.weights
        all_survive = np.ones(len(factors))  # the chance of that, at each value of the factor
        mean_pds = np.zeros(len(self._losses))
        for names, pds in self._conditional.blocks(factors):  # a row a factor, a column a name
            all_survive *= (1 - pds).prod(axis=1)
            mean_pds[names] = weights @ pds
        return float(weights @ all_survive), mean_pds

    def _by_counting(self, confidence: float) -> tuple[float, Array]:
        """Returns the VaR, and each name's expected loss in the tail, from every outcome."""
        defaults, chances = self._outcomes()
        totals = defaults @ self._losses
        order = np.argsort(totals)
        is_reached = chances[order].cumsum() >= confidence - _ROUNDING
        var = totals[order[np.argmax(is_reached)]]
        # The confidence splits the outcomes that lose exactly the VaR.
        is_at_var = np.isclose(totals, var, rtol=1e-12, atol=0)
        is_beyond = (totals > var) & ~is_at_var
        share = max(1 - confidence - chances @ is_beyond, 0) / (chances @ is_at_var)
        chances_in_tail = chances * np.where(is_at_var, share, is_beyond)
        return var, self._losses * (chances_in_tail @ defaults)

    def _outcomes(self) -> tuple[Indexes, Array]:
        """Returns every set of defaults, as a row with 1 for a name in default, and its chance."""
        chances = self._conditional.weights[:, None]
        for of_one_name in self._conditional.given(self._conditional.factors).T:
            pds = of_one_name[:, None]
            chances = np.hstack([chances * (1 - pds), chances * pds])
        # Each name has doubled the outcomes, so an outcome's binary digits say who defaults in it.
        numbers = np.arange(chances.shape[1])[:, None]
        defaults = (numbers >> np.arange(len(self._losses))) & 1
        return defaults, chances.sum(axis=0)

    def _on_a_lattice(self, confidence: float) -> tuple[float, Array]:
        """Returns the VaR, and each name's expected loss in the tail, from a lattice fine there.

        Every confidence starts on the same lattice, and moves only to coarser or only to finer
        ones. What one lattice says of the VaR binds the next, so that a higher confidence never
        has a lower VaR.
        """
        points = _FINE if len(self._losses) < _MANY_NAMES else _COARSE
        bad_factor = ndtri(np.array([_USUAL_CONFIDENCE]))
        large_pool_var = self._conditional.given(bad_factor)[0] @ self._losses
        first_guess = large_pool_var + self._losses.max()
        rung = round(3 * np.log10(first_guess / points))  # the inverse of `_round_unit`
        least, most = 0.0, np.inf  # what the lattices tried so far say of the VaR
        while True:
            top, finer_top = points * _round_unit(rung), points * _round_unit(rung - 1)
            lattice = Lattice(self._losses, self._conditional, top, points)
            point = int(np.argmax(np.append(lattice.cumulative, 1) >= confidence - _ROUNDING))
            var = point * lattice.unit
            has_gone_finer, has_gone_coarser = most < np.inf, least != 0
            is_past_the_end = point == lattice.points
            finer_would_help = var < _OVERLAP * finer_top and not lattice.is_exact
            if is_past_the_end and not has_gone_finer:
                rung, least = rung + 1, var - lattice.unit
            elif finer_would_help and not has_gone_coarser:
                rung, most = rung - 1, _OVERLAP * finer_top
            else:
                in_tail = lattice.losses_in_tail(min(point, lattice.points - 1), confidence)
                return min(max(var, least), most), in_tail


def _round_unit(rung: int) -> float:
    """Returns 1, 2, 5, 10… for rung 0, 1, 2, 3…, so that round losses lie on the lattice."""
    return (1, 2, 5)[rung % 3] * 10.0 ** (rung // 3)
