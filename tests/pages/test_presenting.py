"""What a page says around its figures: its subtitle and its folded notes."""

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
