"""Small made-up inputs that tests share."""

import numpy as np

from data.books.book import Book
from data.issuers.history import History
from data.issuers.issuer import Issuer
from data.notices import Kind, Notice
from data.rates.curve import Curve
from data.settings import Settings

# For tests whose expected figures are those of these models. Others follow `engine.MODELS`.
PAPER_MODELS = ("merton", "neggamma", "negig", "symvg")


def random_walk(seed=0, rows=300, start=1000.0):
    """Market caps with fat-tailed daily returns and about 30% volatility."""
    returns = 0.014 * np.random.default_rng(seed).standard_t(5, rows)
    return start * np.exp(np.cumsum(returns))


def collapse(rows=300):
    """Market caps that swing wildly and lose nine tenths."""
    return 1000 * (random_walk(1, rows, 1.0) ** 3) * np.geomspace(1, 0.1, rows)


def business_days(rows, first="2023-01-02"):
    return np.busday_offset(first, np.arange(rows))


def make_issuer(
    name="Acme", seed=0, rows=300, values=None, dates=None, kind="market_cap", **fields
):
    values = random_walk(seed, rows) if values is None else values
    dates = business_days(len(values)) if dates is None else dates
    return Issuer(name, History(dates, values, kind), **{"debt": 1500.0, **fields})


def make_note(cause, **fields):
    return Notice(Kind.SOURCE_NOTE, cause, **fields)


def history_csv(*issuers):
    """A wide CSV of issuers that share their dates."""
    header = ",".join(["Date", *(f'"{issuer.name}"' for issuer in issuers)])
    columns = [issuers[0].history.dates, *(issuer.history.values for issuer in issuers)]
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


def make_curve(rows, currency="", tenors=(0,), source="rates.csv"):
    """`rows` gives each date its rate, or its rate at each tenor."""
    values = np.reshape(list(rows.values()), (len(rows), -1))
    return Curve(currency, list(rows), tenors, values, [source])


def book_with_defaults(count=90, rows=800, seed=0):
    """Issuers of all leverages. The more indebted the likelier to default, after a last fall."""
    random, dates, issuers = np.random.default_rng(seed), business_days(rows, "2020-01-01"), []
    for number in range(count):
        debt, end = float(np.exp(random.uniform(4, 9.5))), int(random.integers(rows // 2, rows))
        values = random_walk(1000 * seed + number, rows)
        fields = {"debt": debt, "currency": "USD", "unit": "millions", "values": values}
        if random.random() < debt / (debt + 2500):
            fields["values"] = (values * np.exp(-np.arange(rows) / 700))[:end]
            fields["default_date"] = dates[end].item()
        issuers.append(make_issuer(f"F{number}", dates=dates[: len(fields["values"])], **fields))
    return Book(tuple(issuers), Settings(("merton", "negig")))
