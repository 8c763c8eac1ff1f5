"""Two tabs on one book."""

from dataclasses import replace
from unittest.mock import patch

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from data.books import editing
from data.books.book import Book
from data.books.conflicts import Conflict
from data.issuers.issuer import Repair
from data.scenario import Scenario
from data.storage.store import Store
from data.storage.tokens import new_token
from tests.builders import make_issuer

ISSUERS = {name: make_issuer(name, seed, rows=5) for seed, name in enumerate("ABC")}
SPLIT = Repair("adjust_split", "Halve", factor=0.5)


@pytest.fixture(scope="module", autouse=True)
def no_waiting_for_the_disk():
    with patch("os.fsync"):
        yield


def two_tabs():
    first = Store(new_token())
    first.change(lambda _: Book((ISSUERS["A"], ISSUERS["B"])))
    second = Store(first.token)
    first.load(), second.load()
    return first, second


def facts(book):
    fields = ("debt", "maturity", "default_point")
    found = {(each.name, field): getattr(each, field) for each in book.issuers for field in fields}
    found |= {(each.name, "shock"): each.equity_shock for each in book.scenarios}
    return found | {("", "rate"): book.settings.rate}


def edit_and_effect(action, name, value, now):
    """An edit, and what it should do to a plain dictionary of facts. None deletes a fact."""
    own = [key for key in now if key[0] == name]
    if action in ("debt", "maturity"):
        return editing.set_fields(name, **{action: value}), {(name, action): value}
    if action == "remove":
        return editing.remove_issuers([name]), dict.fromkeys(own)
    if action == "import":
        new = {} if own else facts(Book((ISSUERS[name],)))
        new.pop(("", "rate"), None)
        return editing.bring_in(lambda held: [*held, *[ISSUERS[name]] * (not own)]), new
    if action == "for all":
        points = {key: "liabilities" for key in now if key[1] == "default_point"}
        return editing.set_for_all(default_point="liabilities"), points
    if action == "scenario":
        scenario = Scenario(f"Case {name}", equity_shock=value)
        return editing.save_scenario(scenario), {(scenario.name, "shock"): value}
    return editing.set_settings(rate=value / 100), {("", "rate"): value / 100}


ACTIONS = ["debt", "maturity", "remove", "import", "for all", "scenario", "rate"]
MOVES = st.tuples(
    st.sampled_from([0, 1]),
    st.sampled_from(ACTIONS),
    st.sampled_from("ABC"),
    st.sampled_from([2.0, 3.0, 4.0]),
)


@given(st.lists(MOVES, min_size=4, max_size=12))
@example([(0, "debt", "A", 2.0), (1, "debt", "B", 3.0)])
@example([(0, "import", "C", 2.0), (1, "remove", "B", 2.0), (0, "for all", "A", 2.0)])
def test_interleaved_edits_are_all_kept_or_refused_with_cause(moves):
    tabs = two_tabs()
    expected = facts(tabs[0].book)
    seen = [dict(expected), dict(expected)]
    for who, action, name, value in moves:
        if action in ("debt", "maturity") and (name, action) not in seen[who]:
            continue  # the page does not offer it
        edit, effect = edit_and_effect(action, name, value, expected)
        is_gone = action in ("debt", "maturity") and (name, action) not in expected
        overwrites = any(
            expected.get(key) not in (new, seen[who].get(key))
            # A default point that nobody has set is no one's work.
            and not (action == "for all" and expected[key] == "total")
            for key, new in effect.items()
        )
        is_back = action == "import" and effect and (name, "debt") in seen[who]
        is_reset = action == "for all" and any(
            (expected[key], seen[who].get(key)) == ("total", "liabilities") for key in effect
        )
        if is_gone or overwrites or is_back or is_reset:
            with pytest.raises(Conflict):
                tabs[who].change(edit, action)
        else:
            tabs[who].change(edit, action)
            expected = {key: new for key, new in (expected | effect).items() if new is not None}
        seen[who] = facts(tabs[who].load())
        assert seen[who] == expected


def test_a_conflict_names_the_field_and_gives_back_what_was_typed():
    first, second = two_tabs()
    first.change(editing.set_fields("A", comment="Hold."))
    second.change(editing.set_fields("A", debt=5.0))
    with pytest.raises(Conflict, match=r"the comment of A.*Cut the limit"):
        second.change(editing.set_fields("A", comment="Cut the limit."))
    second.load()
    second.change(editing.set_fields("A", comment="Cut the limit."))
    assert (first.load().issuers[0].comment, first.book.issuers[0].debt) == ("Cut the limit.", 5)


def test_a_repair_from_two_tabs_is_made_once_and_not_to_a_new_history():
    first, second = two_tabs()
    for tab in (first, second):
        tab.change(editing.accept_repair("A", SPLIT))
    assert first.load().issuers[0].repairs == (SPLIT,)
    first.change(editing.put_issuers([replace(ISSUERS["C"], name="B")]))
    with pytest.raises(Conflict, match="history of B"):
        second.change(editing.accept_repair("B", SPLIT))


def test_a_debt_typed_for_the_old_unit_is_refused():
    first, second = two_tabs()
    first.change(editing.set_fields("A", unit="thousands"))
    with pytest.raises(Conflict, match="unit of A"):
        second.change(editing.set_fields("A", debt=5.0))


def test_a_rename_keeps_the_other_tabs_change():
    first, second = two_tabs()
    first.change(editing.set_fields("A", debt=5.0))
    second.change(editing.set_fields("A", name="Z"))
    assert [(each.name, each.debt) for each in first.load().issuers] == [("Z", 5), ("B", 1500)]


def test_undo_never_takes_back_a_change_other_than_the_one_on_the_button():
    first, second = two_tabs()
    second.change(editing.set_fields("B", debt=7.0), "Mine")
    shown = second.last_change()
    first.change(editing.set_fields("A", debt=5.0), "Theirs")
    with pytest.raises(Conflict):
        second.undo(shown)
    assert [each.debt for each in first.load().issuers] == [5, 7]


def test_undo_never_overwrites_a_change_that_the_tab_has_not_seen():
    first, second = two_tabs()
    second.change(editing.set_fields("B", debt=7.0), "Mine")
    shown = second.last_change()
    first.change(editing.set_fields("B", comment="Theirs"))  # it leaves no undo step
    with pytest.raises(Conflict, match="comment of B"):
        second.undo(shown)
    assert [(each.debt, each.comment) for each in first.load().named(["B"])] == [(7, "Theirs")]
