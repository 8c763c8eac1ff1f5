import errno
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import pytest

from data.books import editing
from data.books.book import Book
from data.books.past_packs import PastPack
from data.errors import InputError
from data.issuers.issuer import BalanceSheet
from data.portfolio.holdings import Holdings, Override, Position
from data.scenario import Scenario
from data.storage.book_folder import BookFolder
from data.storage.store import Store
from data.storage.tokens import new_token
from tests.builders import make_issuer

SHEETS = BalanceSheet(date(2020, 3, 31), 10.0), BalanceSheet(date(2020, 6, 30), 20.0)
BOOK = Book(
    (replace(make_issuer("One"), debt=100.0, balance_sheets=SHEETS),),
    holdings=Holdings((Position("One", 5.0), Position("Two", 6.0))),
)


@pytest.fixture
def store():
    store = Store(new_token(), "ann@bank.example")
    store.begin(BOOK)
    return store


def test_undo_adds_to_the_record_which_says_when_and_who(store):
    start = store.changes()
    assert {each.subject for each in start} == {"", "One"}
    store.change(editing.set_fields("One", debt=250.5), "Set the debt")
    other = Store(store.token)
    other.load()
    other.undo(other.last_change())
    *earlier, made, undone = Store(store.token).changes()
    assert earlier == start
    assert made[1:] == ("ann@bank.example", "Set the debt", "One", "debt", "100", "250.5")
    assert undone[1:] == ("", "Undo: Set the debt", "One", "debt", "250.5", "100")
    assert timedelta(0) <= datetime.now(UTC) - made.when < timedelta(minutes=5)


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (editing.set_settings(rate=0.03), [("", "rate", "0", "0.03")]),
        (
            editing.set_override("Bank of X", Override(0.025, "Parent")),
            [("Bank of X", "override", "", "PD 2.5%: Parent")],
        ),
        (editing.set_thresholds(watch=0.02), [("", "thresholds", "watch 0.01", "watch 0.02")]),
        (
            editing.save_scenario(Scenario("of note", -0.3)),
            [("of note", "scenario", "", "name of note, equity shock -0.3")],
        ),
        (
            editing.set_fields("One", balance_sheets=SHEETS[:1]),
            [("One", "balance_sheets", "period end 2020-06-30, total debt 20", "")],
        ),
        (
            editing.set_book(holdings=Holdings((Position("One", 5.0), Position("Two", 7.0)))),
            [("", "holdings", "positions name Two, amount 6", "positions name Two, amount 7")],
        ),
        (
            editing.remove_issuers(["One"]),
            [("One", "presence", "yes", "no"), ("One", "debt", "100", "")],
        ),
        (
            editing.set_fields("One", name="Uno"),
            [
                ("One", "match", "", "Uno"),
                ("One", "name", "One", "Uno"),
                ("One", "other_names", "", "One"),
            ],
        ),
    ],
)
def test_an_entry_has_the_old_and_new_value_of_what_changed(store, edit, expected):
    known = len(store.changes())
    store.change(edit)
    assert [each[3:] for each in store.changes()[known:]] == expected


def test_a_pack_that_is_forgotten_stays_in_the_record(store):
    store.change(editing.remember_pack(PastPack(date(2020, 6, 30), date(2020, 7, 1), "ab-cd")))
    store.change(editing.forget_pack("ab-cd"))
    pack = "as of 2020-06-30 (ab-cd)"
    assert [each[4:] for each in store.changes()[-2:]] == [("pack", "", pack), ("pack", pack, "")]


def test_a_change_that_was_not_saved_is_not_recorded(store, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left")

    before = store.changes()
    monkeypatch.setattr(BookFolder, "write_book", full)
    with pytest.raises(InputError, match="No space"):
        store.change(editing.set_settings(rate=0.03))
    assert store.changes() == before


def test_a_line_that_a_crash_cut_short_is_shown_and_spoils_no_other(store):
    before = store.changes()
    with (store.path / "changes.jsonl").open("ab") as file:
        file.write(b'[["2024-')
    store.change(editing.set_settings(rate=0.03))
    *earlier, damaged, last = store.changes()
    assert (earlier, damaged.when, last.new) == (before, None, "0.03")
    assert "damaged" in damaged.action


@pytest.mark.parametrize("lose", [Path.unlink, lambda path: path.write_bytes(b"")])
def test_a_lost_record_says_so_and_goes_on_saying_so_after_later_changes(store, lose):
    lose(store.path / "changes.jsonl")
    (gap,) = Store(store.token).changes()
    assert (gap.when, "lost" in gap.action) == (None, True)
    store.share()
    store.change(editing.set_settings(rate=0.03))
    assert [each.action for each in store.changes()] == [
        gap.action,
        "Make a view-only link",
        "Edit",
    ]


def test_a_book_that_was_never_saved_has_lost_no_record():
    assert Store(new_token()).changes() == []
