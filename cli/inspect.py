"""`jumpcredit inspect`: how each file is read, on standard output."""

from argparse import Namespace

from analysis.wording.accounts import account_table, as_joined, findings
from analysis.wording.grouping import grouped
from data.errors import InputError
from data.importing.merging import merge
from data.issuers.notes import latest_notes
from data.reading import Entry, Unread

from .loading import read_files
from .messages import worded


def run(options: Namespace) -> None:
    try:
        book, readings, rates = read_files(options)
    except Unread as error:
        if error.table:
            _print(error.notice.subject, [], error.table.account)
        raise
    if not readings and not rates:
        raise InputError("No table was given.", "Name a file, or give --issuers or --rates.")
    has_histories = book.issuers or any(reading.histories for reading in readings)
    merged = merge(book.issuers, readings) if has_histories else None
    for reading in (*readings, *rates):
        if len(reading.account) > 1:
            _print(reading.name, [], reading.account)
        for table in reading.tables:
            account = as_joined(table, merged.unmatched.get(table, ()) if merged else ())
            _print(", ".join(filter(None, (reading.name, table.sheet))), findings(table), account)
    notices = [warning for reading in (*readings, *rates) for warning in reading.warnings]
    if merged:
        notices += [
            *merged.warnings,
            *(n.about(i.name) for i in merged.issuers for n in latest_notes(i)),
        ]
    else:
        notices += [n.about(d.name) for each in readings for d in each.details for n in d.notes]
    summaries, in_full = grouped(notices)
    for line in (*map(worded, in_full), *summaries):
        print(f"warning: {line}")


def _print(title: str, sentences: list[str], entries: tuple[Entry, ...]) -> None:
    print(title, *sentences, sep="\n  ")
    rows = account_table(entries).to_numpy().tolist()
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print(" ", "  ".join(map(str.ljust, row, widths)).rstrip())
    print()
