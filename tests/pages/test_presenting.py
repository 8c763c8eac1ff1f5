"""What a page says around its figures: its subtitle and its folded notes."""

import json

import pytest

from analysis.scoring.scores import score
from data.books.book import Book
from data.settings import Settings
from tests.builders import make_issuer
from tests.pages.test_pages import open_page, words


def folded_notes(app):
    (fold,) = [each for each in app.expander if each.label == "Notes on these figures"]
    return fold.markdown[0].value.replace("\\", "")


def test_a_subtitle_names_only_settings_that_are_not_the_default():
    usual, _ = open_page("calibration", Book((make_issuer(),), Settings(("merton",))))
    assert "kurtosis" not in words(usual)
    assert "measure" not in words(usual)
    changed = Settings(("merton",), kurtosis="scaled", measure="real-world")
    unusual, _ = open_page("calibration", Book((make_issuer(),), changed))
    assert "real-world measure · scaled kurtosis" in words(unusual)


def test_notes_do_not_follow_the_reader_to_another_page():
    app, _ = open_page("watchlist", Book((make_issuer(),), Settings(("merton",))))
    assert "Watch starts at" in folded_notes(app)
    assert "Watch starts at" not in words(app.switch_page("../pages/method.py").run())


def test_each_panel_has_its_models_band_and_curve_on_one_scale():
    issuer = make_issuer()
    app, _ = open_page("term_structure", Book((issuer,), view={"curve": "Panels"}))
    chart = json.loads(app.get("plotly_chart")[0].proto.spec)
    bands = [trace for trace in chart["data"] if trace.get("fill")]
    assert [band["yaxis"] for band in bands] == ["y", "y2", "y3", "y4"]
    assert [chart["layout"][f"yaxis{n}"]["matches"] for n in (2, 3, 4)] == ["y"] * 3
    expected = score([issuer], Settings(), [5.0], band=True)
    for band, row in zip(bands, expected.itertuples(), strict=True):
        at_five_years = [y for x, y in zip(band["x"], band["y"], strict=True) if x == 5]
        assert at_five_years == pytest.approx([row.pd_high, row.pd_low])


def test_a_folded_shock_still_applies_and_is_named():
    book = Book((make_issuer(),), Settings(("merton",)), view={"shocks": {"rate_shock": 0.01}})
    app, _ = open_page("stress", book)
    assert [each.key for each in app.slider] == ["equity_shock", "debt_shock"]
    assert "With rate +1 points" in words(app)
