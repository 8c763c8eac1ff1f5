import pytest

from data.importing.merging import merge
from data.notices import Kind
from tests.data.reading.files import read, text_file


def merged(names, header="Debt"):
    caps = read(text_file(f"Date,{','.join(names)}", "{d}" + ",{v}" * len(names)), "market cap.csv")
    debts = read("\n".join([f"Issuer,{header}", *(f"{name},900" for name in names)]))
    return merge([], [caps, debts])


@pytest.mark.parametrize(
    ("names", "words"),
    [
        (["NRV.MI", "9991.HK"], "NRV.MI in EUR, 9991.HK in HKD"),
        (["NRV LN Equity", "TOL US Equity"], "NRV LN Equity in GBP, TOL US Equity in USD"),
        (["NRVL", "9999.T"], "NRVL in USD, 9999.T in JPY"),
    ],
)
def test_debt_with_no_currency_across_exchanges_gets_a_note_on_the_import(names, words):
    together = merged(names)
    (note,) = together.warnings
    assert note.kind == Kind.CURRENCY
    assert words in note.cause
    assert together.issuers[0] == merged(names[:1]).issuers[0]


@pytest.mark.parametrize(
    ("names", "header"),
    [
        (["NRV.MI", "TOL.PA"], "Debt"),
        (["NRV.A", "TOL", "QBY.N"], "Debt"),
        (["Norvel S.A.", "Tolmar AB", "BRISCA NA", "NRV.L"], "Debt"),
        (["NRV.MI", "9991.HK"], "Debt (EUR)"),
    ],
)
def test_one_currency_or_a_stated_one_gets_none(names, header):
    assert merged(names, header).warnings == ()
