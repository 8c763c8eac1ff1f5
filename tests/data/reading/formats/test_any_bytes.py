"""Whatever the file, there is a Reading that merges, or an InputError of one line."""

from typing import get_args

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from data.errors import InputError
from data.importing.merging import merge
from data.importing.template import template
from data.reading import Overrides, Purpose, read_file
from tests.data.reading.files import DAYS, VALUES

HEADERS = ["Date", "Close", "Market cap", "issuer", "debt", "debt (bn)", "shares", "maturity"]
HEADERS += ["currency", "Ticker", "A Close", "Time", "SHROUT", "unit", "Open", "A", "B", ""]
CELLS = ["2024-01-02", "2024-01-03", "01/02/2024", "13/1/24", "Q1 2024", "45293", "2024", "10:00"]
CELLS += ["1", "2.5", "1,234", "1e308", "1e-320", "-3", "0", "2bn", "", "NA", "GBp", "A", "Total"]
cells = st.sampled_from(CELLS) | st.sampled_from(CELLS + HEADERS) | st.text(max_size=4)
figures = st.sampled_from(CELLS[8:])


@st.composite
def tables(draw):
    width = draw(st.integers(1, 4))
    headers = st.lists(st.sampled_from(HEADERS), min_size=width, max_size=width)
    dated = st.tuples(st.sampled_from(CELLS[:3]), *[figures] * (width - 1))
    rows = draw(st.lists(headers, max_size=3))
    rows += draw(st.lists(dated | st.lists(cells, max_size=width + 1), max_size=6))
    return "\n".join(map(draw(st.sampled_from(",;\t")).join, rows)).encode()


def damaged(content):
    places = st.integers(0, len(content) - 1)
    return st.builds(
        lambda at, new: content[:at] + new + content[at + 1 :], places, st.binary(max_size=1)
    )


overrides = st.just(Overrides()) | st.builds(
    Overrides,
    date_column=st.sampled_from([None, None, "A", "B"]),
    value_column=st.sampled_from([None, None, "A", "B", "Close"]),
    value_kind=st.sampled_from([None, "price", "market_cap"]),
    date_order=st.sampled_from([None, "day-first", "year-first"]),
    decimal_mark=st.sampled_from([None, ",", "."]),
    header_row=st.none() | st.integers(-1, 4),
    first_row=st.none() | st.integers(-1, 4),
    last_row=st.none() | st.integers(-1, 4),
)


def check(content, overrides, role):
    try:
        reading = read_file("file.csv", content, overrides, role)
    except InputError as error:
        assert str(error).startswith("file.csv: ")
        assert "\n" not in str(error)
    else:
        assert reading.histories or reading.details or reading.curves
        assert all(issuer.history for issuer in merge([], [reading, reading]).issuers)


@settings(max_examples=400)
@given(tables() | st.binary(), overrides, st.sampled_from(get_args(Purpose)))
@pytest.mark.long
def test_any_text(content, overrides, role):
    check(content, overrides, role)


@settings(max_examples=25)
@given(damaged(template()) | damaged(pd.DataFrame({"Date": DAYS, "A": VALUES}).to_parquet()))
def test_any_damage(content):
    check(content, Overrides(), "auto")
