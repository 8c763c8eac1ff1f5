import math
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.evidence import wording
from analysis.evidence.default_rates import empirical_pd
from analysis.evidence.estimate import Estimate
from analysis.evidence.figures import figures_for, figures_of
from analysis.evidence.size import size_of
from analysis.scoring.assessment import assess
from data.books.sample import sample_book
from data.issuers.issuer import DEFAULT_POINTS, BalanceSheet
from data.notices import Kind
from data.reference.evidence import shipped
from data.reference.ratings import STANDARD_SCALE
from data.scenario import Scenario
from data.settings import Settings
from engine import NegIG, calibrate
from tests.builders import business_days, make_issuer, random_walk

ISSUER = make_issuer(values=random_walk(start=4000), debt=9000.0, currency="USD", unit="millions")


def test_the_figures_are_the_shipped_lines_at_negigs_one_year_pd():
    caps, ours = ISSUER.history.values[-252:], shipped()["total"]
    score = calibrate(NegIG, caps, 9000).default_probability()
    odds, size = math.log(score / (1 - score)), math.log(caps[-1])
    years = zip(ours.default_rates.years, ours.default_rates.limits, strict=True)
    survival = np.cumprod(
        [1 - low - (high - low) / (1 + math.exp(-a - b * odds)) for (a, b), (low, high) in years]
    )
    band, spread = (
        a + b * odds - c * size for a, b, c in (ours.rating.coefficients, ours.cds.coefficients)
    )
    found = figures_of(ISSUER, Settings())
    assert [found.pds[h].value for h in (1, 2, 3)] == pytest.approx(1 - survival)
    assert found.implied_band == pytest.approx(band)
    assert found.rating == STANDARD_SCALE.names[round(band)]
    assert found.cds.low < found.cds.value == pytest.approx(math.exp(spread) / 1e4)
    assert not found.notices


def test_an_issuer_has_the_same_figures_to_the_last_digit_among_others():
    issuers = [replace(ISSUER, debt=400.0 * 1.3**n) for n in range(21)]
    issuers[3] = replace(issuers[3], debt=None)
    issuers[5] = replace(issuers[5], currency="")
    issuers[8] = replace(issuers[8], default_point="liabilities")
    together = figures_for([assess(each, Settings()) for each in issuers])
    assert together == [figures_of(each, Settings()) for each in issuers]
    assert figures_for([]) == []


def test_no_method_setting_moves_them():
    other = Settings(
        ("symvg",),
        window=100,
        measure="real-world",
        kurtosis="scaled",
        maturity_clock="fixed",
        term_structure="single",
    )
    assert figures_of(replace(ISSUER, maturity=7.0, drift=0.3), other) == figures_of(
        ISSUER, Settings()
    )


def test_they_follow_the_date_the_debt_the_default_point_and_a_stress():
    base = figures_of(ISSUER, Settings())
    for worse in (
        figures_of(replace(ISSUER, debt=20_000.0), Settings()),
        figures_of(ISSUER, Settings(), Scenario(equity_shock=-0.6)),
        figures_of(ISSUER, Settings(), Scenario(volatility_shock=0.5)),
    ):
        assert worse.pds[1].value > base.pds[1].value
        assert worse.cds.value > base.cds.value
    assert figures_of(ISSUER, Settings(as_of=date(2024, 1, 5))).score != base.score
    sheet = BalanceSheet(total_liabilities=9000)
    owing = replace(ISSUER, debt=None, balance_sheets=(sheet,), default_point="liabilities")
    found = figures_of(owing, Settings())
    assert found.score == base.score
    assert found.pds[1].value < base.pds[1].value  # all liabilities alarm less than as much debt


@given(st.sampled_from(list(DEFAULT_POINTS)), st.floats(0, 1), st.floats(0, 1))
def test_the_pd_rises_with_the_score_and_the_horizon(point, one, other):
    value, low, high = empirical_pd(shipped()[point].default_rates, sorted((one, other)))
    assert (value[0] <= value[1]).all()
    assert (np.diff(value) >= 0).all()
    assert ((low >= 0) & (low <= value) & (value <= high) & (high <= 1)).all()


def test_beside_a_non_us_issuer_it_says_how_china_went():
    (notice,) = figures_of(replace(ISSUER, currency="EUR"), Settings()).notices
    assert "In China" in notice.cause
    assert "Europe is untested" in notice.cause
    assert "China" not in str(figures_of(replace(ISSUER, sector="Banks"), Settings()).notices)


