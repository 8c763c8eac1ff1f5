import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from jumpcredit.data import store as store_module
from jumpcredit.data.book import Book
from jumpcredit.data.errors import InputError
from jumpcredit.data.sample import sample_book
from jumpcredit.data.settings import Settings
from jumpcredit.data.store import Store, data_folder, new_token
from tests.builders import make_issuer

BOOK = Book((make_issuer("One"), make_issuer("Two", 1)))


@pytest.fixture
def store():
    store = Store(new_token())
    store.change(lambda _: BOOK)
    return store


def folder(store):
    return data_folder() / "books" / store.token


def test_a_book_outlives_its_store_and_stays_private(store):
    assert Store(store.token).load() == BOOK
    assert Store(new_token()).load() == sample_book()


def test_undo_brings_issuers_back_after_a_restart_and_keeps_later_settings(store):
    store.change(lambda book: replace(book, issuers=book.issuers[:1]), "Remove Two")
    store.change(lambda book: replace(book, settings=Settings(rate=0.03)))
    later = Store(store.token)
    assert later.last_change() == "Remove Two"
    later.undo()
    assert store.load() == replace(BOOK, settings=Settings(rate=0.03))
    assert later.last_change() == ""


def test_undo_of_opening_another_book_brings_everything_back(store):
    store.change(lambda _: replace(sample_book(), pack_title="Other"), "Open", whole_book=True)
    store.undo()
    assert store.book == BOOK


def test_tabs_on_one_book_lose_no_change(store):
    def remember(number):
        Store(store.token).change(lambda book: replace(book, view={**book.view, str(number): 1}))

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(remember, range(12)))
    assert len(store.load().view) == 12


def test_a_failed_save_leaves_the_book_as_it_was(store, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        store.change(lambda book: replace(book, issuers=()), "Empty")
    assert store.book == Store(store.token).load() == BOOK
    assert not list(folder(store).glob("*.part"))


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"{", "damaged"), (b"", "damaged"), (b'{"format_version":9}', "Update")],
)
def test_a_book_that_cannot_be_opened_is_left_untouched(store, content, message):
    (folder(store) / "book.json").write_bytes(content)
    later = Store(store.token)
    with pytest.raises(InputError, match=message):
        later.change(lambda book: replace(book, pack_title="New"))
    later.set_aside()
    assert later.load() == sample_book()
    assert [path.read_bytes() for path in data_folder().rglob("book.json")] == [content]


def test_old_states_and_their_histories_are_cleared_away(store, monkeypatch):
    monkeypatch.setattr(store_module, "UNDO_DEPTH", 2)
    for seed in range(5):
        store.change(lambda _, seed=seed: Book((make_issuer(seed=seed),)), f"Import {seed}")
    assert len(list(folder(store).glob("histories-*"))) == 3
    for _ in range(3):
        store.undo()
    assert store.book == Book((make_issuer(seed=2),))


@pytest.mark.parametrize("token", ["", "../other", "A" * 32])
def test_only_a_token_names_a_folder(token):
    with pytest.raises(InputError, match="link"):
        Store(token)
