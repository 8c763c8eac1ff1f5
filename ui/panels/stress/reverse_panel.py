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
    target, words = _target()
    answers = {
        key: (case.fall_to_reach(target), case.debt_to_reach(target)) for key, case in cases.items()
    }
    issuer, debt, use = snapshot.issuer, snapshot.debt.amount, DEBT_USES[cases[lead].debt_use]

    def fall(shock: float | None) -> str:
        if not shock:
            return "Already there" if shock == 0 else f"Not even by {-DEEPEST_FALL:.2%}"
        left = snapshot.market_cap * (1 + shock)
        return f"{formats.share(-shock)}, to {formats.money(left, issuer)}"

    def borrowing(shock: float | None) -> str:
        if not shock:
            return "Already there" if shock == 0 else f"Not even {MOST_NEW_DEBT:g} times the debt"
        return f"{formats.money(debt * shock, issuer)} ({formats.share(shock)})"

    subject = f"Under {formats.model_label(lead)}, the {formats.tenor(horizon)} PD"
    equity_shock, debt_shock = answers[lead]
    ways = [f"if the market cap falls by {fall(equity_shock)}"] if equity_shock else []
    ways += (
        [f"if the debt grows by {borrowing(debt_shock)} and the money {use}"] if debt_shock else []
    )
    if ways:
        page.answer(f"{subject} reaches {words} {', or '.join(ways)}.")
    else:
        page.answer(
            f"{subject} {'has already reached' if equity_shock == 0 else 'does not reach'} {words}."
        )

    rows = [(formats.model_label(key), fall(e), borrowing(d)) for key, (e, d) in answers.items()]
    table = pd.DataFrame(rows, columns=["Model", "Fall in market cap", f"New debt that {use}"])
    tables.show(table, f"{issuer.name} reverse stress")


def _target() -> tuple[float, str]:
    percent = state.view().get(_PERCENT)
    percent = percent if isinstance(percent, float) and 0 < percent < 100 else 5.0
    widgets.number(
        "PD to reach (%)",
        key=_PERCENT,
        current=percent,
        save=lambda typed: state.remember(_PERCENT, typed),
        limits=(0.001, 99),
        required=True,
        width=140,
    )
    return percent / 100, f"{percent:g}%"
