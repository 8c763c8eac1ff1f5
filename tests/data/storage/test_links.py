import errno
import shutil
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from data.books import editing
from data.books.book import Book
from data.errors import InputError
from data.storage import store as store_module
from data.storage.links import DeadLink
from data.storage.safe_files import write_atomically
from data.storage.shelf import Shelf
from data.storage.store import Store, data_folder
from data.storage.tokens import new_token
from tests.builders import make_issuer

BOOK = Book((make_issuer("One", debt=100.0),))
SECRET, FIRST = new_token(), new_token()
RAISE_DEBT = editing.set_fields("One", debt=999.0)


def files():
    return {path: path.is_file() and path.read_bytes() for path in data_folder().rglob("*")}


def opened(token):
    store = Store(token)
    store.load()
    return store


def tokens_in(shelf):
    return [each.token for each in shelf.books()]


@pytest.fixture
def shelf():
    return Shelf(SECRET, FIRST)


@pytest.fixture
def owner(shelf):
    store = Store(FIRST)
    store.change(lambda _: BOOK, "Import")
    shelf.note(FIRST)
    store.share()
    return store


@pytest.fixture
def viewer(owner):
    return opened(owner.tokens()["view"])


def test_a_viewer_follows_the_book_until_they_try_a_change(owner, viewer):
    owner.change(editing.set_settings(rate=0.03))
    assert viewer.load().settings.rate == 0.03
    viewer.change(RAISE_DEBT, "Try")
    assert (viewer.load().issuers[0].debt, owner.load().issuers[0].debt) == (999, 100)
    *saved, tried = viewer.changes()
    assert (saved, tried.who, tried.new) == (owner.changes(), "A viewer, not saved", "999")
    assert Store(viewer.token).load() == owner.book


def test_nothing_that_a_viewer_does_writes_a_file_or_names_the_edit_token(owner, viewer):
    token, step, before = viewer.token, owner.last_change(), files()
    theirs = Shelf(new_token(), new_token())
    theirs.note(token)
    theirs.choose(token)
    viewer.change(RAISE_DEBT, "Try")
    viewer.keep_view({"horizon": 5})
    assert (viewer.last_change(), viewer.salvage()) == (None, None)
    for refused in (
        *(viewer.tokens, viewer.share, viewer.recover, viewer.set_aside),
        lambda: viewer.path,
        lambda: viewer.undo(step),
        lambda: viewer.begin(Book()),
        lambda: viewer.replace_link("edit", new_token()),
        lambda: theirs.rename(token, "Mine"),
        lambda: theirs.delete(token),
        lambda: theirs.replace_link(token, "edit"),
    ):
        with pytest.raises(InputError, match="view-only"):
            refused()
    assert files() == before
    assert FIRST not in repr((theirs.books(), viewer.changes(), viewer.last_view()))


@pytest.mark.parametrize(("right", "other"), [("view", "edit"), ("edit", "view")])
def test_a_replaced_link_ends_in_open_tabs_and_the_other_lives(shelf, owner, right, other):
    old = owner.tokens()
    tab, new = opened(old[right]), shelf.replace_link(FIRST, right)
    before = files()
    for action in (tab.load, tab.changes, lambda: tab.change(RAISE_DEBT), Store(old[right]).load):
        with pytest.raises(DeadLink, match="replaced"):
            action()
    tab.keep_view({"horizon": 5})
    assert files() == before
    assert (opened(new).book, opened(new).can_edit) == (BOOK, right == "edit")
    assert opened(old[other]).changes()[-1].action == f"Replace the link to {right}"


def test_a_save_that_was_waiting_for_the_lock_is_refused_too(shelf, owner, monkeypatch):
    @contextmanager
    def overtaken(*_):
        monkeypatch.setattr(store_module, "locked", real)
        shelf.replace_link(FIRST, "edit")
        yield

    real = store_module.locked
    monkeypatch.setattr(store_module, "locked", overtaken)
    with pytest.raises(DeadLink):
        owner.change(RAISE_DEBT)


def test_only_the_owner_replaces_a_link_and_only_their_list_keeps_the_book(shelf, owner):
    colleague, copied_cookie = Shelf(new_token(), new_token()), Shelf(new_token(), FIRST)
    for other in (colleague, copied_cookie):
        other.note(FIRST)
        with pytest.raises(InputError, match="owner"):
            other.replace_link(FIRST, "edit")
    new = shelf.replace_link(shelf.replace_link(FIRST, "edit"), "edit")
    tomorrow = Shelf(SECRET, FIRST)
    assert [(each.token, each.own) for each in tomorrow.books()] == [(new, True)]
    assert (tomorrow.last_chosen(), tokens_in(colleague)) == (new, [])


