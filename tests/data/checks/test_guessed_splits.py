from dataclasses import replace

import numpy as np
import pytest

from analysis.scoring.assessment import assess
from data.issuers.history import History
from data.notices import Kind
from data.settings import Settings
from tests.builders import business_days, make_issuer, random_walk


@pytest.mark.parametrize(("lag", "warned"), [(0, False), (40, True)])
def test_a_fall_that_is_taken_for_a_split_on_another_days_count_is_named(lag, warned):
    rows = np.arange(300)
    prices = random_walk() * np.where(rows >= 200, 1 / 3, 1)
    issuer = make_issuer(values=prices * np.where(rows >= 200 + lag, 3, 1))
    issuer = replace(issuer, prices=History(business_days(300), prices, "price"))
    found = [each for each in assess(issuer, Settings()).warnings if each.kind is Kind.SPLIT]
    assert [str(business_days(300)[200]) in each.cause for each in found] == [True] * warned
