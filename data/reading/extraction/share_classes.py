"""A company's classes of share carry one debt, so their market caps are added up."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd

from data.issuers.history import History
from data.issuers.issuer import Issuer
from data.issuers.repairs import market_caps
from data.notices import Kind, Notice
from data.reading.cells.glossary import key_of
from data.reading.contents import Equity, Identity
from data.reading.knowledge import NAMES
from data.reading.overrides import ChoiceNeeded
from data.reading.roles.column import Column, having
from data.reading.shape.layout import listed

from .identities import NAME_ROLES
from .records import Record

SAME_FIGURE = 0.01
LATE_ROWS = 5  # a class that ends no earlier than this is only late, and not retired


def company_of(record: Record) -> str:
    """What the row of a class of share has in common with its company's other classes."""
    block = record.block
    columns = {key_of(column.label): column for column in block.all(*NAME_ROLES)}
    found = [columns[key] for key in NAMES["of_a_company"] if key in columns]
    found += block.all("company")
    if "share_class" in block:
        found += block.all("issuer")
    if found:
        return next(iter(record.texts(found[0])), "")
    return re.sub(NAMES["class_ending"], "", record.name)


def with_classes_added(
    histories: list[tuple[str, Equity]], columns: list[Column], choice: str | None
) -> list[Equity]:
    """Returns the histories, with each company's classes of share added up as one.

    `histories` come with their company, and `choice` is the user's "add" or "apart". Without it the
    user may be asked, since some sources give each class the whole market cap.
    """
    companies = defaultdict(list)
    for position, (company, equity) in enumerate(histories):
        may_be_added = company and equity.history.kind != "price" and choice != "apart"
        group = (company, equity.money) if may_be_added else position
        companies[group].append(equity)
    vendors = (column.term.vendor for column in having(columns, "market_cap", "shares"))
    is_by_class = choice == "add" or any(vendor and vendor.by_class for vendor in vendors)
    found = []
    for classes in companies.values():
        names = listed([each.name for each in classes])
        if len({each.name for each in classes}) == 1 or not are_classes(classes):
            found += classes
        elif any(each.history.kind == "unlabelled" for each in classes):
            cause = f"{names} may be shares of one company, and their figures are not labelled."
            remedy = "Say if they are market caps or prices."
            raise ChoiceNeeded(cause, remedy, "value_kind", ("market_cap", "price"))
        elif is_by_class or (classes[0].shares and having(columns, "share_class")):
            found.append(added(classes))
        else:
            raise ChoiceNeeded(
                f"{names} are shares of one company.",
                "Add them up if each market cap is of one class. Keep them apart if each is the "
                "whole company's.",
                "share_classes",
                ("add", "apart"),
            )
    return found


def are_classes(classes: list[Equity]) -> bool:
    """Whether the histories are quoted side by side, and are not one figure under two tickers."""
    caps = pd.DataFrame(
        {n: pd.Series(e.history.values, e.history.dates) for n, e in enumerate(classes)}
    )
    caps = caps[caps.count(axis=1) > 1]
    counts = {each.shares for each in classes}
    is_one_count = len(counts) == 1 and None not in counts
    return not is_one_count and (caps.max(axis=1) / caps.min(axis=1)).median() > 1 + SAME_FIGURE


def added(classes: list[Equity]) -> Equity:
    """Returns one history with the sum of the classes' market caps.

    Its returns are those of the classes that are quoted, so a new class is no jump.
    """

    def table(series: list[tuple[np.ndarray, np.ndarray]]) -> pd.DataFrame:
        frame = pd.DataFrame({n: pd.Series(v, days) for n, (days, v) in enumerate(series)})
        return frame.ffill(limit_area="inside")

    caps = table([(each.history.dates, each.history.values) for each in classes])
    late = [each for each in classes if each.history.dates[-1] in caps.index[-LATE_ROWS - 1 :]]
    end = min(each.history.dates[-1] for each in late)
    cause = f"The market cap is the sum of the classes {listed([each.name for each in classes])}."
    if end < caps.index[-1]:
        cause += f" It ends on {end}, the last day that has them all."
    caps = caps.loc[:end]
    issuers = (Issuer(e.name, e.history, prices=e.prices, splits=e.splits) for e in classes)
    steady = table(list(map(market_caps, issuers))).reindex(caps.index)
    moves = steady / steady.shift()
    weights = caps.shift().where(moves.notna())
    index = ((weights * moves).sum(axis=1) / weights.sum(axis=1)).fillna(1).cumprod()
    return replace(
        classes[0],
        history=History(caps.index, caps.sum(axis=1)),
        prices=History(caps.index, index, "price"),
        splits=(),
        identity=Identity(
            tuple(name for each in classes for name in (each.name, *each.identity.aliases)),
            tuple(code for each in classes for code in each.identity.permanent),
        ),
        notes=(
            *(n for each in classes for n in each.notes),
            Notice(Kind.SOURCE_NOTE, cause),
        ),
    )
