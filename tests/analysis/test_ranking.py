from dataclasses import replace
from datetime import date

import pytest

from jumpcredit.analysis.peers import peer_medians
from jumpcredit.analysis.ranking import mixed_inputs, rank
from jumpcredit.analysis.scoring import score
from jumpcredit.data.book import Book
from jumpcredit.data.scenario import Scenario
from tests.builders import make_issuer

BOOK = Book(
    (
        make_issuer("Safe", debt=20, rating="AA+", sector="Water", currency="EUR"),
        make_issuer("Unknown", debt=None, sector="Water"),
        make_issuer("Risky", debt=30_000, rating="A1", sector="Water", currency="USD"),
        make_issuer("Middle", debt=1000, sector="Water"),
        make_issuer("Ended", debt=100, rows=260, sector="Rail"),
    )
)
SETTINGS = BOOK.dated_settings


def test_the_ranking_agrees_with_scores():
    scenario = Scenario("Fall", equity_shock=-0.3)
    table = rank(BOOK.issuers, SETTINGS, 2, "negig", BOOK.scale, scenario).set_index("issuer")
    assert list(table.index) == ["Risky", "Middle", "Ended", "Safe", "Unknown"]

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
    assert list(table["out_of_line"]) == [True, False, False, False, False]
    assert "No debt" in table.loc["Unknown", "notes"][0]


def test_mixed_currencies_and_dates_are_flagged():
    currencies, dates = mixed_inputs(rank(BOOK.issuers, SETTINGS, 1, "merton", BOOK.scale))
    assert "EUR and USD" in currencies
    assert "Ended (2023-12-29)" in dates
    assert not mixed_inputs(rank(BOOK.named(["Safe", "Middle"]), SETTINGS, 1, "merton", BOOK.scale))


def test_the_peer_line_is_the_median_issuer():
    medians = peer_medians(BOOK, BOOK.named(["Safe", "Ended"]), "sector", "merton", [1, 5])
    middle = score(BOOK.named(["Middle"]), replace(SETTINGS, models=("merton",)), [1, 5])
    assert set(medians["peers"]) == {"Water: median of 3"}
    assert list(medians["pd"]) == list(middle["pd"])
    assert peer_medians(BOOK, BOOK.named(["Ended"]), "rating", "merton", [1]).empty
