import os
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from pathlib import Path

import pytest

from data.books import editing
from data.books.book import Book
from data.errors import InputError
from data.storage.shelf import Shelf
from data.storage.store import Store, data_folder
from data.storage.tokens import new_token
from tests.builders import make_issuer

BOOK = Book((make_issuer("One"),))
SECRET, FIRST = new_token(), new_token()
DAY = 86_400


def tab():
    return Shelf(SECRET, FIRST)


def colleague_on(token):
    shelf = Shelf(new_token(), new_token())
    shelf.note(token)
    return shelf


def names(shelf):
    return [each.name for each in shelf.books() if not each.kept_until]


def is_stored(token):
    return (data_folder() / "books" / token).exists()


@pytest.fixture
def banks():
    return tab().add("Banks", BOOK).token


@pytest.fixture
def days_later(monkeypatch):
    now = time.time()
    return lambda days: monkeypatch.setattr(time, "time", lambda: now + days * DAY)


def test_a_visit_that_saves_nothing_leaves_nothing():
    shelf = tab()
    shelf.note(shelf.last_chosen())
    assert names(shelf) == ["My book"]
    assert not data_folder().exists()


def test_a_book_of_format_1_is_listed_and_copied_whole():
    fixture = Path(__file__).parents[1] / "fixtures/version-1-store"
    shutil.copytree(fixture, data_folder() / "books" / FIRST)
    copy = tab().add("Copy", Store(tab().last_chosen()).load())
    assert names(tab()) == ["My book", "Copy"]
    assert Store(copy.token).load().pack_title == "January"
    assert Store(copy.token).load() == Store(FIRST).load()


def test_a_new_tab_opens_the_last_choice_and_not_the_last_link(banks):
    tab().choose(banks)
    tab().note(Shelf(new_token(), new_token()).add("Theirs", BOOK).token)
    assert tab().last_chosen() == banks
    tab().delete(banks)
    assert tab().last_chosen() == FIRST


def test_names_stay_distinct(banks):
    second = tab().add(" Banks\n", BOOK).token
    assert names(tab()) == ["Banks", "Banks (2)"]
    for name, reason in (("Banks", "already have"), (" ", "1 to 60"), ("x" * 61, "1 to 60")):
        with pytest.raises(InputError, match=reason):
            tab().rename(second, name)
    tab().delete(banks)
    tab().rename(second, "Banks")
    tab().restore(banks)
    assert names(tab()) == ["Banks", "Banks (2)"]


def test_tabs_that_change_the_list_at_once_lose_nothing(banks):
    with ThreadPoolExecutor(4) as pool:
        deletion = pool.submit(tab().delete, banks)
        list(pool.map(lambda number: tab().add(str(number), BOOK), range(8)))
    deletion.result()
    assert sorted(names(tab())) == list("01234567")


def test_a_deleted_book_is_kept_for_30_days(banks, days_later):
    tab().delete(banks)
    assert tab().books()[0].kept_until == date.fromtimestamp(time.time() + 30 * DAY)
    days_later(30)
    tab().erase_expired()
    assert Store(banks).load() == BOOK
    days_later(32)
    tab().erase_expired()
    assert not is_stored(banks)
    with pytest.raises(InputError, match="erased"):
        tab().restore(banks)


def test_a_save_in_a_deleted_book_starts_the_days_anew(banks, days_later):
    tab().delete(banks)
    days_later(20)
    os.utime(data_folder() / "books" / banks / "book.json", (time.time(),) * 2)
    days_later(40)
    tab().erase_expired()
    assert tab().books()[0].kept_until > date.fromtimestamp(time.time()) + timedelta(8)


def test_a_tab_that_outlives_the_erasure_saves_the_whole_book(banks, days_later):
    store = Store(banks)
    store.load()
    tab().delete(banks)
    days_later(32)
    tab().erase_expired()
    store.change(editing.set_fields("One", debt=7), "Debt")
    (issuer,) = Store(banks).load().issuers
    assert (issuer.debt, issuer.history) == (7, BOOK.issuers[0].history)


def test_a_shared_book_is_erased_only_when_both_have_deleted_it(banks, days_later):
    colleague = colleague_on(banks)
    tab().delete(banks)
    days_later(32)
    tab().erase_expired()
    assert names(colleague) == ["Banks"]
    colleague.delete(banks)
    days_later(64)
    tab().erase_expired()
    assert not is_stored(banks)


def test_a_colleague_never_erases_a_book_whose_owner_has_no_list_yet(days_later):
    Store(FIRST).change(lambda _: BOOK)
    colleague = colleague_on(FIRST)
    assert names(colleague) == ["Shared book"]
    colleague.delete(FIRST)
    days_later(32)
    colleague.erase_expired()
    assert Store(FIRST).load() == BOOK


@pytest.mark.parametrize("content", [b"", b"\xff{", b"[]", b'{"own":true,"deleted":1e300}'])
def test_a_damaged_list_loses_no_book_and_no_name(banks, content, days_later):
    tab().choose(banks)
    for path in (data_folder() / "lists" / SECRET).iterdir():
        path.write_bytes(content)
    days_later(99)
    tab().erase_expired()
    assert (names(tab()), tab().last_chosen()) == (["Banks"], FIRST)


@pytest.mark.parametrize("writes", range(4))
def test_a_disk_that_fills_leaves_no_half_made_book(banks, monkeypatch, writes):
    room = iter(range(writes))

    def fsync(_):
        if next(room, None) is None:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(InputError, match="Free some space"):
        tab().add("Copy", BOOK)
    assert names(tab()) == ["Banks"]
    assert [path.name for path in (data_folder() / "books").iterdir()] == [banks]


KILLED_COPY = """
import os, pathlib, sys
from data.books.book import Book
from data.storage.shelf import Shelf
rename = pathlib.Path.replace
pathlib.Path.replace = lambda a, b: os._exit(9) if "lists" in b.parts else rename(a, b)
Shelf(*sys.argv[1:]).add("Never listed", Book())
"""


@pytest.mark.long
def test_a_killed_save_leaves_the_list_as_it_was(banks):
    command = [sys.executable, "-c", KILLED_COPY, SECRET, FIRST]
    assert subprocess.run(command, cwd=Path(__file__).parents[3]).returncode == 9
    tab().add("Next", BOOK)
    assert names(tab()) == ["Banks", "Next"]


def test_a_book_is_missed_once_its_folder_is_gone_whatever_a_visit_leaves(banks):
    Store(FIRST).change(lambda _: BOOK)
    for token in (FIRST, banks):
        tab().note(token)
        assert not tab().misses(token)
        shutil.rmtree(data_folder() / "books" / token)
        Store(token).keep_view({"horizon": 5})
        assert tab().misses(token) and colleague_on(token).misses(token)


def test_a_first_book_that_was_never_saved_is_not_missed():
    shelf = tab()
    Store(FIRST).keep_view({"horizon": 5})
    shelf.note(FIRST)
    assert not tab().misses(FIRST)
    shelf.add("Banks", BOOK)
    assert (names(tab()), tab().misses(FIRST)) == (["My book", "Banks"], False)


def test_a_book_that_was_set_aside_is_not_missed(banks):
    (data_folder() / "books" / banks / "book.json").write_text("{")
    Store(banks).set_aside()
    assert not tab().misses(banks)
