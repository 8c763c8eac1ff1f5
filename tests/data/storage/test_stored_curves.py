import numpy as np
import pytest

from data.books import editing
from data.books.book import Book
from data.books.conflicts import Conflict
from data.errors import InputError
from data.rates.curve import Curve, merged
from data.settings import Settings
from data.storage.book_file import read_book, write_book
from data.storage.store import Store, data_folder
from data.storage.tokens import new_token
from tests.builders import business_days, make_curve, make_issuer

SINCE_1962 = Curve(
    "USD",
    business_days(16_000, "1962-01-02"),
    [1, 10],
    np.random.default_rng(0).uniform(0, 0.1, (16_000, 2)),
    ["long.csv"],
)
(LONG,) = merged([SINCE_1962, make_curve({"2024-01-02": 0.04}, "USD", (5,))])
BOOK = Book((make_issuer(),), Settings(rate_curves=(LONG,)))


@pytest.fixture
def store():
    store = Store(new_token())
    store.change(lambda _: BOOK)
    return store


def files(store, pattern):
    return list((data_folder() / "books" / store.token).glob(pattern))


def test_curves_come_back_from_a_file_and_from_the_store(store):
    assert read_book(write_book(BOOK)) == BOOK == Store(store.token).load()


def test_an_edit_neither_rewrites_nor_copies_the_curves(store):
    (curves,) = files(store, "curves-*")
    written = curves.stat().st_mtime_ns
    store.change(editing.set_fields("Acme", debt=5.0), "Debt")
    assert [path.stat().st_mtime_ns for path in files(store, "curves-*")] == [written]
    assert max(path.stat().st_size for path in files(store, "*.json")) < 3000


def test_undo_brings_back_a_curve_after_a_restart_and_keeps_later_settings(store):
    store.change(editing.remove_curve("USD"), "Remove")
    store.change(editing.set_settings(rate=0.02))
    later = Store(store.token)
    assert later.load().settings.rate_curves == ()
    later.undo(later.last_change())
    assert later.book.settings == Settings(rate=0.02, rate_curves=(LONG,))


def test_undoing_an_issuers_change_keeps_the_curves(store):
    store.change(editing.set_fields("Acme", debt=5.0), "Debt")
    store.undo(store.last_change())
    assert store.book == BOOK


def test_curves_that_nothing_names_are_cleared_away(store):
    store.change(editing.remove_curve("USD"))
    assert files(store, "curves-*") == []


def test_two_tabs_do_not_overwrite_each_others_curves(store):
    other = Store(store.token)
    other.load()
    store.change(editing.add_curves([make_curve({"2024-01-03": 0.04}, "USD")]))
    with pytest.raises(Conflict, match="changed the rate curves"):
        other.change(editing.remove_curve("USD"))


def test_an_altered_curve_is_not_opened(store):
    (path,) = files(store, "curves-*")
    path.write_bytes(path.read_bytes().replace(b"USD", b"EUR", 1))
    with pytest.raises(InputError, match="a curve is missing or altered"):
        Store(store.token).load()
