from datetime import date

import pandas as pd
import pytest

from analysis.wording import formats, narrative
from data.settings import Settings


@pytest.mark.parametrize(
    ("write", "value", "written"),
    [
        (formats.basis_points, 0.0125, "125 bp"),
        (formats.basis_points, 0.00034, "3.4 bp"),
        (formats.points, 0.015, "+1.50 pp"),
        (formats.points, -0.002, "−0.20 pp"),
    ],
)
def test_figures_keep_their_size_and_sign(write, value, written):
    assert write(value) == written


@pytest.mark.parametrize(("now", "words"), [(0.03, "3.00% on {}, up"), (0.01, "1.00% on {}, down")])
def test_the_trend_runs_from_a_year_earlier(now, words):
    dates = [date(2022, 6, 30), date(2023, 6, 30), date(2024, 1, 31), date(2024, 6, 30)]
    history = pd.DataFrame({"date": dates, "pd": [0.09, 0.02, 0.05, now], "horizon": 1.0})
    assert narrative.trend(history, "merton") == (
        f"Under Merton, the 1-year PD is {words.format(dates[-1])} from 2.00% on 2023-06-30. "
        "The highest shown is 9.00%, on 2022-06-30."
    )


def test_the_range_runs_from_the_lowest_model_to_the_highest():
    rows = {"model": ["merton", "neggamma", "negig"], "pd": [0.53, 0.28, 0.3], "horizon": 5.0}
    assert narrative.pd_range(pd.DataFrame(rows), Settings()) == (
        "The 5-year risk-neutral PD runs from 28.00% (NegGamma) to 53.00% (Merton)."
    )
