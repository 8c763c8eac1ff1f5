"""What is doubtful in the data behind a backtest."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import chain

from analysis.pd_history import todays_inputs
from analysis.scoring.assessment import Assessment
from analysis.wording import formats
from data.books.book import Book
from data.issuers.notes import latest_notes
from data.notices import Kind, Notice

_DAYS_BETWEEN_CHECKS = 330  # windows overlap, so one a year covers every row
_LATE_DEFAULT_DAYS = 92


def data_warnings(used: Sequence[Assessment]) -> Iterator[Notice]:
    """Every repair behind one issuer's forecasts, and its latest warning of each kind.

    `used` are the assessments of those forecasts, oldest first.
    """
    latest: dict[Kind, Notice] = {}
    last_checked = date.max
    for assessment in reversed(used):
        day = assessment.settings.as_of or date.min
        is_due = (last_checked - day).days >= _DAYS_BETWEEN_CHECKS
        if is_due or assessment is used[0]:
            last_checked = day
            earlier = {each.kind: each for each in assessment.warnings}
            latest = earlier | latest
    repairs = [each for assessment in used for each in assessment.repair_notices]
    distinct = dict.fromkeys([*repairs, *latest.values()])
    return (each.about(used[0].issuer.name) for each in distinct)


def book_doubts(book: Book, end: date) -> Iterator[Notice]:
    """Doubts about the book's default dates, when outcomes are counted up to `end`."""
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
    undated = {
        issuer.title: todays_inputs(issuer, book.settings)
        for issuer in book.issuers
        if issuer.name in names
    }
    titles = [title for title, inputs in undated.items() if inputs]
    if not titles:
        return
    # "drift of 5%" and "drift of 8%" are one kind of input.
    inputs = chain.from_iterable(undated.values())
    kinds = dict.fromkeys(each.partition(" of ")[0] for each in inputs)
    verb = "serve" if len(kinds) > 1 else "serves"
    yield Notice(
        Kind.LOOK_AHEAD,
        f"The forecasts for {formats.listing(titles, 4)} look ahead: today's "
        f"{formats.listing(kinds)} {verb} every date.",
        "For a fair test, bring dated balance sheets and market caps.",
    )
