"""Every figure under a curve is the one that the same rate gives when it is flat."""

from dataclasses import replace
from datetime import date

import pandas as pd
import pytest

from analysis.pd_history import findings_between, pd_history, split_change
from analysis.scoring.assessment import assess
from analysis.scoring.scores import score
from analysis.stability import parameters_by_maturity
from data.notices import Kind
from data.scenario import Scenario
from data.settings import Settings
from tests.builders import make_curve, make_issuer

FIRST, LAST = date(2023, 12, 29), date(2024, 1, 31)
USD = make_curve({FIRST: [0.01, 0.03], LAST: [0.05, 0.04], "2024-02-01": [0.3, 0.3]}, "USD", (1, 9))
EUR = make_curve({LAST: -0.005}, "EUR")
FLAT = Settings(("merton", "neggamma"), rate=0.002, as_of=LAST)
DATED = replace(FLAT, rate_curves=(EUR, USD))
ACME = make_issuer(currency="USD", debt=3000.0, maturity=9.0)


@pytest.mark.parametrize(
    ("choices", "rate"),
    [({}, 0.045), ({"measure": "real-world"}, 0.045), ({"term_structure": "single"}, 0.04)],
)
@pytest.mark.parametrize("scenario", [None, Scenario(equity_shock=-0.2, rate_shock=0.01)])
def test_scores_bands_and_stress_follow_the_curve(choices, rate, scenario):
    dated, flat = (
        score([ACME], replace(settings, **choices), [5], scenario=scenario, band=True)
        for settings in (DATED, replace(FLAT, rate=rate))
    )
    pd.testing.assert_frame_equal(dated, flat, rtol=1e-9, atol=0)
    assert list(dated["rate"]) == pytest.approx([rate + 0.01 * bool(scenario)] * 2)


def test_each_issuer_in_a_batch_gets_its_own_currencys_rate():
    issuers = [replace(ACME, name=code, currency=code) for code in ("USD", "EUR", "JPY")]
    scores = score(issuers, DATED).query("model == 'neggamma'")
    alone = [score([ACME], replace(FLAT, rate=r))["pd"][1] for r in (0.05, -0.005, 0.002)]
    assert list(scores["pd"]) == alone
    kinds = [[each.kind for each in warnings] for warnings in scores["warnings"]]
    assert kinds == [[], [], [Kind.NO_CURVE]]


def test_a_history_follows_the_curve_and_says_when_it_has_none():
    days = [date(2023, 12, 28), FIRST, LAST]
    history = pd_history([ACME], DATED, 1, days).query("model == 'merton'")
    assert list(history["rate"]) == [0.002, 0.01, 0.05]
    assert [each.kind for each in findings_between(ACME, DATED, days[0], LAST)] == [Kind.NO_CURVE]


def test_an_ended_history_keeps_the_rate_of_its_last_day():
    ended = make_issuer(rows=262, currency="USD")
    assert assess(ended, DATED).snapshot.rates.dated == FIRST


def test_stability_takes_each_maturitys_rate():
    dated, flat = (
        parameters_by_maturity([assess(ACME, each).snapshot], each).query("horizon == 9")
        for each in (DATED, replace(FLAT, rate=0.04))
    )
    pd.testing.assert_frame_equal(dated, flat)


def test_a_change_of_rate_is_its_own_part():
    change = split_change(ACME, DATED, "neggamma", 1, FIRST, LAST)
    ends = [score([ACME], replace(DATED, as_of=day))["pd"][1] for day in (FIRST, LAST)]
    assert [change.before, change.after] == pytest.approx(ends, rel=1e-9)
    assert sum(change.parts.values()) == pytest.approx(ends[1] - ends[0])
    low, high = (score([ACME], replace(FLAT, rate=rate))["pd"][1] for rate in (0.01, 0.05))
    assert change.parts["Risk-free rate"] * (high - low) > 0
    assert "Risk-free rate" not in split_change(ACME, FLAT, "neggamma", 1, FIRST, LAST).parts


def test_get_fp_at_four_percent(paper_book):
    settings = Settings(("neggamma",), as_of=date(2020, 10, 13))
    dated = replace(settings, rate_curves=(make_curve({"2020-10-13": 0.04}),))
    pds = [score(paper_book.named(["GET FP"]), each, [10])["pd"][0] for each in (settings, dated)]
    assert [f"{each:.1%}" for each in pds] == ["24.9%", "21.5%"]
