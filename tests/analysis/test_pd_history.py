from datetime import date

import pandas as pd
import pytest

from analysis.pd_history import history_dates, pd_history
from analysis.scoring.scores import score
from data.issuers.issuer import BalanceSheet
from data.settings import Settings
from tests.builders import business_days, make_issuer, random_walk

SHEETS = (BalanceSheet(date(2023, 6, 30), 1500), BalanceSheet(date(2024, 3, 31), 2500))


@pytest.mark.parametrize("measure", ["risk-neutral", "real-world"])
def test_later_rows_and_later_debt_change_nothing_earlier(measure):
    caps, settings = random_walk(rows=700), Settings(measure=measure, window=252)
    last_known = business_days(400)[-1].item()
    then = make_issuer(values=caps[:400], debt=None, balance_sheets=SHEETS)
    caps[400:] *= 0.1
    # Its period ended before `last_known`, but it was not yet public.
    unpublished = BalanceSheet(date(2024, 6, 30), 9000)
    now = make_issuer(values=caps, debt=None, balance_sheets=(*SHEETS, unpublished))

    dates = [date(2024, 1, 31), date(2024, 5, 31), last_known]
    earlier = pd_history([then], settings, 1, dates)
    assert earlier["pd"].notna().all()
    pd.testing.assert_frame_equal(earlier, pd_history([now], settings, 1, dates), check_exact=True)
    assert list(earlier["debt"][:: len(settings.models)]) == [1500, 2500, 2500]


def test_dates_without_a_fit_are_gaps_with_a_reason():
    issuer = make_issuer(rows=400, debt=None, balance_sheets=SHEETS)
    dates = [date(2023, 1, 31), date(2023, 7, 31), date(2024, 1, 31), date(2025, 1, 31)]
    history = pd_history([issuer], Settings(models=("merton",)), 1, dates)
    assert list(history["status"]) == ["too_short", "no_public_debt", "ok", "no_recent_rows"]
    assert list(history["pd"].isna()) == list(history["message"] != "")


def test_dates_start_at_the_first_full_window_and_end_on_the_as_of_date():
    issuer = make_issuer(rows=300)  # the 252nd row is 2023-12-19, and the last 2024-02-23
    monthly = history_dates([issuer], Settings(), 10)
    assert monthly == [date(2023, 12, 31), date(2024, 1, 31), date(2024, 2, 23)]
    assert len(history_dates([issuer], Settings(), 10, "weekly")) == 10


def test_lehman_in_distress_is_lower_under_jumps(financials):
    settings = Settings(models=("merton", "neggamma"), as_of=date(2008, 8, 29), rate=0.0169)
    assert list(score(financials.named(["LEH"]), settings)["pd"].round(2)) == [0.53, 0.28]
