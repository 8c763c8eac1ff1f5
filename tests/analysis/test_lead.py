"""A ranking by the empirical PD."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from analysis import ranking
from analysis.evidence.estimate import Estimate
from analysis.evidence.figures import figures_for, figures_of
from analysis.scoring.scores import score
from data.books.book import Book
from data.errors import InputError
from data.reference.evidence import DefaultRates
from data.reference.ratings import STANDARD_SCALE
from data.scenario import Scenario
from data.settings import Settings
from tests.builders import business_days, make_issuer, random_walk

ISSUERS = (
    make_issuer("Safe", debt=600),
    make_issuer("Unknown", debt=None),
    make_issuer("Risky", debt=30_000),
    make_issuer("Middle", debt=1500),
)
SETTINGS = Book(ISSUERS, Settings(("merton",))).dated_settings


def rank(issuers=ISSUERS, settings=SETTINGS, horizon=2, scenario=None):
    table = ranking.rank(issuers, settings, horizon, "empirical", STANDARD_SCALE, scenario)
    return table.set_index("issuer")


def test_the_changes_and_the_stressed_pd_are_the_empirical_pds():
    def on(day=SETTINGS.as_of, scenario=None):
        return figures_of(ISSUERS[2], replace(SETTINGS, as_of=day), scenario).pds[2].value

    fall = Scenario("Fall", equity_shock=-0.3)
    table = rank(scenario=fall)
    risky, (merton,) = table.loc["Risky"], score([ISSUERS[2]], SETTINGS, [2]).itertuples()
    assert list(table.index) == ["Risky", "Middle", "Safe", "Unknown"]
    assert risky["pd"] == on() != merton.pd
    assert risky["change_1m"] == on() - on(date(2024, 1, 23))
    assert risky["change_3m"] == on() - on(date(2023, 11, 23))
    assert risky["stressed_pd"] == on(scenario=fall) > on()
    assert (risky["pd_merton"], risky["spread"]) == (merton.pd, merton.spread)
    assert np.isnan(table.loc["Unknown", "rank"])
    assert "debt" in table.loc["Unknown", "notes"][0]


def test_equal_pds_rank_by_the_score(monkeypatch):
    def at_the_floor(*arguments):
        floor = {2: Estimate(0.001, 0.001, 0.001)}
        return [replace(each, pds=each.pds and floor) for each in figures_for(*arguments)]

    monkeypatch.setattr(ranking, "figures_for", at_the_floor)
    table = rank().dropna(subset="rank")
    assert set(table["pd"]) == {0.001}
    assert table["rank"].to_dict() == {"Risky": 1, "Middle": 2, "Safe": 3}


def test_it_has_its_own_window_with_that_windows_warnings_and_gaps():
    caps, days = random_walk(rows=500), business_days(540)
    caps[-200] *= 0.5
    with_gap = make_issuer(values=caps, dates=np.concatenate([days[:455], days[495:]]))
    short = Settings(("merton",), window=100, as_of=days[-1].item())
    row = rank([with_gap], short).iloc[0]
    assert any("bad tick" in note for note in row["notes"])
    assert np.isnan(row["change_3m"])
    assert any("No 3-month change" in note and "gap" in note for note in row["change_notes"])


def test_a_horizon_that_it_lacks_is_refused():
    with pytest.raises(InputError, match=r"only at 1 year, 2 years and 3 years.*at 5 years"):
        rank(horizon=5)
    day = SETTINGS.as_of
    one_year = DefaultRates(((0.0, 1.0),), ((1.0, 0.0), (0.0, 1.0)), 0.001, 90, 30, day, day, ())
    with pytest.raises(InputError, match="own empirical PD is estimated only at 1 year, so"):
        rank(settings=replace(SETTINGS, own_fit=one_year))
