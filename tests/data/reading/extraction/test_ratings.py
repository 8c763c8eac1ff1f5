"""Ratings from files of every shape, and how later files join them."""

from datetime import date

import pandas as pd
import pytest

from analysis.wording.accounts import findings
from data.errors import InputError
from data.importing.merging import merge
from data.issuers.issuer import Issuer
from data.issuers.ratings import downgrade_between, rating_on
from tests.data.reading.files import fates, issuers, read, text_file, workbook

BOOK = (Issuer("Acme"), Issuer("Beta"))
OLD, NEW = "2021-03-15", "2023-06-20"
BEFORE, BETWEEN, AFTER = date(2021, 3, 14), date(2023, 6, 19), date(2023, 6, 20)
SERIES = f"issuer,date,rating\nAcme,{OLD},BBB\nAcme,{NEW},BB+"


def imported(*texts, book=BOOK, name="ratings.csv", role="auto", **overrides):
    """Acme after one import of these files, and all that the import says."""
    readings = [read(text, name, role, **overrides) for text in texts]
    merged = merge(book, readings)
    said = [*(each for reading in readings for each in reading.warnings), *merged.warnings]
    return merged.issuers[0], " ".join(map(str, said))


def notches(issuer):
    return [rating_on(issuer, day).notch for day in (BEFORE, BETWEEN, AFTER)]


def long(header, old, new):
    return f"{header}\nAcme,{NEW},{new}\nBeta,{OLD},{old}\nAcme,{OLD},{old}"


# In each, Acme is cut from BBB (9) to BB+ (11).
SHAPES = {
    "plain": SERIES,
    "moodys": long("Ticker,Date,Moody's LT issuer rating", "Baa2", "Ba1"),
    "watch marks": long("issuer,date,rating", "BBB *-", "BB+ (Negative)"),
    "rating date": long("Issuer,Rating Date,Rating", "BBB", "BB+"),
    "unknown date header": long("Issuer,When,Rating", "BBB", "BB+"),
    "unknown issuer header": long("Counterpart name,Date,Rating", "BBB", "BB+"),
    "previous first": long("Issuer,Date,Previous rating,New rating", "A,BBB", "BBB,BB+"),
    "from and to": long("Issuer,Action date,From,To", "A,BBB", "BBB,BB+"),
    "qualified": long("Issuer,Date,Rating (prior),Rating (LT)", "A,BBB", "BBB,BB+"),
    "short-term": long("Issuer,Date,S&P ST,S&P LT,S&P outlook", "B,BBB,Neg", "C,BB+,Stable"),
    "short-term cells": long("Issuer,Date,S&P,Fitch", "A-2,BBB", "B,BB+"),
    "notch": long("Issuer,Date,Notch,Rating", "3,BBB", "4,BB+"),
    "a column an agency": long("Issuer,Date,S&P,Moody's,Fitch", "BBB,Baa1,A", "BBB,Ba1,NR"),
    "two spellings": long("Issuer,Date,Agency,Rating", "S&P,BBB", "Standard and Poor's,BB+"),
    "spells": long("Issuer,Start date,End date,Rating", f"{NEW},BBB", ",BB+"),
    "debt table": long("Issuer,Date,Debt,Rating", "500,BBB", "600,BB+"),
    "rating date in a debt table": (
        f"Issuer,Date,Debt,Rating,Rating date\nAcme,2021-12-31,5,BBB,{OLD}\n"
        f"Acme,2023-12-31,6,BB+,{NEW}"
    ),
    "a date an agency": f"Issuer,S&P,S&P date,Moody's,Moody's date\nAcme,BBB,{OLD},Ba1,{NEW}",
    "kinds of rating": (
        f"issuer,date,rating type,rating\nAcme,{OLD},LT Issuer,BBB\nAcme,{NEW},LT Issuer,BB+\n"
        f"Acme,{NEW},ST Issuer,B"
    ),
    "issuers across": f"Date,Acme,Beta\n{OLD},BBB,A\n2022-01-14,,A-\n{NEW},BB+,",
    "names with agencies": f"Date,Acme S&P,Acme (Moody's),Beta S&P\n{OLD},BBB,A1,B\n{NEW},,Ba1,B",
    "names with a word": f"Date,Acme credit rating,Beta rating\n{OLD},BBB,B\n{NEW},BB+,B",
    "a terminal's changes": (
        f"Company Name,Date,Rating Type,Agency,Curr Rtg,Last Rtg\n"
        f"Acme,{OLD},LT Local Issuer Credit,S&P,BBB *-,BBB\nAcme,{NEW},Outlook,S&P,NEG,STABLE\n"
        f"Acme,{NEW},Senior Unsecured Debt,Moody's,Ba1,A1\nAcme,{NEW},Subordinated,Moody's,B1,B2"
    ),
    "words run together": (
        f"companyname,ratingdate,ratingsymbol,ratingtypecode\nAcme,{OLD},BBB,LCLONG\n"
        f"Acme,{OLD},B,LCSHORT\nAcme,{NEW},BB+,LCLONG"
    ),
    "dates across": f"Issuer,{OLD},{NEW}\nAcme,BBB,BB+\nBeta,A,A",
    "names over agencies": (
        f",Acme,,Beta,\nDate,S&P,Fitch,S&P,Fitch\n{OLD},BBB,A,B,B\n{NEW},BBB,BB+,B,B"
    ),
}


