"""The commands and their flags."""

import argparse
from collections.abc import Callable, Sequence
from datetime import date
from pathlib import Path
from typing import Any, get_args

from data.errors import InputError
from data.importing.doubts import ANSWERS
from data.issuers.issuer import DEFAULT_POINTS
from data.issuers.units import UNITS
from data.reading.answers import label_choice
from data.reading.cells.labels import MEANINGS
from data.reading.overrides import RATE_UNITS
from data.reference.currencies import MINOR_UNITS
from data.scenario import DEBT_USES, RELATIVE_SHOCKS
from data.settings import Measure, TermStructure
from data.typed_numbers import parsed
from engine import MODELS
from engine.conventions import Kurtosis, MaturityClock
from jumpcredit import __version__

from .dashboard_options import Parser, add_dashboard_flags, count
from .rates import RatesFlag


def _number(written: str) -> float:
    try:
        value = parsed(written)
    except InputError:
        value = None
    if value is None:
        raise argparse.ArgumentTypeError(f"{written!r} is not a plain number such as 1500 or 0.02")
    return value


def _share(written: str) -> float:
    return _number(written.removesuffix("%")) / (100 if written.endswith("%") else 1)


def _date(written: str) -> date:
    try:
        return date.fromisoformat(written)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{written!r} is not a date such as 2020-10-13") from None


def _currency(written: str) -> str:
    if not (len(written) == 3 and written.isascii() and written.isalpha()):
        raise argparse.ArgumentTypeError(f"{written!r} is not a currency code such as USD")
    if written in MINOR_UNITS:
        raise argparse.ArgumentTypeError(f"{written} is {MINOR_UNITS[written]}, not a currency")
    return written.upper()


def _exchange_rate(written: str) -> tuple[str, float]:
    currency, equals, rate = written.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{written!r} is not a code and a rate such as JPY=150")
    return _currency(currency), _number(rate)


def _file_unit(written: str) -> tuple[Path, str]:
    path, _, name = written.rpartition("=")
    if not path or name.strip().lower() not in UNITS:
        raise argparse.ArgumentTypeError(
            f"{written!r} is not FILE=UNIT, where UNIT is one of {', '.join(UNITS)}"
        )
    return Path(path), name.strip().lower()


def _pair(written: str) -> tuple[str, str]:
    name, equals, issuer = written.rpartition("=")
    if not (name and equals):
        raise argparse.ArgumentTypeError(f"{written!r} is not NAME=ISSUER")
    return name, issuer


def _answer(written: str) -> tuple[str, str]:
    name, _, answer = written.rpartition("=")
    if answer not in ANSWERS:
        raise argparse.ArgumentTypeError(f"{answer!r} is not one of {', '.join(ANSWERS)}")
    return name, answer


def _label(written: str) -> tuple[str, str]:
    address, _, meaning = written.rpartition("=")
    meanings = list(dict.fromkeys(each for of_role in MEANINGS.values() for each in of_role))
    if ":" not in address or meaning.strip().lower() not in meanings:
        raise argparse.ArgumentTypeError(
            f"{written!r} is not HEADER:LABEL=MEANING, where MEANING is one of "
            + ", ".join(meanings)
        )
    return label_choice(address, meaning.strip().lower())


def _numbers(written: str) -> list[float]:
    return list(dict.fromkeys(map(_number, written.split(","))))


def _names(written: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name.strip().lower() for name in written.split(",")))


def parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    # Without abbreviations, a new flag can never break a script that shortened an old one.
    parser = Parser(
        "jumpcredit",
        description="Default probabilities from equity and debt. With no command, the dashboard.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"Jumpcredit {__version__}")
    add_dashboard_flags(parser)
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    score = commands.add_parser("score", help="write PDs as CSV", allow_abbrev=False)
    _add_shared(score)
    score.set_defaults(horizons=[1.0])
    score.add_argument("--band", action="store_true", help="add pd_low and pd_high, a 90%% band")
    empirical = "add empirical_pd, implied_rating and typical_cds_bp"
    score.add_argument("--empirical", action="store_true", help=empirical)

    backtest = commands.add_parser("backtest", help="test PDs against defaults", allow_abbrev=False)
    _add_shared(backtest, stress=False)
    backtest.set_defaults(horizons=[1.0], scenario=None)
    add = backtest.add_argument_group("forecasts (--as-of is where the outcomes end)").add_argument
    add("--from", type=_date, dest="first", metavar="DATE", help="the first (a year of history in)")
    add("--to", type=_date, dest="last", metavar="DATE", help="the last (that has an outcome)")
    add("--every", type=count, default=3, metavar="MONTHS", help="between forecasts (3)")
    add("--forecasts", type=Path, metavar="OUT.csv", help="also write every forecast")
    add("--empirical", action="store_true", help="add rows for the empirical PD")

    report = commands.add_parser("report", help="write a committee pack", allow_abbrev=False)
    _add_shared(report)
    report.add_argument("--band", action="store_true", help="accepted; a pack always has the band")
    report.add_argument("--out", type=Path, required=True, help="a .pdf, .pptx or .xlsx file")
    report.add_argument("--title", help="the pack's title")
    report.add_argument(
        "--lead", type=str.lower, metavar="MODEL", help="the model that ranks, or empirical"
    )
    report.add_argument("--all", action="store_true", help="every issuer, whichever the book chose")
    agenda = "pages only for the watchlist and the largest contributors"
    report.add_argument("--agenda", action="store_true", help=agenda)
    _add_watchlist(report)
    _add_exposures(report)
    _add_losses(report)

    inspect = commands.add_parser("inspect", help="say how files are read", allow_abbrev=False)
    _add_shared(inspect, files="*")
    _add_exposures(inspect)

    watch = commands.add_parser("watch", help="write the watchlist as CSV", allow_abbrev=False)
    _add_shared(watch)
    _add_watchlist(watch)
    _add_exposures(watch)

    portfolio = commands.add_parser("portfolio", help="write losses as CSV", allow_abbrev=False)
    _add_shared(portfolio, files="*")
    _add_exposures(portfolio)
    _add_losses(portfolio)
    portfolio.set_defaults(pd=("empirical",))
    for command in (watch, portfolio):  # so that a script can give them all the flags of score
        for flag in ("--band", "--empirical"):
            command.add_argument(flag, action="store_true", help=argparse.SUPPRESS)

    update = "make a book, or bring it up to date"
    _add_update(commands.add_parser("update", help=update, allow_abbrev=False))

    parser.set_defaults(exposures=[], match=[], label=[])
    parser.set_defaults(
        **dict.fromkeys(("lgd", "correlation", "in_currency", "watch_at", "alert_at"))
    )
    return parser.parse_args(arguments)


def _repeated(add: Callable[..., Any], flag: str, kind: Any, metavar: str, words: str) -> None:
    words += "; may be repeated"
    add(flag, type=kind, action="append", default=[], metavar=metavar, help=words)


def _add_update(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("book", type=Path, metavar="BOOK.jumpcredit", help="it is made if it does not exist")
    add("files", nargs="*", type=Path, metavar="FILE", help="equity histories, or their new rows")
    answers = f"what to do with rows that may not continue the book's: {', '.join(ANSWERS)}"
    _repeated(add, "--in-doubt", _answer, "[NAME=]ANSWER", answers)

    add = command.add_argument_group("downloads").add_argument
    _repeated(add, "--tickers", str, "LIST", "to add from Yahoo, such as MSFT,BP.L")
    add("--find", action="store_true", help="add the borrowers that match a listed company exactly")
    add("--contact", metavar="EMAIL", help="your address, which the SEC requires (the last given)")

    add = command.add_argument_group("issuers (a figure goes to those in the files)").add_argument
    _add_issuers(add)
    _add_rates(add)
    _add_exposures(command)
    _add_reading(command)


def _add_exposures(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("portfolio").add_argument
    _repeated(add, "--exposures", Path, "FILE", "holdings or loans")
    _repeated(add, "--match", _pair, "NAME=ISSUER", "confirm a position's issuer or parent")
    means = "what a label in their files means, as in Product:TRS=derivative"
    _repeated(add, "--label", _label, "HEADER:LABEL=MEANING", means)
    add("--lgd", type=_share, metavar="X", help="for positions with none of their own (Basel's)")
    add("--correlation", type=_number, metavar="X", help="one for all borrowers (Basel's)")
    add("--in-currency", type=_currency, metavar="CODE", help="of the totals (the most held)")


def _add_losses(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("losses").add_argument
    add("--pd", type=_names, metavar="LIST", help="PDs from empirical, rating or MODEL (empirical)")
    add("--levels", type=_numbers, metavar="LIST", help="of VaR and ES (0.99,0.999; a pack's 0.99)")
    add("--contributions", type=Path, metavar="OUT.csv", help="also write each borrower's part")


def _add_watchlist(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("watchlist").add_argument
    add(
        "--since",
        type=_date,
        metavar="DATE",
        help="to compare with (the last pack, or a month ago)",
    )
    add("--watch-at", type=_number, metavar="PD", help="where watch starts (0.01)")
    add("--alert-at", type=_number, metavar="PD", help="where alert starts (0.05)")


def _add_shared(command: argparse.ArgumentParser, stress: bool = True, files: str = "+") -> None:
    command.add_argument(
        "files", nargs=files, type=Path, metavar="FILE", help="equity histories, or a saved book"
    )
    command.add_argument("--jobs", type=count, metavar="N", help="cores to use (all)")

    add = command.add_argument_group("issuers").add_argument
    _add_issuers(add)
    per_dollar = "how much of a currency buys one US dollar, as in JPY=150"
    _repeated(add, "--exchange-rate", _exchange_rate, "CODE=N", per_dollar)
    repair = "make the repairs that the data checks offer, and list them"
    add("--repair", action="store_true", default=None, help=repair)
    _repeated(add, "--only", str, "NAME", "keep this issuer")

    add = command.add_argument_group("method (a saved book brings its own defaults)").add_argument
    add("--models", type=_names, metavar="LIST", help=f"of {','.join(MODELS)} (all)")
    add("--horizons", type=_numbers, metavar="LIST", help="years, such as 1,5 (1)")
    add("--rate", type=_number, metavar="N", help="a flat risk-free rate, as a fraction (0)")
    _add_rates(add)
    add("--as-of", type=_date, metavar="DATE", help="such as 2020-10-13 (the last date)")
    add("--window", type=count, metavar="ROWS", help="to fit on (252, or 504 for real-world)")
    add("--measure", choices=get_args(Measure), help="of the PDs (risk-neutral)")
    add("--kurtosis", choices=get_args(Kurtosis), help="how daily kurtosis becomes yearly (paper)")
    clock = "the debt falls due on one date (rolling), or always as far ahead"
    add("--maturity-clock", choices=get_args(MaturityClock), help=clock)
    fits = "a fit for each horizon (refit), or one at the debt's maturity"
    add("--term-structure", choices=get_args(TermStructure), help=fits)
    lag = "until dated debt is public (45)"
    add("--reporting-lag", type=int, dest="reporting_lag_days", metavar="DAYS", help=lag)

    if stress:
        add = command.add_argument_group("stress (fractions: -0.3 is a fall of 30%)").add_argument
        for field, what in RELATIVE_SHOCKS.items():
            flag = f"--{field.replace('_', '-')}"
            add(flag, type=_number, metavar="N", help=f"the change in the {what}")
        add("--rate-shock", type=_number, metavar="N", help="added to the rate: 0.01 is one point")
        add("--debt-use", choices=DEBT_USES, help="of new debt (paid-out)")
        add("--scenario", metavar="NAME", help="a scenario that is saved in the book")

    _add_reading(command)


def _add_issuers(add: Callable[..., Any]) -> None:
    _repeated(add, "--issuers", Path, "FILE", "a table of issuer, debt and more, or dated debt")
    _repeated(add, "--defaults", Path, "FILE", "a table of issuer and date of default")
    add("--debt", type=_number, metavar="N", help="the debt, in the market cap's unit")
    add("--shares", type=_number, metavar="N", help="the share count, for a history of prices")
    add("--maturity", type=_number, metavar="T", help="years to the debt's maturity (1)")
    add("--default-point", choices=DEFAULT_POINTS, help="what counts as the debt (total)")
    add("--drift", type=_number, metavar="N", help="a real-world drift, in place of the estimate")
    add("--currency", type=_currency, metavar="CODE", help="of the amounts, such as EUR")
    add("--unit", type=str.lower, choices=UNITS, help="of the amounts")


def _add_rates(add: Callable[..., Any]) -> None:
    dated = "risk-free rates by date; USD=FILE names their currency"
    _repeated(add, "--rates", RatesFlag.parse, "FILE", dated)


def _add_reading(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("reading, where a file is ambiguous").add_argument
    add("--sheet", metavar="NAME", help="the sheet with the histories")
    add("--header-row", type=count, metavar="N", help="the row of their headers, from 1")
    holds = "what a column of any file holds, as in price=PX or rate:5Y=GOV5"
    _repeated(add, "--column", str, "FIELD=HEADER", holds)
    _repeated(add, "--amounts-in", _file_unit, "FILE=UNIT", "one file's unit, as in a.csv=millions")
    add("--date-column", metavar="NAME", help="the header or letter of the histories' dates")
    orders = ["day-first", "month-first", "year-first"]
    add("--date-order", choices=orders, help="how to read 01/02/03")
    add("--value-column", metavar="NAME", help="the header or letter of the histories' values")
    add("--value-kind", choices=["market_cap", "price"], help="what those values are")
    add("--decimal-mark", choices=[".", ","], metavar="MARK", help='"." or ","')
    units = "percent, fraction or bp; or with a period, as in percent-a-day or fraction-a-month"
    add("--rates-unit", choices=RATE_UNITS, metavar="UNIT", help=units)
    add("--share-classes", choices=["add", "apart"], help="add up a company's classes, or not")
    add("--encoding", metavar="NAME", help="of text files, such as cp1252")
