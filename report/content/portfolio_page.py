"""The page on what the portfolio can lose, and to whom."""

import math
from functools import partial

import numpy as np

from analysis.portfolio import wording
from analysis.portfolio.columns import borrower_columns, source_columns, source_rows
from analysis.portfolio.losses import Losses, Portfolio
from analysis.wording import formats
from analysis.wording.styles import STYLES
from report.agenda import Agenda
from report.pack import Pack
from report.theme import HEADING, INK, LEAD

from .agenda_items import short_title
from .blocks import Axis, Block, Chart, Charts, Line, Paragraph, Section, Table, declared_columns
from .charts import THICK, THIN, guide_line, tick_step
from .provenance import facts

_MOST_ROWS = 8
_FEWEST_ROWS = 3
_VISIBLE_FALL = 0.03  # in the logarithm of a chance


def portfolio_page(pack: Pack, portfolio: Portfolio, most_rows: int = _MOST_ROWS) -> Section:
    agenda, confidence = pack.agenda, pack.agenda.options.confidence
    main: list[Block] = [
        Paragraph(wording.concentration(portfolio), LEAD),
        _sources(agenda, portfolio),
    ]
    if portfolio.lead.tail(confidence).es:
        main.append(_contributors(portfolio, confidence, most_rows))
        main.append(Charts([_loss_chart(agenda, portfolio)]))
    side = []
    for topic, texts in portfolio_notes(pack, portfolio).items():
        side.append(Paragraph(topic, HEADING))
        side += [Paragraph(text) for text in texts]
    subtitle = facts(
        formats.count(len(agenda.book.holdings.positions), "position"),
        formats.shortened(agenda.book.holdings.source, 80),
        "losses to defaults within one year",
    )
    shorter = None
    if most_rows > _FEWEST_ROWS:
        shorter = partial(portfolio_page, pack, portfolio, most_rows - 1)
    return Section("Portfolio", subtitle, main, side, shorter)


def portfolio_notes(pack: Pack, portfolio: Portfolio) -> dict[str, list[str]]:
    """Give the paragraphs that explain the losses, by their heading."""
    assumptions = wording.assumptions(portfolio, pack.agenda.book, pack.scenario)
    assumptions += [notice.statement for notice in portfolio.borrowers.notices]
    if set_aside := wording.set_aside(portfolio):
        assumptions.append(set_aside)
    if warned := portfolio.lead.warned:
        borrowers = formats.count(warned, "borrower")
        assumptions.append(f"The workbook has data warnings on {borrowers}.")
    return {
        "Reading the figures": [f"VaR: {wording.VAR_MEANING} {wording.ES_MEANING}"],
        "Assumptions": assumptions,
        "Limits of the estimates": [wording.CAVEAT],
    }


def _sources(agenda: Agenda, portfolio: Portfolio) -> Table:
    """Make the table with a row for each source of PDs, and one for the scenario."""
    by_label = {wording.source_label(key): losses for key, losses in portfolio.by_source.items()}
    if stressed := agenda.stressed_portfolio:
        by_label[f"{wording.source_label(stressed.lead.source)}, stressed"] = stressed.lead
    confidences = agenda.options.confidences
    columns = source_columns(portfolio, confidences).of("pack")
    return Table(declared_columns(columns, source_rows(by_label, confidences)))


def _contributors(portfolio: Portfolio, confidence: float, most_rows: int) -> Table:
    borrowers = portfolio.lead.contributions(confidence)
    rows = borrowers[borrowers["es_contribution"] > 0].head(most_rows)
    rows = rows.assign(title=rows["title"].map(short_title))
    return Table(declared_columns(borrower_columns(portfolio, confidence).of("pack"), rows))


def _loss_chart(agenda: Agenda, portfolio: Portfolio) -> Chart:
    confidence, stressed = agenda.options.confidence, agenda.stressed_portfolio
    x, y = _loss_axes(agenda, portfolio)
    lines = []
    for source, losses in portfolio.by_source.items():
        if losses.expected_loss:
            line = _staircase(wording.source_label(source), losses, x, y)
            lines.append(line._replace(width=THICK) if losses is portfolio.lead else line)
    if stressed and stressed.lead.expected_loss:
        lines.append(_staircase("Stressed", stressed.lead, x, y)._replace(colour=INK))
    shortfall = portfolio.lead.tail(confidence).es
    name = f"ES {wording.confidence_label(confidence)}"
    lines.append(guide_line(name, [shortfall, shortfall], [y.low, y.high]))
    return Chart("The chance of losing more than each amount", x, y, lines)


def _loss_axes(agenda: Agenda, portfolio: Portfolio) -> tuple[Axis, Axis]:
    """Make the axes of amounts and of chances. They reach a little beyond the table's figures."""
    highest_confidence = max(agenda.options.confidence, *agenda.options.confidences)
    shortfall = portfolio.lead.tail(highest_confidence).es
    if stressed := agenda.stressed_portfolio:
        shortfall = max(shortfall, stressed.lead.tail(highest_confidence).es)
    largest_amount = 1.3 * shortfall
    step = tick_step(largest_amount)
    amounts = Axis(
        title=f"Loss in a year ({portfolio.borrowers.money_unit})",
        low=0,
        high=largest_amount,
        step=step,
        number_format="#,##0" if step >= 1 else "General",
        label="{:,.12g}".format,
    )

    lowest_chance = 10.0 ** math.floor(math.log10((1 - highest_confidence) / 5))
    decimals = max(round(-math.log10(100 * lowest_chance)), 1)
    chances = Axis(
        title="Chance",
        low=lowest_chance,
        high=1,
        step=10,
        number_format=f"{0:.{decimals}%}",
        label=lambda tick: f"{100 * tick:g}%",
        is_log=True,
    )
    return amounts, chances


def _staircase(name: str, losses: Losses, x: Axis, y: Axis) -> Line:
    """Draw the chance of exceeding each amount, without the steps that are too small to see."""
    amounts, chances = losses.model.exceedance(x.high)
    is_in_the_chart = amounts <= x.high
    amounts, chances = amounts[is_in_the_chart], np.maximum(chances[is_in_the_chart], y.low)
    visible_heights = np.floor(np.log(chances) / _VISIBLE_FALL)
    _, corners = np.unique(visible_heights, return_index=True)
    corners.sort()

    # Each step runs across at one chance, and then down to the next.
    across = np.repeat(amounts[corners], 2)[1:].tolist()
    down = np.repeat(chances[corners], 2).tolist()
    if down[-1] == y.low:
        down.pop()  # the line ends where it meets the axis
    else:
        across.append(x.high)
    style = STYLES[losses.source]
    return Line(name, across, down, style.colour, style.dash, THIN)