@pytest.mark.parametrize("role", ["auto", "issuers"])
@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_gives_the_same_ratings(shape, role):
    acme, said = imported(SHAPES[shape], role=role)
    assert notches(acme) == [None, 9, 11]
    assert "eft out" not in said


@pytest.mark.parametrize("header", ["date,rating", "Effective date,Fitch", "Date,Credit rating"])
def test_one_issuers_file_goes_by_its_name(header):
    acme, _ = imported(f"{header}\n{OLD},BBB\n{NEW},BB+", name="Acme_ratings.csv")
    assert notches(acme) == [None, 9, 11]


def test_a_sheet_of_ratings_is_read_beside_one_of_debt():
    ratings = [["Date", "Acme", "Beta"], [OLD, "BBB", "A"], [NEW, "BB+", "A"]]
    content = workbook({"Debt": [["Issuer", "Debt"], ["Acme", 5]], "Agency view": ratings})
    acme, _ = imported(content, name="book.xlsx", role="issuers")
    assert (acme.debt, notches(acme)) == (5, [None, 9, 11])


def test_a_daily_rating_beside_a_history_keeps_only_its_changes():
    days = pd.bdate_range(OLD, "2023-12-29").strftime("%Y-%m-%d")
    rows = [f"{d},Acme,{100 + n},{'BBB' if d < NEW else 'BB+'}" for n, d in enumerate(days)]
    acme, _ = imported("\n".join(["Date,Issuer,Market cap,Rating", *rows]))
    assert (notches(acme), len(acme.ratings), len(acme.history)) == ([None, 9, 11], 3, len(days))


def test_one_agency_under_two_spellings_can_upgrade():
    text = long("Issuer,Date,Agency,Rating", "Moodys,Ba1", "Moody's Investors Service,Baa2")
    acme, said = imported(text)
    assert (notches(acme), said) == ([None, 11, 9], "")


def test_of_several_agencies_the_worst_is_used_and_the_import_says_so():
    text = "Issuer,S&P,Moody's,Fitch\nAcme,BBB,Ba1,WD"
    acme, said = imported(text)
    assert notches(acme) == [11, 11, 11]
    assert "the worst is used" in said
    assert "the worst is used" in " ".join(findings(read(text).tables[0]))


