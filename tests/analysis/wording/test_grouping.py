from analysis.wording.grouping import grouped
from data.notices import Kind, Notice


def notices(kind, names):
    return [Notice(kind, f"Row {row}.", subject=name) for row, name in enumerate(names)]


def test_a_few_warnings_stay_in_full_and_none_is_repeated():
    few = notices(Kind.GAP, "ABCDEFGH")
    assert grouped(few * 2) == ([], few)


def test_many_are_counted_by_kind_and_a_rare_kind_stays_in_full():
    rare = notices(Kind.UNIT, "AB")
    found = [*notices(Kind.GAP, "AAB"), *rare, *notices(Kind.OLD_DEBT, "ABCDEF")]
    summaries, in_full = grouped(found)
    assert summaries == [
        "Old debt figure: 6 warnings, for A, B, C and 3 more.",
        "Gap in the history: 3 warnings, for A and B.",
    ]
    assert in_full == rare
