"""python run.py study [FOLDER] [--only PART]: fit and test the evidence, and write what we ship."""

import argparse
import sys
from pathlib import Path

import msgspec
import pandas as pd

from analysis.backtest.watch_rule import monthly_scores
from data.default_point import DefaultPoint
from data.issuers.issuer import DEFAULT_POINTS
from data.reference.evidence import COEFFICIENTS, FOLDER, Evidence, shipped
from data.reference.evidence.tables import study_table

from . import defaults, downgrades, market, other_years, watch
from .books import DATA, on_total_debt, read_book
from .manual import write_tables


def fit_coefficients(data: Path) -> None:
    """Writes the coefficients for each default point, and how they did on unseen data."""
    book = on_total_debt(read_book(data, "us_defaults"))
    rated, quoted = read_book(data, "us_ratings"), read_book(data, "us_cds")
    errors = defaults.year_errors(data)
    evidence: dict[DefaultPoint, Evidence] = {}
    checks, levels = [], []
    for point in DEFAULT_POINTS:
        print(f"Fitting with {DEFAULT_POINTS[point].lower()}", file=sys.stderr)
        rates, level = defaults.fit(book, point, errors)
        rating, rating_checks = market.fit_rating(market.ratings(data, rated, point))
        cds, cds_checks = market.fit_cds(market.spreads(data / "us_cds", quoted, point))
        evidence[point] = Evidence(rates, rating, cds)
        levels.append(level)
        checks += [(point, *check) for check in (*rating_checks, *cds_checks)]
    banks = market.spreads(data / "us_financials", read_book(data, "us_financials"), "liabilities")
    checks.append(("liabilities", *market.check_banks(banks, evidence["liabilities"].cds)))

    COEFFICIENTS.write_bytes(msgspec.json.format(msgspec.json.encode(evidence), indent=1) + b"\n")
    shipped.cache_clear()  # the other parts test the coefficients just written
    _write("level", pd.concat(levels))
    _write("validation", pd.DataFrame(checks, columns=["default_point", *market.Check._fields]))


def judge_on_defaults(data: Path) -> None:
    book = on_total_debt(read_book(data, "us_defaults"))
    errors = defaults.year_errors(data)
    for name, table in defaults.backtest(book, errors).tables().items():
        _write(name, table)
    _write("variants", defaults.variants(data, book))
    _write("watch", watch.records(monthly_scores(book, defaults.FIRST_DATE), errors))
    _write("china", defaults.china(read_book(data, "cn_defaults")))


def judge_on_other_years(data: Path) -> None:
    _write("other_years", other_years.records(data))


def judge_on_downgrades(data: Path) -> None:
    _write("downgrades", downgrades.records(data))


PARTS = {
    "fit": fit_coefficients,
    "defaults": judge_on_defaults,
    "other-years": judge_on_other_years,
    "downgrades": judge_on_downgrades,
}


def _write(name: str, table: pd.DataFrame) -> None:
    table.to_csv(FOLDER / f"{name}.csv", index=False, float_format="%.5g", lineterminator="\n")
    study_table.cache_clear()


def main() -> None:
    parser = argparse.ArgumentParser(prog="study", description="Fit and test the evidence.")
    parser.add_argument("folder", nargs="?", type=Path, default=DATA, help="the study's data")
    parser.add_argument("--only", choices=PARTS, help="run one part, and keep the others' tables")
    options = parser.parse_args()
    if not (options.folder / "us_defaults").is_dir():
        sys.exit(
            f"{options.folder} has no us_defaults. Give the folder that holds the study's data."
        )
    names = [options.only] if options.only else list(PARTS)
    for name in names:
        print(f"Part: {name}", file=sys.stderr)
        PARTS[name](options.folder)
    write_tables()


if __name__ == "__main__":
    main()
