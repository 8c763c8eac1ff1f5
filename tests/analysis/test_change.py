from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from analysis.pd_history import pd_history, split_change
from data.errors import InputError
from data.issuers.issuer import BalanceSheet
from data.settings import Settings
from engine import Merton, calibrate
from tests.builders import business_days, make_issuer, random_walk

CAP, DEBT, MOVES = "Market cap on the day", "Debt", "Volatility and jumps"
SETTINGS = Settings(models=("merton",), window=100)
FIRST, LAST = business_days(200)[[99, 199]].tolist()
CALM = random_walk(rows=100) / random_walk(rows=100)[-1]


def two_windows(cap=1000, debt=3000, wildness=1):
    """The first window ends at 1,000 with a debt of 3,000. The second repeats it, with changes."""
    sheets = BalanceSheet(date(2022, 12, 31), 3000), BalanceSheet(date(2023, 6, 30), debt)
    caps = np.r_[1000 * CALM, cap * CALM**wildness]
    return make_issuer(values=caps, debt=None, balance_sheets=sheets)


def refitted(cap=1000, debt=3000, wildness=1):
    return calibrate(Merton, cap * CALM**wildness, debt, 3).default_probability()


@pytest.mark.parametrize(
    ("label", "changed"), [(CAP, {"cap": 500}), (DEBT, {"debt": 5000}), (MOVES, {"wildness": 2})]
)
def test_a_lone_cause_gets_the_whole_change(label, changed):
    change = split_change(two_windows(**changed), SETTINGS, "merton", 3, FIRST, LAST)
    expected = {CAP: 0, DEBT: 0, MOVES: 0, label: refitted(**changed) - refitted()}
    assert abs(expected[label]) > 1e-3
    assert change.parts == pytest.approx(expected, abs=1e-7)


def test_two_causes_share_what_they_do_together():
    change = split_change(two_windows(debt=5000, wildness=2), SETTINGS, "merton", 3, FIRST, LAST)
    debt_first = refitted(debt=5000) - refitted()
    debt_last = refitted(debt=5000, wildness=2) - refitted(wildness=2)
    assert change.parts[DEBT] == pytest.approx((debt_first + debt_last) / 2)


@pytest.mark.parametrize("model", ["merton", "symvg"])
@pytest.mark.parametrize("measure", ["risk-neutral", "real-world"])
@pytest.mark.parametrize("term_structure", ["refit", "single"])
def test_the_parts_sum_to_the_change_that_the_history_shows(model, measure, term_structure):
    issuer = two_windows(700, 4000, 1.5)
    settings = replace(SETTINGS, models=(model,), measure=measure, term_structure=term_structure)
    before, after = pd_history([issuer], settings, 3, [FIRST, LAST])["pd"]
    change = split_change(issuer, settings, model, 3, FIRST, LAST)
    assert (change.before, change.after) == pytest.approx((before, after))
    assert sum(change.parts.values()) == pytest.approx(after - before)


def test_wells_fargos_new_balance_sheet_is_all_debt(financials):
    (issuer,) = financials.named(["WFC"])
    change = split_change(issuer, Settings(), "neggamma", 1, date(2009, 2, 13), date(2009, 2, 14))
    assert change.after - change.before > 0.001
    assert change.parts == pytest.approx({CAP: 0, DEBT: change.after - change.before, MOVES: 0})


def test_a_date_without_a_fit_is_named():
    with pytest.raises(InputError, match=r"no fit on 2023-01-05\. The history is too short"):
        split_change(two_windows(), SETTINGS, "merton", 3, date(2023, 1, 5), LAST)


def test_a_mix_without_a_fit_gives_a_reason_and_no_parts():
    """SymVG admits the wild window only beside the large debt, which calms the assets."""
    issuer = two_windows(cap=1e6)
    caps = np.r_[10 * CALM**8, issuer.history.values[100:]]
    issuer = replace(issuer, history=make_issuer(values=caps).history)
    with pytest.raises(InputError, match="cannot be split"):
        split_change(issuer, SETTINGS, "symvg", 0.02, FIRST, LAST)
