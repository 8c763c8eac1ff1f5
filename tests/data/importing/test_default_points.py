import pytest

from data.importing.merging import merge
from data.reading import read_file
from tests.builders import make_issuer

HEADER = "issuer,date,long_term_debt,total_liabilities\n"


@pytest.mark.parametrize(
    ("others_debt", "point"), [("700", "total"), ("", "liabilities")], ids=["some", "none"]
)
def test_liabilities_stand_in_only_where_the_table_gives_no_borrowings(others_debt, point):
    table = f"{HEADER}A,2023-06-30,,900\nB,2023-06-30,{others_debt},2000"
    issuers = [make_issuer(name, debt=None) for name in "AB"]
    merged = merge(issuers, [read_file("debt.csv", table.encode(), role="issuers")])
    assert [each.default_point for each in merged.issuers] == [point] * 2
