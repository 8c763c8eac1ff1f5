"""A table's histories and details, issuer by issuer. One that fails costs only itself."""

from typing import NamedTuple

from data.errors import InputError
from data.limits import check_issuer_count
from data.notices import Kind, Notice
from data.reading.cells.vocabulary import DEBT_FIELDS, DETAIL_FIELDS, EQUITY_FIELDS
from data.reading.contents import Equity
from data.reading.overrides import ChoiceNeeded, NoTable
from data.reading.roles.column import blocks_of
from data.reading.roles.fields import uncounted_debt
from data.reading.shape.layout import listed

from .details import read_details
from .histories import read_equity
from .parsing import Cells
from .ratings import RatingReader
from .records import records_of
from .share_classes import company_of, with_classes_added

BESIDE_A_HISTORY = {*DETAIL_FIELDS, "company"} - {"shares"}
NO_CLASSES = Notice(
    Kind.NOT_USED,
    "No classes of share were added up.",
    "They need market caps, and a company in common or tickers such as ACME.A and ACME.B.",
)


class Failure(NamedTuple):
    """Why an issuer was left out. `part` is what was lost: "Acme", or "the details of Acme"."""

    part: str
    name: str
    reason: Notice


def read_issuers(cells: Cells) -> None:
    table, blocks = cells.table, list(filter(None, blocks_of(cells.columns)))
    check_issuer_count(len(blocks))
    failures: list[Failure] = []
    blanks: list[int] = []
    histories: list[tuple[str, Equity]] = []
    without_debt = []
    ratings = RatingReader(cells)
    for block in blocks:
        has_history, wants_debt = bool(block.all(*EQUITY_FIELDS)), block.all(*DEBT_FIELDS)
        uncounted = uncounted_debt(cells.layout, block) if wants_debt else []
        for record in records_of(block, cells):
            part = name = record.name or cells.titles.stand_in
            try:
                if has_history:
                    histories.append((company_of(record), read_equity(record, blanks)))
                part = f"the details of {name}"
                if has_history and not block.keys() & BESIDE_A_HISTORY:
                    continue
                if details := read_details(record, uncounted, has_history, ratings.read(record)):
                    table.details.append(details)
                    if cells.layout.is_plain and not has_history and not block.owner:
                        table.rows_of[details.name] = cells.rows[record.members]
                if wants_debt and not (details and (details.debt or details.balance_sheets)):
                    without_debt.append(name)
            except ChoiceNeeded:
                raise
            except InputError as error:
                failures.append(Failure(part, record.name, error.notice))
                record.drop("Its issuer cannot be read, as a warning says")
                if block.owner:
                    for column in block.columns:
                        column.why = error.notice.cause.removesuffix(".")
    table.histories = with_classes_added(histories, cells.columns, cells.overrides.share_classes)
    none_were_added = len(table.histories) == len(histories)
    if cells.overrides.share_classes == "add" and len(histories) > 1 and none_were_added:
        table.warnings.append(NO_CLASSES)
    if not table.histories and not table.details:
        raise why_nothing_was_read(failures, ratings.warnings())
    for failure in failures:
        table.warnings.append(failure.reason.led_by(f"Left out {failure.part}:", Kind.LEFT_OUT))
    table.warnings += ratings.warnings()
    if without_debt:
        cause = f"There is no debt figure for {listed(without_debt)}."
        table.warnings.append(Notice(Kind.NO_DEBT, cause))
    cells.warn("Blanks between values were skipped", blanks)


def why_nothing_was_read(failures: list[Failure], doubts: list[Notice]) -> InputError:
    """Returns the first issuer's failure as an error, or else the first doubt about the ratings."""
    if failures:
        _, name, reason = failures[0]
        return InputError(reason.about(name).statement, reason.remedy, choice=reason.choice)
    if doubts:
        return NoTable(doubts[0].cause, doubts[0].remedy)
    return NoTable("No row has a figure to read.", "Check the export, and the rows chosen.")