def test_mixed_spellings_are_not_one_agencys_moves():
    acme, said = imported(long("issuer,date,rating", "BBB", "Ba1"))
    assert downgrade_between(acme, BETWEEN, AFTER) is None
    assert "mix Moody's spelling with S&P's" in said
    assert notches(imported(long("issuer,date,rating", "Ba1", "BBB"))[0]) == [None, 11, 11]


@pytest.mark.parametrize(("rating", "withdrawal"), [("BBB", "NR"), ("Baa2", "WR"), ("Baa2", "NR")])
def test_a_withdrawal_ends_the_rating(rating, withdrawal):
    assert notches(imported(long("issuer,date,rating", rating, withdrawal))[0]) == [None, 9, None]


@pytest.mark.parametrize(
    ("row", "word"),
    [(f"Acme,{NEW},BBX", '"BBX" (Acme, row 4)'), (f"Acme,{NEW},A-2", '"A-2" (Acme, row 4)')],
)
def test_a_cell_that_is_no_rating_is_reported(row, word):
    text = f"issuer,date,rating\nAcme,{OLD},BBB\nBeta,{OLD},A\n{row}"
    acme, said = imported(text)
    assert notches(acme) == [None, 9, 9]
    assert word in said
    assert fates(read(text).tables[0], "row")[-1] == "Not a rating"


def test_a_rating_with_no_date_is_reported():
    acme, _ = imported(f"issuer,date,rating\nAcme,{OLD},BBB\nAcme,,B\nAcme,{NEW},BB+")
    assert "Row 3 was left out" in str(acme.notes[0])
    _, said = imported(f"issuer,rating date,rating\nAcme,{OLD},BBB\nAcme,,B\nAcme,{NEW},BB+")
    assert "have no date" in said


@pytest.mark.parametrize("header", ["Short-term rating", "Rating (ST)", "Previous", "Outlook"])
def test_other_columns_are_never_the_rating(header):
    with pytest.raises(InputError):
        read(long(f"Issuer,Date,{header}", "B", "C"), role="issuers")
    acme, _ = imported(f"Issuer,Debt,{header}\nAcme,5,B")
    assert (acme.rating, acme.ratings) == ("", ())


def test_outlooks_under_the_header_of_a_rating_are_refused():
    with pytest.raises(InputError, match="no long-term ratings"):
        read(long("issuer,date,rating", "Stable", "Negative"))


def test_a_lenders_own_grade_is_kept():
    acme, said = imported("Issuer,Debt,Rating\nAcme,5,4b\nBeta,5,BB")
    assert acme.rating == "4b"
    assert "grades of your own" in said


def test_columns_can_be_chosen():
    text = long("Issuer,Date,Ours,Theirs,Rating", "BBB,A,C", "BBB,BB+,C")
    acme, _ = imported(text, columns=(("rating", "Ours"), ("rating", "Theirs")))
    assert notches(acme) == [None, 9, 11]


def test_a_later_file_extends_the_series_and_replaces_the_same_day():
    first, _ = imported(SERIES)
    later = f"issuer,date,rating\nAcme,{NEW},BBB-\nAcme,2024-01-15,B"
    acme, _ = imported(later, book=(first,))
    assert [each.rating for each in acme.ratings] == ["BBB", "BBB-", "B"]
    assert imported(later, book=(acme,))[0] == acme


@pytest.mark.parametrize("headers", [("S&P", "Rating"), ("Rating", "S&P")])
def test_an_upgrade_takes_effect_though_only_one_file_names_the_agency(headers):
    first, _ = imported(f"Issuer,Date,{headers[0]}\nAcme,{OLD},BB+")
    acme, said = imported(f"Issuer,Date,{headers[1]}\nAcme,{NEW},BBB", book=(first,))
    assert notches(acme) == [None, 11, 9]
    assert "name no agency" in said


