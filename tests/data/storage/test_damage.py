"""A damaged data folder costs no further work, and other accounts cannot look into it."""

import json
import os
import shutil
import stat
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

from data.books import editing
from data.books.book import Book
from data.books.conflicts import Conflict
from data.books.sample import sample_book
from data.errors import InputError
from data.settings import Settings
from data.storage import safe_files
from data.storage.shelf import Shelf
from data.storage.store import Store, data_folder
from data.storage.tokens import new_token
from tests.builders import make_curve, make_issuer
from tests.data.storage.test_store import folder, reopened, undo

ONE, TWO = make_issuer("One"), make_issuer("Two", 1)
SETTINGS = Settings(rate=0.03, rate_curves=(make_curve({"2023-01-02": 0.04}),))
BOOK = Book((replace(ONE, rating="BB"), TWO), SETTINGS)
posix = pytest.mark.skipif(os.name == "nt", reason="Windows has no modes")


@pytest.fixture
def store():
    store = Store(new_token())
    store.change(lambda _: Book((ONE, TWO), SETTINGS), "Import")
    store.change(editing.set_fields("One", rating="BB"), "Rate One")
    return store


def files(path):
    return {each.name: each.read_bytes() for each in path.iterdir() if each.name != "lock"}


def set_aside(store):
    return [files(path) for path in folder(store).parent.glob("*.set-aside-*")]


def remove(path):
    path.unlink()


def cut(path):
    path.write_bytes(path.read_bytes()[:-9])


def alter(path):
    content = bytearray(path.read_bytes())
    content[-9] ^= 1
    path.write_bytes(content)


def damage(store, *patterns, how=remove):
    for pattern in patterns:
        for path in list(folder(store).glob(pattern)):
            how(path)


def recovered(store):
    later = Store(store.token)
    later.recover()
    return reopened(later)


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


@posix
@pytest.mark.parametrize(
    "write",
    [
        lambda: Store(new_token()).keep_view({}),
        lambda: Store(new_token()).change(lambda _: BOOK),
        lambda: Shelf(new_token(), new_token()).choose(new_token()),
    ],
)
def test_every_new_folder_is_private(write):
    write()
    folders = [data_folder(), *filter(Path.is_dir, data_folder().rglob("*"))]
    assert [mode(each) for each in folders] == [0o700] * 3


@posix
@pytest.mark.parametrize(("other", "expected"), [("lists/x", 0o700), ("thesis.tex", 0o755)])
def test_an_open_data_folder_is_closed_but_not_one_that_has_other_uses(other, expected):
    folders = [data_folder(), data_folder() / "books", data_folder() / "lists"]
    for each in folders:
        each.mkdir()
        each.chmod(0o755)
    (data_folder() / other).touch()
    Store(new_token()).load()
    assert [mode(each) for each in folders] == [expected, 0o700, 0o700]


@pytest.mark.parametrize("how", [remove, cut])
@pytest.mark.parametrize("pattern", ["book.json", "histories-*", "curves-*"])
def test_damage_is_named_and_nothing_is_deleted(store, pattern, how):
    damage(store, pattern, how=how)
    left, later = files(folder(store)), Store(store.token)
    for attempt in (later.load, lambda: later.change(editing.set_settings(rate=0.01))):
        with pytest.raises(InputError, match=pattern.rstrip("*") if how is remove else "damaged"):
            attempt()
    assert files(folder(store)) == left
    later.recover()
    assert set_aside(store) == [left]
    assert reopened(store).book.names == ["One", "Two"]


def test_an_open_tab_does_not_save_over_what_a_lost_book_left(store):
    reopened(store).change(editing.put_issuers([make_issuer("Three", 2)]), "Add")
    damage(store, "book.json")
    with pytest.raises(InputError, match=r"book\.json is missing"):
        store.change(editing.set_settings(rate=0.01))
    store.recover()
    assert store.book.names == ["One", "Two", "Three"]


@pytest.mark.parametrize("how", [remove, cut])
def test_a_lost_book_json_comes_back_whole_with_its_undo_steps(store, how):
    damage(store, "book.json", how=how)
    later = recovered(store)
    assert later.book == BOOK
    undo(later)
    assert later.book.issuers == (ONE, TWO)


def test_an_open_tab_gives_back_what_the_folder_lost(store):
    damage(store, "book.json", "spare.json", "histories-*", "curves-*")
    store.recover()
    assert reopened(store).book == BOOK


def test_a_book_json_from_an_older_backup_gives_way_to_the_whole_spare(store):
    old = (folder(store) / "book.json").read_bytes()
    store.change(editing.remove_curve(""))
    (folder(store) / "book.json").write_bytes(old)
    assert recovered(store).book == store.book


