from datetime import date, timedelta

import pandas as pd

from ui.charts import base

DAY = date(2024, 3, 1)


def axis_for(*days):
    return base.scale_dates(base.figure().add_scatter(x=days, y=[1] * len(days))).layout.xaxis


def test_one_date_gets_ticks_on_whole_days():
    axis = axis_for(DAY, None)
    assert axis.range == (pd.Timestamp("2024-02-28"), pd.Timestamp("2024-03-03"))
    assert (axis.tick0, axis.dtick) == (pd.Timestamp(DAY), 2 * 24 * 3600 * 1000)


def test_a_longer_span_or_none_is_left_to_plotly():
    assert axis_for(DAY, DAY + timedelta(30)).dtick is axis_for().dtick is None
