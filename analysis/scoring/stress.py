"""What a fitted firm becomes under shocks. Nothing here refits."""

from dataclasses import replace

import numpy as np

from data.scenario import DebtUse, Scenario
from engine import Firm
from engine.models.base import Failure, Floats

NO_STRESSED_FIRM = Failure(
    "stress_out_of_range",
    "The shocks leave no assets, or take volatility and kurtosis past what this model admits. "
    "Use smaller shocks or another model.",
)


def shock_equity(firm: Firm, market_cap: Floats, maturity: Floats, shock: Floats) -> Firm:
    """The firm with its assets implied again from the shocked market cap, and the same model."""
    return firm.with_equity(market_cap * (1 + shock), maturity)


def shock_debt(firm: Firm, shock: Floats, use: DebtUse) -> Firm:
    """The firm with more debt. Its assets rise by as much, unless the money is paid out."""
    raised = firm.debt * shock
    bought = raised if use == "buys-assets" else np.zeros_like(raised)
    return replace(firm, asset_value=firm.asset_value + bought, debt=firm.debt + raised)


def stressed(
    firm: Firm, market_cap: Floats, maturity: Floats, scenario: Scenario
) -> tuple[Firm, Floats]:
    """The firms that exist under the scenario, and a mask of which those are.

    The market cap is shocked first. The other shocks then act with assets held.
    """
    if scenario.equity_shock:
        firm = shock_equity(firm, market_cap, maturity, scenario.equity_shock)
    variance = firm.model.variance * (1 + scenario.volatility_shock) ** 2
    kurtosis = firm.model.excess_kurtosis * (1 + scenario.kurtosis_shock)
    exists = firm.model.admits(variance, kurtosis)
    if scenario.debt_use == "buys-assets":
        exists = exists & (firm.asset_value + firm.debt * scenario.debt_shock > 0)

    model = type(firm.model).from_moments(variance[exists], np.asarray(kurtosis)[exists])
    firm = firm.select(exists)
    firm = replace(firm, model=model, rate=firm.rate + scenario.rate_shock)
    return shock_debt(firm, scenario.debt_shock, scenario.debt_use), exists
