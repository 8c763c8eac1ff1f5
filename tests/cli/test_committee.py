"""`watch` and `portfolio`, whose columns are a promise."""

import io

import pandas as pd
import pytest

from cli import main
from data.books.sample import sample_book
from data.storage.book_file import write_book


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sample.jumpcredit").write_bytes(write_book(sample_book()))

    def command(*arguments, exposures=None):
        if exposures:
            (tmp_path / "held.csv").write_text(exposures)
        status = main([*arguments, *(["--exposures", "held.csv"] if exposures else [])])
        out, err = capsys.readouterr()
        return (None if status else pd.read_csv(io.StringIO(out))), err

    return command


def test_a_file_of_pds_needs_no_history(run):
    held = "issuer,exposure,pd,lgd\n=A,100,0.02,0.5\nB,40,0.2,0.25\nC,7,,"
    flags = "--correlation", "0", "--levels", "0.9,0.99", "--contributions", "out.csv"
    table, _ = run("portfolio", *flags, exposures=held)
    # Losses of 60, 50 and 10 have chances of 0.4%, 1.6% and 19.6%.
    assert table.iloc[:, :7].to_dict("list") == {
        "pd_source": ["empirical"] * 2,
        "level": [0.9, 0.99],
        "exposure": [147] * 2,
        "uncovered_exposure": [7] * 2,
        "expected_loss": pytest.approx([3] * 2),
        "var": [10, 50],
        "es": pytest.approx([18.4, 54]),
    }
    parts = pd.read_csv("out.csv")
    assert " ".join(parts.columns[:7]) == (
        "issuer exposure lgd pd pd_source expected_loss es_contribution"
    )
    assert parts["issuer"].tolist() == ["'=A", "B", "C"]
    assert parts["pd_source"].tolist() == ["override", "override", "not covered"]
    assert parts["es_contribution"][:2].tolist() == pytest.approx([50, 4])


def test_a_source_with_no_pd_has_no_loss(run):
    table, _ = run("portfolio", exposures="issuer,exposure\nNobody,50")
    assert table["uncovered_exposure"].tolist() == [50, 50]
    assert table[["expected_loss", "var", "es"]].isna().all(axis=None)


def test_the_headline_is_at_the_packs_level_and_the_contributions_at_the_highest(run):
    held = "issuer,exposure,pd,lgd\nA,100,0.002,1"
    _, err = run("portfolio", "--contributions", "out.csv", exposures=held)
    assert "20 on average in the worst 1% of years" in err
    assert "contributions are to the ES at 99.9%" in err
    assert pd.read_csv("out.csv")["es_contribution"].tolist() == pytest.approx([100])
    assert "worst 0.5% of years" in run("portfolio", "--levels", "0.9,0.995", exposures=held)[1]


def test_a_suggestion_counts_only_once_it_is_confirmed(run):
    held = "issuer,exposure\nLaputa Airways Finance Ltd,50"
    table, err = run("portfolio", "sample.jumpcredit", exposures=held)
    assert table["uncovered_exposure"][0] == 50
    assert "may be Laputa Airways" in err
    match = "--match", "Laputa Airways Finance Ltd=Laputa Airways"
    table, _ = run("portfolio", "sample.jumpcredit", *match, "--pd", "rating", exposures=held)
    assert table["expected_loss"][0] == pytest.approx(50 * 0.4 * 0.0293)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--pd magic", "no source of PDs"),
        ("--levels 99", "level of 99"),
        ("--lgd -1", "The LGD is -1"),
        ("--correlation 1", "The correlation is 1"),
        ("--match Nobody=Atlantis", "no position called Nobody"),
        ("--contributions sample.jumpcredit", "would be overwritten"),
    ],
)
def test_a_bad_flag_is_refused(run, flags, cause):
    table, err = run("portfolio", "sample.jumpcredit", *flags.split())
    assert table is None
    assert cause in err


def test_watch_has_a_row_for_every_issuer(run):
    table, err = run("watch", "sample.jumpcredit")
    assert " ".join(table.columns[:6]) == (
        "issuer level level_before flagged_since empirical_pd reason"
    )
    assert sorted(table["issuer"]) == sorted(sample_book().names)
    assert "Since 2026-08-31, Brobdingnag Steel joined the list." in err
    strict, _ = run("watch", "sample.jumpcredit", "--watch-at", "0.0001")
    assert "clear" not in set(strict["level"])
    assert (
        "not before the as-of date" in run("watch", "sample.jumpcredit", "--since", "2030-01-01")[1]
    )


def test_watch_counts_the_borrowers_and_adds_their_exposure_last(run):
    held = "issuer,exposure\nLaputa Airways,30\nCockaigne Foods,45\nNobody,25"
    table, err = run("watch", "sample.jumpcredit", exposures=held)
    last = ["data_to_check", "rating", "rating_pressure", "under_pressure", "exposure"]
    assert list(table.columns[-5:]) == last
    lent = table.set_index("issuer")["exposure"].dropna().to_dict()
    assert (lent, len(table)) == ({"Laputa Airways": 30, "Cockaigne Foods": 45}, 10)
    assert "Of 2 borrowers, 0 are on alert and 1 on watch." in err
    assert "1 more borrower, with 25% of the exposure, has no share prices in the book" in err
    assert "Nothing is lent to 8 other issuers (2 on watch or alert)." in err
    assert "Of 2 rated borrowers, 1 is under rating pressure." in err


def test_watch_says_so_if_no_borrower_is_in_the_book(run):
    table, err = run("watch", "sample.jumpcredit", exposures="issuer,exposure\nNobody,25")
    assert table["exposure"].isna().all()
    assert "No borrower can be watched yet.\n1 borrower, with 100% of the exposure" in err
