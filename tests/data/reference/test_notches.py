import pandas as pd
import pytest

from data.reference.notches import is_no_rating, notch_of, symbol_of
from data.reference.ratings import STANDARD_SCALE, worst_of


@pytest.mark.parametrize(
    ("notch", "spellings"),
    [
        (1, ["AAA", "Aaa", "aaa", "AAAu"]),
        (5, ["A+", "A1", "A+ *-", "(P)A1"]),
        (7, ["A-", "A3", "A−", "A-/A-2", "A-/Stable/A-2"]),
        (9, ["BBB", "Baa2", "Baa", "BBB*-", "BBB *-", "BBB *+", "BBB *", "BBB (Negative)"]),
        (10, ["BBB-", "Baa3", "BBB- *-", "BBB-*-", "Baa3 *-", "BBB-u", "BBB-(EXP)", "BBB- RWN"]),
        (11, ["BB+", "Ba1", "Baa3/BB+", "BB+ / BBB-", "BB+/Stable/B", "BB+/B", "NR/BB+"]),
        (15, ["B", "B2", "B2/B", "B/Watch Neg", "B2-PD"]),
        (20, ["CC", "Ca"]),
        (22, ["D", "SD", "RD"]),
        (None, ["", "NR", "WR", "5", "A-1", "P-1", "F1+", "brAAA", "AAA(bra)", "Bad", "Baa4"]),
    ],
)
def test_each_spelling_has_its_notch(notch, spellings):
    assert {each: notch_of(each) for each in spellings} == dict.fromkeys(spellings, notch)


@pytest.mark.parametrize(
    "name", ["eu_ratings/ratings.csv", "us_rating_history/for_us_defaults.csv"]
)
def test_real_ratings_have_the_notches_that_their_source_gives(shared, name):
    given = pd.read_csv(shared / "data" / name).dropna(subset="notch")
    assert list(given["rating"].map(notch_of)) == list(given["notch"])


def test_a_withdrawn_rating_is_none_and_an_internal_grade_is_one():
    assert list(map(is_no_rating, ["NR", "wr", " WD ", "5", "BBB"])) == [1, 1, 1, 0, 0]


def test_a_symbol_is_that_of_the_nearest_notch_and_never_default():
    assert list(map(symbol_of, [-2, 9.6, 12.4, 30])) == ["AAA", "BBB-", "BB", "C"]


def test_the_worst_of_several_ratings_is_by_the_notch():
    assert worst_of(["BBB+", "Baa3 *-", "NR", "BBB"]) == "Baa3 *-"
    assert worst_of(["C", "SD"]) == "SD"
    assert STANDARD_SCALE.band_of("Baa3/BB+") == "BB"