def test_whichever_comes_last_takes_effect_with_a_word():
    acme, said = imported(SERIES, book=(Issuer("Acme", rating="A"),))
    assert notches(acme) == [None, 9, 11]
    assert "replace the one rating" in said
    again, said = imported("Issuer,Rating\nAcme,A", book=(acme,))
    assert (notches(again), again.ratings) == ([6, 6, 6], acme.ratings)
    assert "clear it to go back" in said


@pytest.mark.parametrize("order", [1, -1])
def test_in_one_import_the_series_is_preferred(order):
    acme, said = imported(*["Issuer,Debt,Rating\nAcme,5,A", SERIES][::order])
    assert (acme.debt, notches(acme)) == (5, [None, 9, 11])
    assert "The series is used" in said


def test_undated_ratings_in_two_files():
    acme, said = imported("Issuer,Rating\nAcme,A", "Issuer,S&P\nAcme,BBB")
    assert acme.rating == "A"
    assert "disagree on the rating" in said
    acme, said = imported("Issuer,Fitch\nAcme,A", "Issuer,S&P\nAcme,BBB")
    assert notches(acme) == [9, 9, 9]
    assert "the worst is used" in said


def test_a_constant_rating_in_a_debt_table_is_one_figure_or_adds_its_last_date():
    text = "Issuer,Date,Debt,Rating\nAcme,2021-12-31,5,B\nAcme,2023-12-31,6,B"
    assert imported(text)[0].rating == "B"
    acme, _ = imported(text, book=(imported(SERIES)[0],))
    assert (notches(acme), rating_on(acme, None).text) == ([None, 9, 11], "B")


def test_a_file_of_ratings_leaves_the_debt_alone():
    held = issuers(read(text_file("Date,Issuer,Market cap,Debt", "{d},Acme,{v},500")))["Acme"]
    acme, _ = imported(SERIES, book=(held,))
    assert (acme.debt, acme.history) == (500, held.history)


@pytest.mark.parametrize(
    "name",
    [
        "eu_ratings/ratings.csv",
        "us_rating_history/for_us_ratings.csv",
        "us_rating_history/for_us_defaults.csv",
    ],
)
def test_real_files_give_what_a_plain_lookup_does(shared, name):
    path = shared / "data" / name
    given = pd.read_csv(path, parse_dates=["date"], keep_default_na=False, na_values=[""])
    book = [Issuer(each) for each in given["issuer"].unique()]
    found = issuers(read(path.read_bytes(), path.name), existing=book)
    for day in (date(2016, 6, 30), date(2022, 12, 31)):
        known = given[given["date"] <= str(day)].sort_values(["date", "notch"], na_position="first")
        expected = dict.fromkeys(found, "") | known.groupby("issuer")["rating"].last().to_dict()
        assert {each: rating_on(found[each], day).text for each in found} == expected


@pytest.mark.parametrize(
    "text",
    [
        f"Issuer,Date,Rating,S&P,Moody's\nAcme,{OLD},A,BBB,A2\nAcme,{NEW},A,BBB,Ba1",
        f"Issuer,Date,Rating,Fitch\nAcme,{OLD},BBB,A\nAcme,{NEW},BB+,A",
        f"Acme,{OLD},BBB\nAcme,{NEW},BB+\nBeta,{NEW},A",
        f"{OLD},Acme,S&P,BBB\n{NEW},Acme,S&P,BB+",
    ],
    ids=["agencies are worse", "plain column is worse", "no header", "no header, date first"],
)
def test_a_plain_rating_is_one_among_the_agencies_and_needs_no_header(text):
    assert notches(imported(text, role="issuers")[0])[1:] == [9, 11]


def test_two_columns_of_ratings_with_no_header_are_asked_about():
    text = f"Acme,{OLD},A,BBB\nAcme,{NEW},BBB,BB+"
    with pytest.raises(InputError, match="no header row") as asked:
        imported(text, role="issuers")
    chosen = asked.value.answers["Column D"]
    assert notches(imported(text, role="issuers", columns=chosen)[0])[1:] == [9, 11]
