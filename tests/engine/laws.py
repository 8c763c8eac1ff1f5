"""The paper's densities, integrated by mpmath: an oracle that shares no code with the engine."""

import mpmath as mp

from engine import Merton, NegGamma, NegIG, SymVG


def _normal(sigma, t):
    return lambda x: mp.npdf(x, 0, sigma * mp.sqrt(t))


def _negative_gamma(lam, rho, t):
    def density(x):
        if x >= 0:
            return mp.mpf(0)
        return lam * (-lam * x) ** (rho * t - 1) * mp.exp(lam * x) / mp.gamma(rho * t)

    return density


def _negative_inverse_gaussian(lam, mu, t):
    def density(x):
        if x >= 0:
            return mp.mpf(0)
        kernel = mp.exp(-lam * (-x - mu * t) ** 2 / (2 * mu**2 * -x))
        return mp.sqrt(lam * t**2 / (2 * mp.pi)) * kernel / (-x) ** 1.5

    return density


def _variance_gamma(sigma, nu, t):
    shape, decay = t / nu, mp.sqrt(2 / nu) / sigma
    constant = 2 / (mp.sqrt(2 * mp.pi) * sigma * mp.gamma(shape) * nu**shape)
    order = shape - 0.5
    return lambda x: (
        constant * (abs(x) / (decay * sigma**2)) ** order * mp.besselk(order, decay * abs(x))
    )


DENSITIES = {
    Merton: _normal,
    NegGamma: _negative_gamma,
    NegIG: _negative_inverse_gaussian,
    SymVG: _variance_gamma,
}


def expectation(model, horizon, payoff, low=-mp.inf, high=mp.inf):
    """E[payoff(X_t); low < X_t < high]."""
    density = DENSITIES[type(model)](*map(mp.mpf, model.values), mp.mpf(horizon))
    anchor = high if high != mp.inf else low if low != -mp.inf else 0
    near = [anchor + sign * gap for sign in (-1, 1) for gap in (0.03, 0.3, 1.5, 6)]
    points = sorted({low, high, *(x for x in (0, *near) if low < x < high)})
    # mpmath stops on an absolute error, so a far tail is scaled up to order one first.
    scale = max(density(mp.mpf(x)) for x in points if mp.isfinite(x) and x != 0) or 1
    return float(scale * mp.quad(lambda x: payoff(x) * density(x) / scale, points))


def mixture_tail(distance, sigma, nu, horizon, tilted):
    """P(X_t < −k) of SymVG by adaptive quadrature over the log of the clock."""
    k, sigma, nu, t = map(mp.mpf, (distance, sigma, nu, horizon))
    shape, scale = t / nu, nu / (1 - sigma**2 * nu / 2) if tilted else nu

    def integrand(u):
        g = mp.exp(u)
        score = (k + sigma**2 * g * tilted) / (sigma * mp.sqrt(g))
        weight = mp.exp(shape * mp.log(g / scale) - g / scale - mp.loggamma(shape))
        return weight * mp.ncdf(-mp.sign(k) * max(min(score, 1e3), -1e3))

    centre, width = mp.log(shape * scale), 1 / mp.sqrt(max(shape, 1))
    points = {*mp.linspace(-60, 12, 37), *(centre + width * n for n in range(-8, 9))}
    with mp.workdps(25):
        far = mp.quad(integrand, sorted(points))
    return float(far if k > 0 else 1 - far)
