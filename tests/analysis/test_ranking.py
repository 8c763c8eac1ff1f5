from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from analysis.evidence.figures import figures_of
from analysis.peers import peer_medians
from analysis.ranking import mixed_inputs, rank, ranking_summary
from analysis.ratings import BookRatings
from analysis.scoring.scores import score
from data.books.book import Book
from data.issuers.issuer import DatedRating
from data.portfolio.holdings import Holdings, Position
from data.reference.ratings import RatingBand, RatingScale
from data.scenario import Scenario
from data.settings import Settings
from tests.builders import business_days, make_issuer, random_walk

USD = {"currency": "USD", "unit": "millions"}
BOOK = Book(
    (
        make_issuer("Safe", debt=20, rating="AA+", sector="Water", currency="EUR"),
        make_issuer("Unknown", debt=None, sector="Water"),
        make_issuer("Risky", debt=30_000, rating="A1", sector="Water", **USD),
        make_issuer("Middle", debt=1000, sector="Water"),
        make_issuer("Ended", debt=900_000, rows=260, rating="AAA", sector="Water", **USD),
    )
)
SETTINGS = BOOK.dated_settings


def test_the_ranking_agrees_with_scores():
    scenario = Scenario("Fall", equity_shock=-0.3)
    table = rank(BOOK.issuers, SETTINGS, 2, "negig", BOOK.scale, scenario).set_index("issuer")
    assert list(table.index) == ["Risky", "Middle", "Safe", "Unknown", "Ended"]

    def pds(day=SETTINGS.as_of, **options):
        scores = score(BOOK.named(["Risky"]), replace(SETTINGS, as_of=day), [2], **options)
        return scores.set_index("model")["pd"]

    risky, now = table.loc["Risky"], pds()
    assert [risky[f"pd_{model}"] for model in now.index] == list(now)
    assert risky["change_1m"] == now["negig"] - pds(date(2024, 1, 23))["negig"]
    assert risky["change_3m"] == now["negig"] - pds(date(2023, 11, 23))["negig"]
    assert risky["stressed_pd"] == pds(scenario=scenario)["negig"]
    assert risky["leverage"] == pytest.approx(
        30_000 / (30_000 + BOOK.issuers[2].history.values[-1])
    )
    assert "No debt" in table.loc["Unknown", "notes"][0]


def ranked(*issuers, horizon=1, scale=BOOK.scale, **settings):
    settings = Book(issuers, Settings(("merton",), **settings)).dated_settings
    return rank(issuers, settings, horizon, "merton", scale)


def summary(table):
    return ranking_summary(table, SETTINGS, 1, "merton")


def merton_pd(issuer, horizon=1, rows_back=0):
    """Merton's PD by the textbook iteration at a zero rate, sharing no code with the engine."""
    caps = issuer.history.values[: len(issuer.history.values) - rows_back][-SETTINGS.rows :]
    debt, years_left = issuer.debt, horizon + np.arange(len(caps))[::-1] / 252
    assets = caps + debt
    for _ in range(500):
        spread = np.diff(np.log(assets)).std(ddof=1) * np.sqrt(252 * years_left)
        d1 = np.log(assets / debt) / spread + spread / 2
        assets = (caps + debt * norm.cdf(d1 - spread)) / norm.cdf(d1)
    return norm.cdf(spread - d1)[-1]


def test_ranks_changes_and_the_median_against_a_separate_merton():
    issuers = [make_issuer(f"Owes {debt}", rows=330, debt=debt) for debt in (2000, 9000, 3000)]
    table = ranked(*issuers, horizon=5)
    assert list(zip(table["rank"], table["debt"], strict=True)) == [(1, 9000), (2, 3000), (3, 2000)]
    # From 2024-04-05, there are 23 weekdays back to 03-05 and 65 to 01-05.
    now, *earlier = (merton_pd(issuers[1], 5, rows_back) for rows_back in (0, 23, 65))
    expected = [now, *(now - each for each in earlier)]
    assert list(table.loc[0, ["pd", "change_1m", "change_3m"]]) == pytest.approx(expected, abs=1e-4)
    assert not any(table["notes"])
    assert summary(table.assign(pd=[0.5, 0.02, 0.01])) == (
        "Under Merton, Owes 9000 has the highest 1-year risk-neutral PD, 50.00%. "
        "The median of 3 issuers is 2.00%."
    )


