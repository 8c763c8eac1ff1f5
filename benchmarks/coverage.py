"""How often the 90% band holds the true PD, on histories simulated from known parameters.

Daily log returns of assets are independent draws from a model's own law. The true model for a
kurtosis setting is the one that the setting would give from infinitely many such days, and
equity is priced with it. So only sampling error is measured, never a wrong model.
"""

from collections.abc import Callable, Iterator
from itertools import product

import numpy as np

from analysis.scoring.scores import score
from data.issuers.history import History
from data.issuers.issuer import Issuer
from data.settings import Settings
from engine import MODELS, Conventions, Firm
from engine.conventions import Kurtosis

from .timing import Result

_HISTORIES = 400
_ROWS = 252
_VOLATILITY = 0.2
_DAILY_EXCESS_KURTOSIS = 6.0
_DEBT = 60.0  # against assets of 100 on the last day
_CASES: tuple[tuple[Kurtosis, float], ...] = tuple(product(("paper", "scaled"), (1.0, 5.0)))
_ONE_YEAR_KURTOSIS = {"paper": _DAILY_EXCESS_KURTOSIS + 3, "scaled": _DAILY_EXCESS_KURTOSIS / 252}

_random = np.random.default_rng(90)
_size = (_HISTORIES, _ROWS - 1)
# One day's shock, from the parameters of one day's law.
_DRAWS: dict[str, Callable[..., np.ndarray]] = {
    "merton": lambda sigma: _random.normal(0, sigma, _size),
    "neggamma": lambda lam, rho: -_random.gamma(rho, 1 / lam, _size),
    "negig": lambda lam, mu: -_random.wald(mu, lam, _size),
    "symvg": lambda sigma, nu: _random.normal(0, sigma * _random.gamma(1 / nu, nu, _size) ** 0.5),
}


def measure() -> Iterator[Result]:
    for key, model_type in MODELS.items():
        daily = model_type.from_moments(_VOLATILITY**2 / 252, _DAILY_EXCESS_KURTOSIS)
        shocks = _DRAWS[key](*daily.values) - daily.mean
        paths = np.cumsum(np.column_stack((np.zeros(_HISTORIES), shocks)), axis=1)
        assets = 100 * np.exp(paths - paths[:, -1:])
        shares = [
            f"{kurtosis} {horizon:g}y {_covered(key, assets, kurtosis, horizon):.0%}"
            for kurtosis, horizon in _CASES
        ]
        yield Result(f"Coverage of the 90% band, {model_type.label}", ", ".join(shares))


def _covered(key: str, assets: np.ndarray, kurtosis: Kurtosis, horizon: float) -> float:
    """The share of histories whose band holds the true PD.

    A history with no fit or no band counts as a miss.
    """
    truth = MODELS[key].from_moments(_VOLATILITY**2, _ONE_YEAR_KURTOSIS[kurtosis])
    remaining = horizon + Conventions().extra_maturity(_ROWS)
    dates = np.busday_offset(np.datetime64("2024-01-02"), np.arange(_ROWS))
    issuers = [
        Issuer(str(number), History(dates, caps), debt=_DEBT)
        for number, caps in enumerate(Firm(truth, assets, _DEBT).equity_value(remaining))
    ]
    scores = score(issuers, Settings(models=(key,), kurtosis=kurtosis), [horizon], band=True)
    true_pd = Firm(truth, 100.0, _DEBT).default_probability(horizon)
    return float(((scores["pd_low"] <= true_pd) & (true_pd <= scores["pd_high"])).mean())
