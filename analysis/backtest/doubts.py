"""What is doubtful in the data behind a backtest."""

from collections.abc import Iterator, Sequence
from datetime import date

from analysis.pd_history import todays_inputs
from analysis.scoring.assessment import Assessment
from analysis.wording import formats
from data.books.book import Book
from data.issuers.notes import latest_notes
from data.notices import Kind, Notice

_DAYS_BETWEEN_CHECKS = 330  # windows overlap, so one a year covers every row
_LATE_DEFAULT_DAYS = 92


def data_warnings(used: Sequence[Assessment]) -> Iterator[Notice]:
    """For one issuer's forecasts, oldest first: every repair, and each kind's latest warning."""
    latest: dict[Kind, Notice] = {}
    checked = date.max
    for assessment in reversed(used):
        day = assessment.settings.as_of or date.min
        if (checked - day).days >= _DAYS_BETWEEN_CHECKS or assessment is used[0]:
            checked = day
            latest = {each.kind: each for each in assessment.warnings} | latest
    repairs = [each for assessment in used for each in assessment.repair_notices]
    return (each.about(used[0].issuer.name) for each in dict.fromkeys([*repairs, *latest.values()]))


def book_doubts(book: Book, end: date) -> Iterator[Notice]:
    last_row = book.last_date or end
    if (end - last_row).days > _LATE_DEFAULT_DAYS:
        yield Notice(
            Kind.DEFAULT_DATE,
            f"The histories end on {last_row}, but defaults are counted up to {end}.",
            "If your list of defaults stops earlier, set the as-of date to its end.",
        )
    for issuer in book.issuers:
        default, history = issuer.default_date, issuer.history
        if default and history and default < history.first_date:
            yield Notice(
                Kind.DEFAULT_DATE,
                f"It defaulted on {default}, before its history starts, so it has no forecast.",
                "If it recovered, clear that date or give a later default.",
                subject=issuer.name,
            )
        # A date that could not be read is in the notes, and would turn a default into a survivor.
        yield from (note.about(issuer.name) for note in latest_notes(issuer))


def look_ahead(book: Book, names: set[str]) -> Iterator[Notice]:
    """One notice for all the issuers with forecasts that rest on undated inputs."""
    found = {i.title: todays_inputs(i, book.settings) for i in book.issuers if i.name in names}
    if whom := [title for title, inputs in found.items() if inputs]:
        kinds = dict.fromkeys(
            each.partition(" of ")[0] for inputs in found.values() for each in inputs
        )
        yield Notice(
            Kind.LOOK_AHEAD,
            f"The forecasts for {formats.listing(whom, 4)} look ahead: today's "
            f"{formats.listing(kinds)} {'serve' if len(kinds) > 1 else 'serves'} every date.",
            "For a fair test, bring dated balance sheets and market caps.",
        )