@pytest.mark.parametrize(
    ("rows_back", "opening"),
    [
        (100, "Likely bad tick"),
        (260, "Behind the 1-month and 3-month change. Likely bad tick"),
        (290, "Behind the 3-month change. Likely bad tick"),
    ],
)
def test_a_bad_tick_in_any_window_behind_a_row_is_noted_once(rows_back, opening):
    caps = random_walk(rows=400)
    caps[-rows_back] *= 0.5
    table = ranked(make_issuer("Clean", rows=400), make_issuer(values=caps)).set_index("issuer")
    (note,) = table.loc["Acme", "notes"]
    assert note.startswith(f"{opening} on {business_days(400)[-rows_back]}")
    assert table.loc["Clean", "notes"] == ()


def test_a_missing_change_has_its_reason():
    young = ranked(make_issuer(rows=100), window=70).iloc[0]
    assert np.isnan(young["change_3m"])
    assert young["notes"][0].startswith("No 3-month change. The history is too short")

    kept = np.r_[0:360, 390:400]
    gapped = ranked(make_issuer(values=random_walk(rows=400)[kept], dates=business_days(400)[kept]))
    assert np.isnan(gapped["change_1m"][0])
    assert "No 1-month change. 2024-06-12 falls in a gap in the history." in gapped["notes"][0]


def test_an_ended_history_keeps_its_figures_and_changes_nobody_elses():
    table, without = ranked(*BOOK.issuers, horizon=5), ranked(*BOOK.issuers[:-1], horizon=5)
    ended, alone = table.iloc[-1], ranked(BOOK.issuers[-1], horizon=5).iloc[0]
    assert ended["pd"] == table["pd"].max()
    figures = ["pd", "change_1m", "change_3m"]
    assert list(ended[figures]) == list(alone[figures])
    assert table["rank"].fillna(0).tolist() == [1, 2, 3, 0, 0]
    assert summary(table) == f"{summary(without)} 1 ended history is listed apart."
    assert summary(without).endswith("There is no figure for 1 more.")
    assert summary(table[-1:]) == "No issuer is ranked, because no history reaches 2024-02-23."


def test_mixed_currencies_and_dates_are_flagged():
    currencies, dates = mixed_inputs(ranked(*BOOK.issuers, make_issuer("Late", rows=298)))
    assert "EUR and USD" in currencies
    assert dates.endswith("the latest is 2024-02-23, but not for Late (2024-02-21).")
    assert not mixed_inputs(ranked(*BOOK.named(["Safe", "Middle", "Ended"])))


def test_the_downloads_bands_worse_counts_from_the_agencys_band():
    ratings = ("A", "BBB", "BB", "B", "CCC")
    caps = random_walk(start=4000)
    issuers = [make_issuer(each, values=caps, debt=3000, rating=each, **USD) for each in ratings]
    others = [
        make_issuer("Odd", debt=2000, rating="NR", **USD),
        make_issuer("Sizeless", debt=100, rating="A"),
        make_issuer("Blank", debt=None, rating="A"),
    ]
    table = ranked(*issuers, *others, *BOOK.issuers[-2:], horizon=20)
    rows = table.set_index("issuer").loc[list(ratings)]
    assert set(rows["implied_rating"]) == {"BB"}
    assert list(rows["bands_worse"]) == [2, 1, 0, -1, -2]
    assert table["bands_worse"].count() == 5


def test_a_master_scale_grades_the_empirical_pd_and_a_lenders_own_grade_meets_it():
    issuer = make_issuer(debt=3000, rating="Pass")
    empirical = figures_of(issuer, SETTINGS).pds[2].value
    names = ("Pass", "Watch", "Doubtful", "Loss")
    bands = (RatingBand(name, (empirical * 2.0 ** (at - 2),)) for at, name in enumerate(names))
    table = ranked(issuer, horizon=2, scale=RatingScale("Ours", (2,), tuple(bands)))
    assert table.loc[0, ["grade", "bands_worse"]].tolist() == ["Doubtful", 2]


def test_a_ranking_uses_the_companys_name_and_tells_two_listings_apart():
    issuers = [make_issuer(name, company="Shell") for name in ("RDSA", "RDSB")]
    table = ranked(*issuers, make_issuer("BP/", debt=9000, company="BP"))
    assert list(table["title"]) == ["BP", "Shell (RDSA)", "Shell (RDSB)"]
    assert "BP has the highest" in summary(table)


def test_the_peer_line_is_the_median_of_the_live_issuers():
    medians = peer_medians(BOOK, BOOK.named(["Safe"]), "sector", "merton", [3, 5])
    assert set(medians["peers"]) == {"Water: median of 3"}
    expected = [merton_pd(BOOK.issuers[3], horizon) for horizon in (3, 5)]
    assert list(medians["pd"]) == pytest.approx(expected, rel=2e-3)
    assert peer_medians(BOOK, BOOK.named(["Safe"]), "rating", "merton", [1]).empty