def test_with_no_copy_issuers_come_from_undo_steps_and_histories_with_a_warning(store):
    damage(store, "book.json", "spare.json")
    losses = " ".join(Store(store.token).salvage().losses)
    for words in ("1 from undo steps", "positions", "PD overrides", "past packs"):
        assert words in losses
    one, nameless = recovered(store).book.issuers
    assert replace(one, notes=()) == ONE
    assert "before “Rate One”" in one.notes[0].cause
    assert (nameless.history, nameless.debt) == (TWO.history, None)


@pytest.mark.parametrize("how", [remove, cut, alter])
def test_a_lost_history_costs_nothing_else_and_can_be_imported_again(store, how):
    damage(store, histories_file(store), how=how)
    assert "Two" in " ".join(Store(store.token).salvage().losses)
    later = recovered(store)
    one, two = later.book.issuers
    assert (one, later.book.settings) == (BOOK.issuers[0], SETTINGS)  # an undo step had One's
    assert (two.history, two.debt, len(two.notes)) == (None, 1500, 1)
    later.change(editing.put_issuers([TWO]))
    assert reopened(store).book == BOOK


def test_an_altered_history_never_returns_and_costs_none_of_its_neighbours(store):
    damage(store, "undo-*")
    store.change(editing.set_book(pack_title="Clears the steps' histories away"))
    damage(store, "histories-*", how=alter)
    assert [each.history for each in Store(store.token).salvage().book.issuers] == [
        ONE.history,
        None,
    ]
    damage(store, "book.json", "spare.json")
    assert Store(store.token).salvage().book.issuers == ()


def histories_file(store):
    return json.loads((folder(store) / "book.json").read_bytes())["histories"]


def test_lost_curves_cost_nothing_else_and_the_loss_is_said(store):
    damage(store, "curves-*")
    assert "flat rate" in " ".join(Store(store.token).salvage().losses)
    assert recovered(store).book == replace(BOOK, settings=Settings(rate=0.03))


@pytest.mark.parametrize("how", [remove, cut, alter])
def test_an_open_tab_mends_histories_and_curves_as_it_saves(store, how):
    damage(store, "*.msgpack", how=how)
    store.change(editing.set_book(pack_title="Mended"))
    assert reopened(store).book == replace(BOOK, pack_title="Mended")


@pytest.mark.parametrize("how", [remove, cut])
@pytest.mark.parametrize("pattern", ["undo-*", "spare.json"])
def test_the_book_opens_and_saves_without_its_undo_steps_or_spare(store, pattern, how):
    damage(store, pattern, how=how)
    later = reopened(store)
    later.change(editing.remove_issuers(["Two"]), "Remove")
    undo(later)
    assert reopened(store).book == BOOK


@pytest.mark.parametrize("version", [1, 2])
def test_a_released_folder_without_its_book_json_keeps_every_history(version):
    store = Store(new_token())
    shutil.copytree(Path(__file__).parents[1] / f"fixtures/version-{version}-store", folder(store))
    histories = store.load().histories.keys()
    damage(store, "book.json")
    assert recovered(store).book.histories.keys() >= histories


def test_a_newer_book_is_not_taken_for_a_damaged_one(store):
    (folder(store) / "book.json").write_bytes(b'{"format_version":99}')
    left = files(folder(store))
    assert store.salvage() is None
    with pytest.raises(InputError, match="Update"):
        store.recover()
    assert files(folder(store)) == left


@pytest.mark.parametrize("action", [Store.set_aside, Store.recover])
def test_a_stale_tab_leaves_the_book_that_replaced_the_damaged_one(store, action):
    damage(store, "book.json", how=cut)
    stale, other = Store(store.token), Store(store.token)
    other.set_aside()
    assert other.load() == sample_book()
    other.change(lambda _: Book((TWO,)))
    with pytest.raises(Conflict):
        action(stale)
    assert reopened(store).book == Book((TWO,))
    assert len(set_aside(store)) == 1


@pytest.mark.parametrize("action", [Store.set_aside, Store.recover, Store.load])
def test_a_save_in_progress_is_waited_for_and_not_taken_for_damage(store, action):
    whole = files(folder(store))
    with ThreadPoolExecutor(1) as pool, safe_files.locked(folder(store), "this book"):
        damage(store, "book.json")
        waiting = pool.submit(action, Store(store.token))
        with pytest.raises(TimeoutError):
            waiting.result(0.1)
        (folder(store) / "book.json").write_bytes(whole["book.json"])
    assert isinstance(waiting.exception(), type(None) if action is Store.load else Conflict)
    assert files(folder(store)) == whole
