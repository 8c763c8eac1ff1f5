"""python run.py study [FOLDER]: fit and test the evidence, and write what we ship."""

import sys
from dataclasses import fields
from pathlib import Path

import msgspec
import pandas as pd

from analysis.backtest.watch_rule import monthly_scores
from data.books.editing import set_for_all
from data.issuers.issuer import DEFAULT_POINTS
from data.reference.evidence import COEFFICIENTS, FOLDER, Evidence, shipped
from data.reference.evidence.tables import study_table

from . import defaults, market, watch
from .books import DATA, read_book
from .manual import write_tables


def main(data: Path) -> None:
    # Firms that report only total liabilities would otherwise be scored on those.
    book = set_for_all(default_point="total")(read_book(data, "us_defaults"))
    rated, quoted = read_book(data, "us_ratings"), read_book(data, "us_cds")
    errors, evidence, checks, levels = defaults.year_errors(data), {}, [], []
    for point in DEFAULT_POINTS:
        print(f"Fitting with {DEFAULT_POINTS[point].lower()}", file=sys.stderr)
        rates, level = defaults.fit(book, point, errors)
        levels.append(level)
        rating, rating_checks = market.fit_rating(market.ratings(data, rated, point))
        cds, cds_checks = market.fit_cds(market.spreads(data / "us_cds", quoted, point))
        evidence[point] = Evidence(rates, rating, cds)
        checks += [{"default_point": point, **row} for row in (*rating_checks, *cds_checks)]
    banks = market.spreads(data / "us_financials", read_book(data, "us_financials"), "liabilities")
    checks += [
        {"default_point": "liabilities", **row}
        for row in market.check_banks(banks, evidence["liabilities"].cds)
    ]

    print("Testing the models", file=sys.stderr)
    results = defaults.backtest(book, errors)
    tables = {each.name: getattr(results, each.name) for each in fields(results)}
    tables |= {"variants": defaults.variants(data, book), "validation": pd.DataFrame(checks)}
    tables["level"] = pd.concat(levels)
    tables["watch"] = watch.records(monthly_scores(book, defaults.FIRST_DATE), errors)

    COEFFICIENTS.write_bytes(msgspec.json.format(msgspec.json.encode(evidence), indent=1) + b"\n")
    shipped.cache_clear()  # China is tested on the curves just written
    tables["china"] = defaults.china(read_book(data, "cn_defaults"))
    for name, table in tables.items():
        table.to_csv(FOLDER / f"{name}.csv", index=False, float_format="%.5g", lineterminator="\n")
    study_table.cache_clear()
    write_tables()


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else DATA
    if not (folder / "us_defaults").is_dir():
        sys.exit(f"{folder} has no us_defaults. Give the folder that holds the study's data.")
    main(folder)