def test_peer_lines_are_for_the_first_four_groups_that_have_two_live_issuers():
    ratings = ["", "", "AAA", "AA", "A1", "A-", "BBB", "Baa3", "BB", "Ba1", "B", "B2", "C", "CCC"]
    issuers = [
        make_issuer(str(at), rating=rating, rows=260 if rating == "AA" else 300)
        for at, rating in enumerate(ratings)
    ]
    medians = peer_medians(Book(tuple(issuers)), issuers, "rating", "merton", [1])
    assert set(medians["peers"]) == {f"{band}: median of 2" for band in ("A", "BBB", "BB", "B")}


def test_lehman_is_no_peer_in_2019(financials):
    issuers = tuple(replace(each, sector="Brokers") for each in financials.named(["GS", "LEH"]))
    for day, lines in ((date(2008, 6, 30), 1), (date(2019, 12, 31), 0)):
        book = Book(issuers, Settings(as_of=day))
        assert len(peer_medians(book, issuers, "sector", "merton", [1])) == lines


def test_a_change_runs_from_the_as_of_date_and_not_from_the_last_row():
    issuer = make_issuer(rows=330, debt=9000)
    table = ranked(issuer, horizon=5, as_of=date(2024, 4, 15))
    # There are 15 weekdays from 2024-03-15 to the last row, on 04-05.
    expected = merton_pd(issuer, 5) - merton_pd(issuer, 5, rows_back=15)
    assert table["change_1m"][0] == pytest.approx(expected, abs=1e-4)


def test_an_issuer_that_the_model_cannot_fit_has_a_note_and_is_no_peer():
    # Equal moves have no excess kurtosis, so no jump model fits them.
    thin = make_issuer("Thin", values=900 + 20.0 * (np.arange(300) % 2), sector="Water")
    issuers = (thin, *BOOK.named(["Safe", "Middle"]))
    book = Book(issuers, Settings(("merton", "neggamma"), kurtosis="excess"))
    for count, names in ((3, ["Water: median of 2"]), (2, [])):
        fewer = replace(book, issuers=issuers[:count])
        assert list(peer_medians(fewer, [thin], "sector", "neggamma", [1])["peers"]) == names
    assert (
        len(peer_medians(replace(book, issuers=issuers[:2]), [thin], "sector", "merton", [1])) == 1
    )

    wild = Scenario("Wild", volatility_shock=50)
    table = rank(issuers, book.dated_settings, 1, "neggamma", book.scale)
    assert [note.split(":")[0] for note in table["notes"][2]] == ["NegGamma"]
    table = rank(issuers[2:], replace(SETTINGS, models=("symvg",)), 1, "symvg", book.scale, wild)
    assert table["notes"][0][0].startswith("Scenario: ")


@pytest.mark.parametrize("lead", ["negig", "empirical"])
@pytest.mark.parametrize("names", [["Middle", "Young"], []])
def test_only_the_rows_that_are_shown_need_changes(lead, names):
    young = make_issuer("Young", dates=BOOK.issuers[0].history.dates[-70:], rows=70)
    inputs = ((*BOOK.issuers, young), SETTINGS, 1, lead, BOOK.scale)
    whole = rank(*inputs).drop(columns=["figures", "assessment"])
    part = rank(*inputs, is_shown=lambda table: table["issuer"].isin(names))[whole.columns]
    shown = whole["issuer"].isin(names)
    assert whole.set_index("issuer").loc["Young", "change_notes"]
    pd.testing.assert_frame_equal(part[shown], whole[shown])
    assert part.loc[~shown, "change_1m"].isna().all()
    pd.testing.assert_series_equal(part["pd"], whole["pd"])


def test_the_rating_is_that_in_force_on_the_date_or_else_that_of_the_positions():
    series = (
        DatedRating(day=date(2023, 1, 2), rating="A"),
        DatedRating(day=date(2024, 2, 1), rating="BB"),
    )
    issuers = (make_issuer("Dated", ratings=series), make_issuer("Held"))
    book = Book(issuers, holdings=Holdings((Position("Held", 10.0, rating="B"),)))

    def bands(day):
        settings = Settings(("merton",), as_of=day)
        table = rank(issuers, settings, 1, "merton", book.scale, ratings=BookRatings(book))
        return table.set_index("issuer")["agency_band"].to_dict()

    assert bands(date(2024, 1, 31)) == {"Dated": "A", "Held": "B"}
    assert bands(date(2024, 2, 1)) == {"Dated": "BB", "Held": "B"}
