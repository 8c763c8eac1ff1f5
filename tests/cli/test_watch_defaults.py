"""Borrowers in default that are no issuer of the book still reach the committee."""

import pandas as pd

import cli


def test_watch_names_a_defaulted_subsidiary_and_a_defaulted_stranger(tmp_path, capsys):
    caps, loans = tmp_path / "ACME.csv", tmp_path / "loans.csv"
    days = pd.bdate_range("2024-01-01", periods=70)
    pd.DataFrame({"Date": days, "Market cap": [50, 51, 49, 52, 50] * 14}).to_csv(caps, index=False)
    loans.write_text("Borrower,Exposure,Default\nRoad Stores,70,Yes\nElm,20,Yes\nFir,10,No")
    flags = ["--debt", "20", "--exposures", str(loans), "--match", "Road Stores=ACME"]
    cli.main(["watch", str(caps), "--jobs", "1", *flags])
    said = " ".join(capsys.readouterr().err.split())
    assert "In default, with no row of their own here: Road Stores (under ACME) and Elm." in said
