"""One issuer's rating pressure or downgrade, in a sentence that a committee can check."""

import math

from analysis.wording import formats
from data.issuers.ratings import Downgrade, Rating
from data.reference.notches import LAST_INVESTMENT_GRADE, notch_of, symbol_of

from .paths import Point
from .pressure import Pressure

_DAYS_A_MONTH = 30.4


def pressure_reason(pressure: Pressure) -> str:
    """Such as "Rated BBB-, but its shares look like BB. Down 38% in a year."."""
    if pressure.missing:
        return f"No figure: it has {pressure.missing}."
    rated, looks_like = _rated(pressure.rating), symbol_of(pressure.market_notch)
    is_worse = round(pressure.market_notch) > (pressure.rating.notch or 0)
    opening = f"{rated}, {'but' if is_worse else 'and'} its shares look like {looks_like}."
    return f"{opening} {_share_move(pressure.point)}."


def pressure_in_full(pressure: Pressure) -> str:
    """The reason, with a warning if a flagged issuer is at the edge of investment grade."""
    reason = pressure_reason(pressure)
    if pressure.is_flagged and pressure.is_at_edge:
        return f"{reason} One downgrade would take it below investment grade."
    return reason


def downgrade_reason(downgrade: Downgrade) -> str:
    """Such as "Downgraded from BBB- to BB+ by S&P on 2020-03-25, below investment grade."."""
    move = f"from {downgrade.before} to {downgrade.after}"
    if downgrade.day is None:
        sentence = f"Its rating has fallen {move} since the last meeting"
    elif downgrade.agency:
        sentence = f"Downgraded {move} by {downgrade.agency} on {downgrade.day}"
    else:
        sentence = f"Downgraded {move} on {downgrade.day}"
    if _is_investment_grade(downgrade.before) and not _is_investment_grade(downgrade.after):
        sentence += ", which is below investment grade"
    return f"{sentence}."


def rating_in_words(pressure: Pressure, downgrade: Downgrade | None) -> str:
    """All that there is to say of one issuer's rating: any downgrade, and then its pressure."""
    sentences = [downgrade_reason(downgrade)] if downgrade else []
    if pressure.missing:
        sentences.append(f"There is no figure for rating pressure: it has {pressure.missing}.")
    else:
        flag = "Under rating pressure" if pressure.is_flagged else "Not under rating pressure"
        sentences.append(f"{flag} ({formats.number(pressure.notches, 1)}).")
        sentences.append(pressure_in_full(pressure))
    return " ".join(sentences)


def _is_investment_grade(rating: str) -> bool:
    notch = notch_of(rating)
    return notch is not None and notch <= LAST_INVESTMENT_GRADE


def _rated(rating: Rating) -> str:
    return f"Rated {rating.text} ({rating.basis})" if rating.basis else f"Rated {rating.text}"


def _share_move(point: Point) -> str:
    months = max(round(point.return_days / _DAYS_A_MONTH), 1)
    span = "a year" if months >= 12 else formats.count(months, "month")
    change = math.expm1(point.share_return)
    if abs(change) < 0.005:
        return f"Flat over {span}"
    if change < -0.99:
        return f"Down over 99% in {span}"
    return f"{'Up' if change > 0 else 'Down'} {formats.share(abs(change), 0)} in {span}"