def test_no_link_revives_when_the_book_is_set_aside_or_erased(shelf, owner, monkeypatch):
    store = opened(shelf.replace_link(FIRST, "edit"))
    (store.path / "book.json").write_text("{")
    store.set_aside()
    assert not Store(FIRST).can_edit
    shelf.delete(store.token)
    later = time.time() + 40 * 86_400
    monkeypatch.setattr(time, "time", lambda: later)
    shelf.erase_expired()
    assert not store.path.exists()
    assert not Store(FIRST).can_edit
    assert Store(Shelf(SECRET, FIRST).last_chosen()).can_edit


@pytest.mark.parametrize("left", [b"", b'{"edit":"', b"\xff\x00", b"{}", b'{"edit":"1"}'])
def test_any_one_damaged_file_of_links_ends_no_link_and_revives_none(shelf, owner, left):
    old_view, view = owner.tokens()["view"], shelf.replace_link(FIRST, "view")
    edit = shelf.replace_link(FIRST, "edit")
    tab = opened(edit)
    for path in [*(data_folder() / "links").iterdir(), tab.path / "links.json"]:
        whole = path.read_bytes()
        path.write_bytes(left)
        assert (tab.load(), Shelf(SECRET, FIRST).last_chosen()) == (BOOK, edit)
        for token, can_edit in ((view, False), (edit, True)):
            assert (opened(token).book, opened(token).can_edit) == (BOOK, can_edit)
        for replaced in (FIRST, old_view):
            with pytest.raises(DeadLink):
                opened(replaced)
        path.write_bytes(whole)


def test_a_spare_that_missed_a_replacement_does_not_revive_the_link(shelf, owner, monkeypatch):
    def full_for_the_spare(path, content):
        if path.name == "links.json":
            raise OSError(errno.ENOSPC, "No space left")
        write_atomically(path, content)

    monkeypatch.setattr("data.storage.links.write_atomically", full_for_the_spare)
    shelf.replace_link(FIRST, "edit")
    (data_folder() / "links" / f"{FIRST}.json").write_text("")
    with pytest.raises(DeadLink):
        opened(FIRST)


@pytest.mark.parametrize("lose", [Path.unlink, lambda spare: spare.write_text("{")])
def test_a_damaged_record_of_links_with_no_spare_opens_nothing(shelf, owner, viewer, lose):
    lose(owner.path / "links.json")
    (data_folder() / "links" / f"{FIRST}.json").write_text("")
    for store in (owner, viewer, Store(FIRST), Store(viewer.token)):
        with pytest.raises(DeadLink, match="restored from a backup"):
            store.load()
    assert tokens_in(shelf) == [FIRST]


@pytest.mark.parametrize("version", [1, 2])
def test_a_released_store_keeps_its_link_and_can_be_shared(version):
    fixture = Path(__file__).parents[1] / f"fixtures/version-{version}-store"
    shutil.copytree(fixture, data_folder() / "books" / FIRST)
    store = opened(FIRST)
    assert store.changes() == []
    store.share()
    assert opened(store.tokens()["view"]).book == store.book
    assert opened(Shelf(SECRET, FIRST).replace_link(FIRST, "edit")).book == store.book


def test_a_list_moves_to_whoever_signs_in_first_and_follows_them(shelf, owner):
    ann = shelf.handed_to("ann", "ann@bank.example")
    added = ann.add("Banks", BOOK)
    elsewhere = Shelf(new_token(), new_token()).handed_to("ann", "ann@new.example")
    assert [(b.token, b.own) for b in elsewhere.books()] == [(FIRST, True), (added.token, True)]
    assert added.changes()[0].who == "ann@bank.example"
    bob, again = (Shelf(SECRET, FIRST).handed_to("bob", "bob@bank.example") for _ in range(2))
    assert tokens_in(bob) == []
    assert bob.last_chosen() == again.last_chosen() != FIRST


@pytest.mark.parametrize("is_set_aside", [False, True])
def test_losing_the_folder_of_links_revives_none_and_ends_none(shelf, owner, is_set_aside):
    old_view, view = owner.tokens()["view"], shelf.replace_link(FIRST, "view")
    edit = opened(shelf.replace_link(FIRST, "edit"))
    if is_set_aside:
        (edit.path / "book.json").write_text("{")
        edit.set_aside()
        edit.change(lambda _: BOOK)
    shutil.rmtree(data_folder() / "links")
    with pytest.raises(DeadLink, match="replaced"):
        opened(FIRST)
    assert opened(old_view).book != BOOK
    for token, can_edit in ((view, False), (Shelf(SECRET, FIRST).last_chosen(), True)):
        assert (opened(token).book, opened(token).can_edit) == (BOOK, can_edit)


def test_an_older_backup_of_the_books_folder_revives_no_link(shelf, owner, tmp_path):
    shutil.copytree(owner.path, tmp_path / "backup")
    store = opened(shelf.replace_link(FIRST, "edit"))
    shutil.copytree(tmp_path / "backup", store.path, dirs_exist_ok=True)
    assert (Store(FIRST).can_edit, opened(store.token).book) == (False, BOOK)
