"""What the portfolio can lose, and to whom."""

import math

import numpy as np

from analysis.portfolio import wording
from analysis.portfolio.losses import Losses, Portfolio
from analysis.wording import formats
from analysis.wording.styles import STYLES
from report.pack import Pack
from report.theme import HEADING, INK, LEAD, MUTED

from .agenda_items import short_title
from .blocks import Axis, Block, Chart, Charts, Line, Paragraph, Section, Table, column
from .charts import step_for
from .provenance import facts

_MOST_ROWS, _FEWEST_ROWS = 8, 3
_VISIBLE_FALL = 0.03  # of the logarithm of a chance


def portfolio_page(pack: Pack, portfolio: Portfolio, rows: int = _MOST_ROWS) -> Section:
    agenda, level = pack.agenda, pack.agenda.options.confidence
    main: list[Block] = [
        Paragraph(wording.concentration(portfolio), LEAD),
        _sources(pack, portfolio),
    ]
    if portfolio.lead.tail(level).es:
        main += [_contributors(portfolio, level, rows), Charts([_distribution(pack, portfolio)])]
    side = []
    for topic, texts in portfolio_notes(pack, portfolio).items():
        side += [Paragraph(topic, HEADING), *map(Paragraph, texts)]
    subtitle = facts(
        formats.count(len(agenda.book.holdings.positions), "position"),
        formats.shortened(agenda.book.holdings.source, 80),
        "losses to defaults within one year",
    )
    briefer = (lambda: portfolio_page(pack, portfolio, rows - 1)) if rows > _FEWEST_ROWS else None
    return Section("Portfolio", subtitle, main, side, briefer)


def portfolio_notes(pack: Pack, portfolio: Portfolio) -> dict[str, list[str]]:
    warned = portfolio.lead.warned
    assumed = [
        *wording.assumptions(portfolio, pack.agenda.book, pack.scenario),
        *(each.statement for each in portfolio.borrowers.notices),
        wording.set_aside(portfolio),
        f"The workbook has data warnings on {formats.count(warned, 'borrower')}." if warned else "",
    ]
    return {
        "Reading the figures": [f"VaR: {wording.VAR_MEANING} {wording.ES_MEANING}"],
        "Assumptions": [each for each in assumed if each],
        "Limits of the estimates": [wording.CAVEAT],
    }


def _cases(pack: Pack, portfolio: Portfolio) -> dict[str, Losses]:
    """Each source of PDs by its label, and then the leading one under the scenario."""
    found = {wording.source_label(key): each for key, each in portfolio.by_source.items()}
    if stressed := pack.agenda.stressed_portfolio:
        found[f"{wording.source_label(stressed.lead.source)}, stressed"] = stressed.lead
    return found


def _sources(pack: Pack, portfolio: Portfolio) -> Table:
    table = wording.side_by_side(_cases(pack, portfolio), pack.agenda.options.confidences)
    return Table(
        [
            column("PDs from", table["PDs from"])._replace(is_prose=True),
            column("Not covered", table["Not covered"], wording.part),
            *(column(name, table[name], portfolio.borrowers.money) for name in table.columns[2:]),
        ]
    )


def _contributors(portfolio: Portfolio, level: float, most: int) -> Table:
    parts, money = portfolio.lead.contributions(level), portfolio.borrowers.money
    rows, whole = parts[parts["es_contribution"] > 0][:most], portfolio.lead.tail(level).es
    share = f"Share of ES {wording.level_label(level)}"
    return Table(
        [
            column("Largest contributors", rows["title"], short_title)._replace(is_prose=True),
            column("Lent", rows["exposure"], money),
            column("LGD", rows["lgd"], lambda lgd: formats.share(lgd, 0)),
            column("PD", rows["pd"], wording.pd_format(portfolio.lead)),
            column("PD from", rows["pd_source"], wording.source_label),
            column("Expected loss", rows["expected_loss"], money),
            column(share, (rows["es_contribution"] / whole).round(9), wording.part),
        ]
    )


def _distribution(pack: Pack, portfolio: Portfolio) -> Chart:
    level, shown = pack.agenda.options.confidence, _cases(pack, portfolio)
    tail, stressed = portfolio.lead.tail(level), pack.agenda.stressed_portfolio
    highest = max(level, *pack.agenda.options.confidences)  # the chart reaches as far as the table
    top = 1.3 * max(each.lead.tail(highest).es for each in (portfolio, stressed) if each)
    lowest = 10.0 ** math.floor(math.log10((1 - highest) / 5))
    lines = []
    for label, losses in shown.items():
        if not losses.expected_loss:
            continue
        colour, dash, _ = STYLES[losses.source]
        line = Line(label, *_steps(losses, top, lowest), colour, dash, width=1.25)
        if stressed and losses is stressed.lead:
            line = line._replace(name="Stressed", colour=INK)
        lines.append(line._replace(width=2) if losses is portfolio.lead else line)
    mark = f"ES {wording.level_label(level)}"
    lines.append(Line(mark, [tail.es] * 2, [lowest, 1], MUTED, "longdash", width=0.75))
    step, title = step_for(top), f"Loss in a year ({portfolio.borrowers.money_unit})"
    x = Axis(title, 0, top, step, "#,##0" if step >= 1 else "General", "{:,.12g}".format)
    percent = f"0.{'0' * max(round(-math.log10(100 * lowest)), 1)}%"
    y = Axis("Chance", lowest, 1, 10, percent, lambda tick: f"{100 * tick:g}%", is_log=True)
    return Chart("The chance of losing more than each amount", x, y, lines)


def _steps(losses: Losses, top: float, lowest: float) -> tuple[list[float], list[float]]:
    """The corners of a staircase, without steps that are too small to see."""
    amounts, chances = losses.model.exceedance(top)
    amounts, chances = amounts[amounts <= top], np.maximum(chances[amounts <= top], lowest)
    _, corners = np.unique(np.floor(np.log(chances) / _VISIBLE_FALL), return_index=True)
    corners.sort()
    x, y = np.repeat(amounts[corners], 2)[1:].tolist(), np.repeat(chances[corners], 2).tolist()
    return (x, y[:-1]) if y[-1] == lowest else ([*x, top], y)
