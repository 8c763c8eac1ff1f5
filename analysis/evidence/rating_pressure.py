"""Rating pressure: how many notches worse the market sees an issuer than its agency does.

It ranks issuers by how likely a downgrade is. It is not a probability, since agencies and years
differ too much in how often they downgrade.
"""

import numpy as np
from numpy.typing import ArrayLike

from .estimate import Array

# Two limits, so that the flag does not flicker.
ENTER_AT, LEAVE_UNDER = 2.5, 1.5
# The implied rating seldom gets above AA-, so better ratings would always look under pressure.
BEST_NOTCH = 4
NOTCHES_PER_LOG_FALL = 3
LOG_RETURN_LIMITS = (-1.5, 1.0)


def market_notch(implied_band: ArrayLike) -> Array:
    """The implied rating as a notch. Band 0 is AA, at notch 3, and each band has three notches."""
    return 3 + 3 * np.asarray(implied_band, dtype=float)


def rating_pressure(
    implied_band: ArrayLike, agency_notch: ArrayLike, share_return: ArrayLike
) -> Array:
    """Returns the pressure in notches. The higher it is, the likelier a downgrade.

    It is how far the implied rating is worse than the agency's, plus notches for a fall in the
    share price or less for a rise.

    `share_return` is the log return of the last year. The result is NaN if any argument is.
    """
    notches_apart = market_notch(implied_band) - np.maximum(agency_notch, BEST_NOTCH)
    fall = -np.clip(np.asarray(share_return, dtype=float), *LOG_RETURN_LIMITS)
    return notches_apart + NOTCHES_PER_LOG_FALL * fall
