"""The paper's printed figures beside ours."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis.scoring.assessment import assess
from analysis.scoring.scores import fits_at, score
from data.issuers.issuer import Issuer
from data.reference import paper_tables as paper
from data.settings import Settings
from engine import Firm, Merton, Model, NegGamma, SymVG

AGREEMENT = 0.00015  # the print is rounded to 0.01 points
_COLUMNS = ["table", "issuer", "model", "horizon", "printed"]
_PAPER = Settings(models=("neggamma", "negig", "merton"), as_of=paper.AS_OF)
_SETTINGS = {
    "Risk-neutral": _PAPER,
    "Real-world": replace(_PAPER, measure="real-world"),
    "SymVG": replace(_PAPER, models=("symvg",), maturity_clock="fixed"),
}
TABLES = tuple(_SETTINGS)


def paper_issuers(issuers: Sequence[Issuer]) -> list[Issuer]:
    """The paper's issuers that a book holds, with any edit by the analyst left out."""
    found = {}
    for issuer in issuers:
        name = issuer.name.removesuffix(" Equity")
        if name in paper.DEBTS and issuer.history and issuer.history.last_date >= paper.AS_OF:
            # The workbook has the debt unrounded, which is better unless it has been changed.
            is_unchanged = abs((issuer.debt or 0) - paper.DEBTS[name]) < 1
            debt = issuer.debt if is_unchanged else paper.DEBTS[name]
            found[name] = Issuer(name, issuer.history, debt=debt)
    return [found[name] for name in paper.DEBTS if name in found]


def compare_pds(issuers: Sequence[Issuer]) -> pd.DataFrame:
    """Returns a row for each PD that the paper prints, with two of ours beside it.

    `from_parameters` is worked out from the paper's printed parameters, and `calibrated` from our
    own fit to `issuers`. Each is NaN where it cannot be had.
    """
    rows = [
        (table, name, model, float(years), percent / 100)
        for table, printed in (
            ("Risk-neutral", paper.RISK_NEUTRAL),
            ("Real-world", paper.REAL_WORLD),
        )
        for name, percents in printed.items()
        for (model, years), percent in zip(paper.PD_COLUMNS, percents, strict=True)
    ]
    rows += [("SymVG", name, "symvg", 1.0, row[-1] / 100) for name, row in paper.SYMVG.items()]

    from_parameters = {key: firm.default_probability(1) for key, firm in _printed_firms().items()}
    calibrated = {
        (table, row.issuer, row.model, row.horizon): row.pd
        for table, settings in _SETTINGS.items()
        for row in score(issuers, settings, [1] if table == "SymVG" else [1, 5]).itertuples()
    }
    return pd.DataFrame(rows, columns=_COLUMNS).assign(
        from_parameters=[from_parameters.get(row[:4], np.nan) for row in rows],
        calibrated=[calibrated.get(row[:4], np.nan) for row in rows],
    )


def _printed_firms() -> dict[tuple[str, str, str, float], Firm]:
    """Builds firms from the paper's printed parameters, by table, issuer, model and horizon."""
    firms = {}
    for name, (_, jump_assets, decay, shape, assets, volatility) in paper.CALIBRATION.items():
        debt = paper.DEBTS[name]
        firms["Risk-neutral", name, "neggamma", 1.0] = Firm(
            NegGamma(decay, shape), jump_assets, debt
        )
        firms["Risk-neutral", name, "merton", 1.0] = Firm(Merton(volatility / 100), assets, debt)
    for name, (sigma, nu, assets, _) in paper.SYMVG.items():
        firms["SymVG", name, "symvg", 1.0] = Firm(SymVG(sigma, nu), assets, paper.DEBTS[name])
    return firms


def compare_parameters(issuers: Sequence[Issuer]) -> pd.DataFrame:
    """Returns a row for each parameter and asset value that the paper prints.

    `calibrated` is our own figure, or NaN if the issuer is not given or has no fit.
    """
    snapshots = {issuer.name: assess(issuer, _PAPER).snapshot for issuer in issuers}
    rows = []
    for name, (_, jump_assets, decay, shape, assets, volatility) in paper.CALIBRATION.items():
        printed: dict[type[Model], tuple[float, ...]] = {
            NegGamma: (decay, shape, jump_assets),
            Merton: (volatility / 100, assets),
        }
        if name in paper.SYMVG:
            printed[SymVG] = paper.SYMVG[name][:3]
        for model_type, values in printed.items():
            ours = [np.nan] * len(values)
            if snapshot := snapshots.get(name):
                settings = _SETTINGS["SymVG" if model_type is SymVG else "Risk-neutral"]
                fit = fits_at(snapshot, settings, 1.0)[model_type.key]
                if fit.converged:
                    ours = [*fit.parameter_values, fit.asset_values[-1]]
            figures = [*(each.symbol for each in model_type.parameters()), "Assets"]
            rows += [
                (name, model_type.key, *each) for each in zip(figures, values, ours, strict=True)
            ]
    return pd.DataFrame(rows, columns=["issuer", "model", "figure", "printed", "calibrated"])