def test_size_is_in_millions_of_dollars_at_the_rate_of_its_date():
    def size(day=date(2020, 10, 13), settings=Settings(), **fields):  # noqa: B008
        return size_of(5000, replace(ISSUER, **fields), settings, day)

    # The ECB's reference rates for the euro on the last days of 2019 and 2007.
    assert size(currency="EUR") == pytest.approx(5000 * 1.1234, rel=1e-3)
    assert size(date(2008, 6, 1), currency="EUR") == pytest.approx(5000 * 1.4721, rel=1e-3)
    assert size(unit="thousands") == 5
    assert size(settings=Settings(exchange_rates=(("JPY", 100.0),)), currency="JPY") == 50


@pytest.mark.parametrize(
    ("fields", "asked"),
    [({"currency": ""}, "currency"), ({"unit": ""}, "unit"), ({"currency": "CLP"}, "how many CLP")],
)
def test_without_a_size_it_asks_and_gives_only_the_pd(fields, asked):
    found = figures_of(replace(ISSUER, **fields), Settings())
    assert found.pds == figures_of(ISSUER, Settings()).pds
    assert found.rating == ""
    assert math.isnan(found.cds.value)
    assert found.notices[0].kind is Kind.NO_SIZE
    assert asked in found.notices[0].remedy


@pytest.mark.parametrize(
    ("issuer", "word"),
    [
        (replace(ISSUER, sector="Financial Services"), "financial"),
        (replace(ISSUER, company="Commerzbank AG"), "financial"),
        (replace(ISSUER, debt=90_000.0), "bank-like"),
        (replace(ISSUER, currency="EUR"), "non-US"),
        (replace(ISSUER, unit="thousands"), "small"),
        (replace(ISSUER, default_date=date(2023, 6, 1)), "in default"),
        (
            replace(ISSUER, history=make_issuer(values=random_walk(rows=100, start=4000)).history),
            "short history",
        ),
        (
            replace(
                ISSUER,
                history=make_issuer(
                    values=random_walk(start=4000), dates=business_days(1500)[::5]
                ).history,
            ),
            "not daily",
        ),
    ],
)
def test_it_says_when_an_issuer_lies_outside_the_evidence(issuer, word):
    found = figures_of(issuer, Settings())
    assert found.outside == (word,)
    assert len(found.notices) == 1


@pytest.mark.parametrize(
    ("rate", "text"),
    [
        (1e-7, "<0.05%"),
        (0.00061, "0.06%"),
        (0.0044, "0.44%"),
        (0.00997, "1.0%"),
        (0.0234, "2.3%"),
        (0.0996, "10%"),
        (0.999, ">90%"),
    ],
)
def test_a_rate_shows_no_more_digits_than_the_data_have(rate, text):
    assert wording.rate(np.float64(rate), resolution=0.0005) == text


@pytest.mark.parametrize(
    ("cds", "typical", "range_"),
    [
        ((0.01234, 0.005, 0.0349), "120 bp", "50 to 350 bp"),
        ((0.6, 0.27, 1.8), ">5,000 bp", "2,700 bp or more"),
    ],
)
def test_a_spread_has_two_digits_and_stops_where_quotes_do(cds, typical, range_):
    assert (wording.spread_text(cds[0]), wording.cds_text(Estimate(*cds))) == (typical, range_)


def test_the_samples_ratings_are_plausible_beside_its_implied_ones():
    book, place = sample_book(), STANDARD_SCALE.names.index
    for issuer in book.issuers:
        implied = figures_of(issuer, book.dated_settings).rating
        assert abs(place(implied) - place(STANDARD_SCALE.band_of(issuer.rating))) <= 1


def test_more_volatility_does_not_make_a_distressed_issuer_larger():
    distressed = replace(
        ISSUER, debt=200_000.0, history=make_issuer(values=random_walk() ** 3 / 1e6).history
    )
    base, stressed = (
        figures_of(distressed, Settings(), s) for s in (None, Scenario(volatility_shock=0.5))
    )
    assert stressed.score > base.score
    assert stressed.cds.value > base.cds.value


def test_the_floor_is_named_as_such():
    safe = figures_of(replace(ISSUER, debt=10.0), Settings())
    assert "the floor" in wording.meaning(safe)
    assert "the floor" not in wording.meaning(safe, 3)
    assert "the floor" not in wording.meaning(figures_of(replace(ISSUER, debt=9e4), Settings()))


def test_shocks_that_leave_no_equity_give_a_pd_but_no_infinite_spread():
    issuer = replace(ISSUER, debt=90_000.0)
    figures = figures_of(issuer, Settings(), Scenario(debt_shock=0.5))
    assert figures.pds[1.0].value > 0.1
    assert figures.rating == ""
    assert math.isnan(figures.cds.value)
    assert "worthless" in figures.notices[0].cause
