"""The reverse question: how large a shock takes the PD to a chosen level?"""

from collections.abc import Mapping

import pandas as pd

from analysis.what_if import DEEPEST_FALL, MOST_NEW_DEBT, WhatIf
from analysis.wording import formats
from data.issuers.snapshot import Snapshot
from data.scenario import DEBT_USES
from ui import page, state, tables, widgets

_PERCENT = "target percent"


def show(snapshot: Snapshot, cases: Mapping[str, WhatIf], lead: str, horizon: float) -> None:
    percent = _ask_for_target()
    falls = {key: case.fall_to_reach(percent / 100) for key, case in cases.items()}
    new_debts = {key: case.debt_to_reach(percent / 100) for key, case in cases.items()}
    use = DEBT_USES[cases[lead].debt_use]

    ways = []
    if falls[lead]:
        ways.append(f"if the market cap falls by {_fall(falls[lead], snapshot)}")
    if new_debts[lead]:
        ways.append(
            f"if the debt grows by {_borrowing(new_debts[lead], snapshot)} and the money {use}"
        )
    subject = f"Under {formats.model_label(lead)}, the {formats.tenor(horizon)} PD"
    if ways:
        page.answer(f"{subject} reaches {percent:g}% {', or '.join(ways)}.")
    elif falls[lead] == 0:
        page.answer(f"{subject} has already reached {percent:g}%.")
    else:
        page.answer(f"{subject} does not reach {percent:g}%.")

    table = pd.DataFrame(
        {
            "Model": formats.model_label(key),
            "Fall in market cap": _fall(falls[key], snapshot),
            f"New debt that {use}": _borrowing(new_debts[key], snapshot),
        }
        for key in cases
    )
    tables.show(table, f"{snapshot.issuer.name} reverse stress")


def _fall(shock: float | None, snapshot: Snapshot) -> str:
    """Describe the fall in market cap that reaches the target. None means that no fall does."""
    if shock is None:
        return f"Not even by {-DEEPEST_FALL:.2%}"
    if shock == 0:
        return "Already there"
    left = snapshot.market_cap * (1 + shock)
    return f"{formats.share(-shock)}, to {formats.money(left, snapshot.issuer)}"


def _borrowing(shock: float | None, snapshot: Snapshot) -> str:
    """Describe the new debt that reaches the target. None means that no amount does."""
    if shock is None:
        return f"Not even {MOST_NEW_DEBT:g} times the debt"
    if shock == 0:
        return "Already there"
    amount = formats.money(snapshot.debt.amount * shock, snapshot.issuer)
    return f"{amount} ({formats.share(shock)})"


def _ask_for_target() -> float:
    """Return the PD to reach, in percent."""
    percent = state.view().get(_PERCENT)
    if not (isinstance(percent, float) and 0 < percent < 100):
        percent = 5.0
    widgets.number(
        "PD to reach (%)",
        key=_PERCENT,
        current=percent,
        save=lambda typed: state.remember(_PERCENT, typed),
        limits=(0.001, 99),
        required=True,
        width=140,
    )
    return percent
