from datetime import date

import numpy as np

from data.books.editing import edited
from data.importing.merging import merge
from data.issuers.debt import debt_on
from data.issuers.issuer import Repair, Source
from data.reading import read_file
from tests.builders import history_csv, make_issuer, random_walk

THOUSANDFOLD = Repair("scale_debt", "Multiply the debt by 1,000", factor=1000)
SPLIT = Repair("adjust_split", "Halve the early rows", date(2023, 6, 1), date(2023, 6, 1), 0.5)


def debt(issuer):
    return debt_on(issuer, date(2024, 1, 1), 45).amount


def imported(held, text, name="market cap.csv"):
    return merge([held], [read_file(name, text.encode())])


def test_a_typed_debt_stays_as_typed():
    typed = edited(make_issuer(debt=5, repairs=(THOUSANDFOLD, SPLIT)), debt=5200)
    assert (typed.debt, debt(typed), typed.repairs) == (5200, 5200, (SPLIT,))


def test_the_sources_say_what_was_typed_for_as_long_as_it_counts():
    file = Source("Debt", "debt.csv")
    typed = edited(make_issuer(sources=(file,)), debt=31000)
    assert typed.sources == (file, Source("Debt in use", "set by the analyst"))
    assert edited(typed, debt=None).sources == (file,)
    (again,) = imported(typed, "issuer,debt\nAcme,7", "new.csv").issuers
    assert again.sources == (Source("Debt", "new.csv"),)


def test_a_longer_export_keeps_the_repairs():
    held = make_issuer(debt=5, repairs=(THOUSANDFOLD, SPLIT))
    merged = imported(held, history_csv(make_issuer(values=np.append(random_walk(), 900))))
    assert (merged.issuers[0].repairs, merged.warnings) == (held.repairs, ())


def test_other_rows_drop_their_repairs_but_not_the_debts_and_the_import_says_so():
    held = make_issuer(debt=5, repairs=(THOUSANDFOLD, SPLIT))
    merged = imported(held, history_csv(make_issuer(seed=1, rows=20)))
    assert (debt(merged.issuers[0]), merged.issuers[0].repairs) == (5000, (THOUSANDFOLD,))
    shorter, dropped = map(str, merged.warnings)
    assert "20 rows from 2023-01-02 to 2023-01-27 replace 300" in shorter
    assert SPLIT.description in dropped


def test_a_history_that_states_its_unit_converts_the_debt_in_place_of_the_repair():
    held = make_issuer(debt=6, unit="billions", repairs=(THOUSANDFOLD,))
    merged = imported(held, history_csv(make_issuer("Acme (millions)")))
    assert debt(merged.issuers[0]) == 6000
    assert THOUSANDFOLD.description in str(merged.warnings[0])
