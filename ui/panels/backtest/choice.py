"""Whose backtest the page shows. The sidebar asks too, so this loads nothing heavy."""

from ui import state

KEY, OWN, OURS = "backtest of", "This book", "Our study"


def has_outcomes() -> bool:
    return any(issuer.default_date for issuer in state.book().issuers)


def is_our_study() -> bool:
    return not has_outcomes() or state.view().get(KEY) == OURS
