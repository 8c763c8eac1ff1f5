"""One grid, read into histories and details, with an account of how."""

from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np

from data.errors import InputError
from data.notices import Kind, Notice
from data.reading.cells.amounts import decide_mark, matches
from data.reading.cells.dates import Dates, read_dates
from data.reading.cells.glossary import glossary_of
from data.reading.cells.units import money_in_unit_cell
from data.reading.cells.vocabulary import DEBT_FIELDS, DETAIL_FIELDS, EQUITY_FIELDS, EVENT_FIELDS
from data.reading.contents import Details, Equity, Table
from data.reading.formats.grid import Grid, Rows, quoted
from data.reading.overrides import AMOUNTS_IN, Choices, Column, DateOrder, Overrides, Role, Unread
from data.reading.shape.blocks import Block, Plan
from data.reading.shape.choices import as_chosen, choices_for, signature_of
from data.reading.shape.columns import plan_columns
from data.reading.shape.defaults import lists_defaults, plan_defaults
from data.reading.shape.headers import find_layout
from data.reading.shape.layout import Layout, NoTable, listed
from data.reading.shape.structure_checks import (
    check_alignment,
    check_dates_understood,
    check_single_table,
)
from data.reading.shape.titles import Titles, read_titles
from data.reading.shape.value_column import settle

from .date_parts import date_cells
from .details import read_details
from .histories import BLANK_INSIDE, read_equity
from .identities import check_issuer_count
from .issuer_rows import NUMERIC_FIELDS, Days, Log, Record, records_of

MOST_NAMED_FAILURES = 20


class Failure(NamedTuple):
    part: str
    issuer: str
    reason: Notice


def read_table(
    grid: Grid, file_name: str, one_of_several: bool, overrides: Overrides, role: Role
) -> Table:
    layout = find_layout(grid, glossary_of(grid, overrides.header_row), overrides)
    signature, plan = signature_of(layout), None
    chosen = choices_for(layout, signature, overrides)
    try:
        layout = as_chosen(layout, grid, overrides, chosen)
        scale = overrides.scale or money_in_unit_cell(dict(chosen).get(AMOUNTS_IN, "")).scale
        titles = replace(read_titles(layout, file_name, one_of_several), chosen_scale=scale)
        if lists_defaults(layout, titles, role):
            plan = plan_defaults(layout)
        else:
            plan = plan_columns(layout, may_ask=role != "issuers" and not overrides.value_column)
            plan = settle(plan, layout, titles, overrides, role)
        check_issuer_count(len(plan.blocks))
        check_alignment(layout)
        return TableReader(layout, plan, titles, overrides).read(chosen, signature)
    except InputError as error:
        unread = error if isinstance(error, Unread) else Unread("")
        unread.notice, unread.sheet = error.notice, grid.sheet
        unread.columns, unread.chosen = columns_of(layout, plan), chosen
        raise unread from None


def columns_of(layout: Layout, plan: Plan | None) -> tuple[Column, ...]:
    """What each column was taken for. Without a plan, that is what its header says."""
    fields = {} if plan else dict(enumerate(layout.fields))
    for block in plan.blocks if plan else ():
        is_series = block.name and len(block.columns) == 1 and not layout.fields[min(block.fields)]
        fields |= dict.fromkeys(block.fields, "series") if is_series else block.fields
        fields |= {} if block.date_column is None else {block.date_column: "date"}
    if not plan:
        fields = {c: f for c, f in fields.items() if f not in ("date", "other", "value")}
        fields |= {} if layout.date_column is None else {layout.date_column: "date"}
    fields |= layout.chosen
    cells = zip(layout.labels, layout.header_cells, layout.first_row, strict=True)
    return tuple(
        Column(label, fields.get(column, ""), quoted(example)[1:-1])
        for column, (label, header, example) in enumerate(cells)
        if header or example
    )


