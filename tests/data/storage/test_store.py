import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

from data.books import editing
from data.books.book import Book
from data.books.sample import sample_book
from data.errors import InputError
from data.portfolio.holdings import Holdings, Override, Position
from data.settings import Settings
from data.storage import book_folder, safe_files
from data.storage.store import Store, data_folder
from data.storage.tokens import new_token
from tests.builders import make_issuer

BOOK = Book((make_issuer("One"), make_issuer("Two", 1)))


@pytest.fixture
def store():
    store = Store(new_token())
    store.change(lambda _: BOOK)
    return store


def folder(store):
    return data_folder() / "books" / store.token


def reopened(store):
    later = Store(store.token)
    later.load()
    return later


def undo(store):
    store.undo(store.last_change())


def debts(store):
    return [each.debt for each in store.load().issuers]


def test_a_book_outlives_its_store_and_stays_private(store):
    assert Store(store.token).load() == BOOK
    assert Store(new_token()).load() == sample_book()


def test_undo_brings_issuers_back_after_a_restart_and_keeps_later_settings(store):
    store.change(lambda book: replace(book, issuers=book.issuers[:1]), "Remove Two")
    store.change(lambda book: replace(book, settings=Settings(rate=0.03)))
    later = reopened(store)
    assert later.last_change().label == "Remove Two"
    undo(later)
    assert store.load() == replace(BOOK, settings=Settings(rate=0.03))
    assert later.last_change() is None


def test_undo_of_opening_another_book_brings_everything_back(store):
    store.change(lambda _: replace(sample_book(), pack_title="Other"), "Open", whole_book=True)
    undo(store)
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
    monkeypatch.setattr(book_folder, "UNDO_DEPTH", 2)
    for seed in range(5):
        store.change(lambda _, seed=seed: Book((make_issuer(seed=seed),)), f"Import {seed}")
    assert len(list(folder(store).glob("histories-*"))) == 3
    while store.last_change():
        undo(store)
    assert store.book == Book((make_issuer(seed=2),))


def history_bytes(store):
    return sum(path.stat().st_size for path in folder(store).glob("histories-*"))


def test_removing_issuers_one_by_one_keeps_each_history_about_once(store):
    book = Book(tuple(make_issuer(str(seed), seed) for seed in range(20)))
    store.change(lambda _: book)
    size = history_bytes(store)
    for name in book.names[:10]:
        store.change(editing.set_fields(name, debt=1), "Edit")
        store.change(editing.remove_issuers([name]), "Remove")
    assert history_bytes(store) < 1.01 * size
    while store.last_change():
        undo(reopened(store))
        store.load()
    assert store.book == book


@pytest.mark.parametrize(("room", "oldest"), [(0, 3), (2.9, 2)])
def test_undo_keeps_the_steps_that_fit_its_room_and_always_the_last(monkeypatch, room, oldest):
    store, books = Store(new_token()), [Book((make_issuer(seed=seed),)) for seed in range(5)]
    store.change(lambda _: books[0])
    monkeypatch.setattr(book_folder, "UNDO_BYTES", room * history_bytes(store))
    for book in books[1:]:
        store.change(lambda _, book=book: book, "Import")
    assert len(list(folder(store).glob("histories-*"))) == len(books) - oldest
    while store.last_change():
        undo(store)
    assert store.book == books[oldest]


@pytest.mark.parametrize("token", ["", "../other", "A" * 32])
def test_only_a_token_names_a_folder(token):
    with pytest.raises(InputError, match="link"):
        Store(token)


@pytest.mark.parametrize("content", [b"", b"{", b'{"format_version":99}', b"\xff"])
def test_an_unreadable_undo_step_costs_only_that_step(store, content):
    store.change(editing.set_fields("One", debt=11), "First")
    store.change(editing.set_fields("Two", debt=22), "Second")
    max(folder(store).glob("undo-*")).write_bytes(content)
    later = reopened(store)
    assert later.last_change().label == "First"
    undo(later)
    assert debts(store) == [1500, 22]


def test_an_undo_step_without_its_histories_costs_only_that_step(store):
    store.change(editing.set_fields("One", debt=11), "First")
    store.change(editing.remove_issuers(["Two"]), "Remove Two")
    step = book_folder.parse(max(folder(store).glob("undo-*")).read_bytes())
    (folder(store) / step.histories).unlink()
    with pytest.raises(InputError, match=r"Remove Two.*cannot be undone"):
        undo(store)
    undo(store)
    assert debts(store) == [1500]


def test_undo_puts_removed_and_renamed_issuers_back_in_their_places(store):
    store.change(editing.put_issuers([make_issuer(name) for name in ("Three", "Four")]))
    before = store.book
    store.change(editing.remove_issuers(["One", "Three"]), "Remove")
    store.change(editing.set_fields("Two", name="Deux"), "Rename")
    undo(store)
    undo(store)
    assert store.book == before


def test_undo_takes_back_positions_and_overrides_through_a_rename(store):
    holdings = Holdings((Position("Two", 5.0),))
    overrides = {"Two": Override(0.2, "Covenant breach", date(2024, 1, 2))}
    empty = store.book
    store.change(lambda book: replace(book, holdings=holdings, overrides=overrides), "Import")
    before = store.book
    store.change(editing.set_fields("Two", name="Deux"), "Rename")
    assert (store.book.matches, list(store.book.overrides)) == ({"Two": "Deux"}, ["Deux"])
    undo(store)
    assert store.book == before
    undo(store)
    assert store.book == empty


KILLED_SAVE = """
import os, pathlib, sys
from data.books import editing
from data.storage import store
rename = pathlib.Path.replace
pathlib.Path.replace = lambda a, b: os._exit(9) if b.name == "book.json" else rename(a, b)
store.Store(sys.argv[1]).change(editing.remove_issuers(["Two"]), "Never saved")
"""


@pytest.mark.long
def test_a_killed_save_leaves_no_undo_step_and_its_remains_are_cleared(store):
    whole = set(folder(store).iterdir())
    command = [sys.executable, "-c", KILLED_SAVE, store.token]
    assert subprocess.run(command, cwd=Path(__file__).parents[3]).returncode == 9
    assert list(folder(store).glob("*.part"))
    later = reopened(store)
    assert (later.book, later.last_change()) == (BOOK, None)
    later.change(editing.set_settings(rate=0.01))
    assert set(folder(store).iterdir()) == whole
    assert later.last_change() is None


@pytest.mark.parametrize("refusals", [3, 99])
def test_a_rename_that_windows_refuses_is_tried_again(store, monkeypatch, refusals):
    rename, left = Path.replace, iter(range(refusals))

    def busy(path, target):
        if next(left, None) is not None:
            raise PermissionError(13, "Access is denied")
        return rename(path, target)

    monkeypatch.setattr(Path, "replace", busy)
    monkeypatch.setattr(safe_files.time, "sleep", lambda _: None)
    if refusals == 3:
        store.change(editing.set_fields("One", debt=11))
        assert debts(store) == [11, 1500]
    else:
        with pytest.raises(InputError, match="another program") as refusal:
            store.change(editing.set_fields("One", debt=11))
        assert "space" not in str(refusal.value).split(":")[-1]