class TableReader:
    def __init__(self, layout: Layout, plan: Plan, titles: Titles, overrides: Overrides) -> None:
        self.layout, self.plan, self.titles, self.overrides = layout, plan, titles, overrides
        self.log = Log(layout)
        self.rows = self.main_versions()
        self.histories: list[Equity] = []
        self.details: list[Details] = []
        self.failures: list[Failure] = []
        self.without_debt: list[str] = []
        self.dates: dict[int, tuple[Rows, Dates]] = {}
        self.date_order: DateOrder | None = None
        figures = [c for b in plan.blocks for c, f in b.fields.items() if f in NUMERIC_FIELDS]
        self.mark = overrides.decimal_mark or decide_mark(layout.grid, self.rows, figures)

    def main_versions(self) -> Rows:
        """Vendors list a report again, as restated or for the parent company alone."""
        layout, rows = self.layout, self.layout.rows
        versions = {h: v for vendor in layout.words.vendors for h, v in vendor.versions.items()}
        for column, header in enumerate(layout.header_cells if versions else ()):
            if wanted := versions.get(header.casefold()):
                is_main = matches(layout.grid.column(column, rows), rf"^{wanted}(\.0)?$")
                if is_main.any():
                    self.log.drop("Another version of the report", rows[~is_main])
                    rows = rows[is_main]
        return rows

    def read(self, chosen: Choices, signature: str) -> Table:
        for block in self.plan.blocks:
            self.read_block(block)
        if not self.histories and not self.details:
            if self.failures:
                _, name, reason = self.failures[0]
                raise InputError(reason.about(name).statement, reason.remedy, choice=reason.choice)
            raise NoTable("No row has a figure to read.", "Check the export, and the rows chosen.")
        return self.account(chosen, signature)

    def read_block(self, block: Block) -> None:
        rows, dates = self.dated_rows(block)
        has_history = any(field in block.columns for field in EQUITY_FIELDS)
        extras = block.columns.keys() & {*DETAIL_FIELDS, "company"} - {"shares", "share_number"}
        events = {
            field: self.event_days(block.columns[field], rows, dates)
            for field in EVENT_FIELDS
            if field in block.columns
        }
        for record in records_of(block, rows, dates, events, self.mark, self.log):
            part = record.name
            try:
                if has_history:
                    self.histories.append(read_equity(record, self.titles))
                part = f"the details of {record.name or self.titles.stand_in}"
                if extras or not has_history:
                    self.read_details(record, has_history)
            except InputError as error:
                self.failures.append(Failure(part, record.name, error.notice))

    def read_details(self, record: Record, beside_history: bool) -> None:
        details = read_details(record, self.titles, beside_history)
        if details:
            self.details.append(details)
        elif not beside_history and record.days is None:
            record.drop("Nothing to read", np.ones(len(record.rows), bool))
        has_debt = details and (details.debt or details.balance_sheets)
        if record.amounts.keys() & DEBT_FIELDS and not has_debt:
            self.without_debt.append(record.name or self.titles.stand_in)

    def dated_rows(self, block: Block) -> tuple[Rows, Dates | None]:
        """The block's rows between the chosen dates. A shared date column is read once."""
        grid, rows, column = self.layout.grid, self.rows, block.date_column
        if column is None:
            return rows, None
        if column not in self.dates:
            cells = date_cells(self.layout, column, rows)
            times = grid.column(block.columns["time"], rows) if "time" in block.columns else None
            dates = read_dates(
                cells, self.overrides.date_order, lambda n: grid.place(rows[n]), times
            )
            self.date_order = self.date_order or dates.order
            if column == self.layout.date_column:
                check_single_table(self.layout, column, rows, dates)
            check_dates_understood(self.layout, column, rows, dates)
            outside = (dates.days < np.datetime64(self.overrides.first_date or date.min)) | (
                dates.days > np.datetime64(self.overrides.last_date or date.max)
            )
            self.log.drop("No date", rows[np.isnat(dates.days)])
            self.log.drop("Outside the chosen dates", rows[outside])
            inside = ~outside if outside.any() else slice(None)
            seconds = None if dates.seconds is None else dates.seconds[inside]
            self.dates[column] = (
                rows[inside],
                replace(dates, days=dates.days[inside], seconds=seconds),
            )
        return self.dates[column]

    def event_days(self, column: int, rows: Rows, dates: Dates | None) -> Days:
        """A second column of dates is written in the order of the first."""
        order = self.overrides.date_order or (dates.order if dates else None)
        cells = date_cells(self.layout, column, rows)
        events = read_dates(cells, order, lambda n: self.layout.grid.place(rows[n]), None)
        self.date_order = self.date_order or events.order
        return events.days

    def account(self, chosen: Choices, signature: str) -> Table:
        layout, blocks = self.layout, self.plan.blocks
        days = [day for e in self.histories for day in (e.history.first_date, e.history.last_date)]
        days = days or [
            s.period_end for d in self.details for s in d.balance_sheets if s.period_end
        ]
        only_defaults = blocks[0].columns.keys() - {"issuer", "default_flag"} == {"default_date"}
        is_plain = not layout.grid.turned and layout.grid.origins is None
        return Table(
            sheet=layout.grid.sheet,
            role="history" if self.histories else "defaults" if only_defaults else "issuers",
            shape=self.shape(),
            columns=columns_of(layout, self.plan),
            chosen=chosen,
            signature=signature,
            vendor=next((t.vendor.name for t in blocks[0].terms.values() if t.vendor), ""),
            header_row=layout.header + 1 if is_plain and layout.header is not None else None,
            first_row=int(layout.rows[0]) + 1 if is_plain else None,
            last_row=int(layout.rows[-1]) + 1 if is_plain else None,
            rows_used=int(self.log.used.sum()),
            date_order=self.date_order,
            first_date=min(days, default=None),
            last_date=max(days, default=None),
            value_kind=self.histories[0].history.kind if self.histories else None,
            decimal_mark=self.mark,
            dropped=tuple(self.log.dropped.values()),
            histories=tuple(self.histories),
            details=tuple(self.details),
            warnings=tuple(self.warnings(chosen)),
        )

    def shape(self) -> str:
        along, across = ("row", "column") if self.layout.grid.turned else ("column", "row")
        if len(self.plan.blocks) > 1:
            return f"one {along} an issuer"
        if len(self.histories or self.details) == 1:
            return "one issuer"
        return f"one {across} an issuer" + ("" if self.layout.date_column is None else " and date")

    def warnings(self, chosen: Choices) -> list[Notice]:
        named, more = self.failures[:MOST_NAMED_FAILURES], self.failures[MOST_NAMED_FAILURES:]
        warnings = [each.reason.led_by(f"Left out {each.part}:", Kind.LEFT_OUT) for each in named]
        if more:
            warnings.append(
                Notice(
                    Kind.LEFT_OUT,
                    f"Also left out: {listed([failure.part for failure in more], 30)}.",
                )
            )
        if chosen and chosen != self.overrides.columns:
            cause = "The columns are read as you set them earlier for the same headers."
            warnings.append(Notice(Kind.KEPT, cause))
        if self.without_debt:
            warnings.append(
                Notice(Kind.NO_DEBT, f"There is no debt figure for {listed(self.without_debt)}.")
            )
        if unused := [self.layout.labels[column] for column in self.plan.unused]:
            warnings.append(Notice(Kind.NOT_USED, f"Columns that were not used: {listed(unused)}."))
        if blanks := self.log.dropped.get(BLANK_INSIDE):
            warnings.append(
                Notice(
                    Kind.SKIPPED_CELLS,
                    f"Blanks between values were skipped: {blanks.count:,}, first in "
                    f"{blanks.first}.",
                )
            )
        return warnings + self.log.warnings
