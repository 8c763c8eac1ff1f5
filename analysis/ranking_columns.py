"""The ranking's columns, for the page, its download, the pack and the workbook."""

from collections.abc import Callable
from datetime import date
from functools import partial

import pandas as pd

from data.notices import Kind
from data.reference.ratings import STANDARD_SCALE, RatingScale
from data.settings import Settings

from .evidence import wording
from .evidence.default_rates import HORIZONS
from .evidence.figures import Figures
from .lead import model_behind
from .ranking import empirical_writer
from .watch.columns import NOTCHES
from .watch.rating_news import MEANING
from .wording import formats
from .wording.columns import EXCEL_SHARE, PROBABILITY, PROSE, Column, Columns, Format, Output
from .wording.explanations import DISTANCE_HELP
from .wording.formats import EMPIRICAL

_RANK = Format(partial(formats.number, decimals=0))
_SHARE = Format(formats.share, EXCEL_SHARE)
_NUMBER = Format(formats.number)
_POINTS = Format(formats.points, "+0.00;-0.00;0.00", lambda change: 100 * change)
_SPREAD = Format(formats.basis_points, "#,##0.0", lambda spread: 1e4 * spread)
_CDS = Format(wording.spread_text, "#,##0", lambda spread: 1e4 * spread)
_DATE = Format(to_cell=lambda day: date.fromisoformat(day) if day else None)
_WARNING_COUNT = Format(lambda count: f"▲ {count}" if count else "none")
# The fields of an `Estimate`, and what each adds to a heading.
_ESTIMATE_PARTS = {"value": "", "low": ", low", "high": ", high"}
# The page spells out the words of `Figures.outside`. The downloads keep them as released.
_UNLIKE_THE_TESTED = {
    "small": "smaller than the firms tested",
    "large": "larger than the firms tested",
    "financial": "may be a bank or insurer",
    "bank-like": "as indebted as a bank",
    "non-US": "not quoted in US dollars",
    "not daily": "prices are not daily",
    "short history": "under a year of prices",
    "default point": "debt is measured differently",
}


def ranking_columns(
    rows: pd.DataFrame,
    settings: Settings,
    scale: RatingScale,
    horizon: float,
    lead: str,
    ended: bool = False,
) -> Columns:
    """Declare the columns for these `rows` of `rank`'s table. `ended` histories have no rank."""
    model = model_behind(lead, settings)
    estimates = _empirical_estimates(rows)
    columns = [
        *_identifying_columns(rows, ended),
        *_model_pds(settings, horizon),
        *_moves_of_the_lead(rows, lead),
        *_evidence(rows, scale, horizon, ended),
        *estimates,
        *_drivers(model, scale, horizon),
        *_warnings(),
    ]
    if "rating_pressure" in rows and not ended:
        columns += _pressure()
    return Columns(columns, _order(settings, lead, ended, [each.key for each in estimates]))


def excel_empirical_pd(rows: pd.DataFrame) -> str:
    """Return Excel's format for an empirical PD. One under the fit's resolution reads as such."""
    resolution = max((figures.resolution for figures in rows["figures"]), default=0)
    if not resolution:
        return EXCEL_SHARE
    return f'[<{resolution:f}]"<{100 * resolution:g}%";0.0%'


def _identifying_columns(rows: pd.DataFrame, ended: bool) -> list[Column]:
    """Declare the columns that say whose row it is, and of which date.

    `issuer` is the name in the book, often a ticker, and `company` the full name if one is known.
    `title` is whichever of them a reader is shown.
    """
    columns = [
        Column("company", workbook="Company"),
        Column("sector", page="Sector", csv="Sector"),
        Column("currency", page="Currency", csv="Currency"),
    ]
    titles_are_names = (rows["title"] == rows["issuer"]).all()
    if titles_are_names:
        columns += [
            Column("title", PROSE, page="Issuer", csv="Issuer", pack="Issuer"),
            Column("issuer", workbook="Issuer"),
        ]
    else:
        columns += [
            Column("title", PROSE, page="Company", csv="Company", pack="Issuer"),
            Column("issuer", page="Issuer", csv="Issuer", workbook="Issuer"),
        ]
    if ended:
        last = "Last date"
        columns.append(Column("as_of", _DATE, page=last, csv=last, pack=last, workbook="As of"))
    else:
        columns += [
            Column("as_of", _DATE, page="As of", csv="As of", workbook="As of"),
            Column("rank", _RANK, page="#", csv="#", pack="#", workbook="Rank"),
        ]
    return columns


def _model_pds(settings: Settings, horizon: float) -> list[Column]:
    columns = []
    for model in settings.models:
        label = formats.model_label(model)
        columns.append(
            Column(
                f"pd_{model}",
                PROBABILITY,
                page=label,
                csv=label,
                pack=label,
                workbook=f"{label} {formats.tenor(horizon)} PD",
                help="Default probability",
            )
        )
    return columns


def _moves_of_the_lead(rows: pd.DataFrame, lead: str) -> list[Column]:
    """Declare the leading figure's changes, and its value under a scenario if there is one."""
    label = formats.model_label(lead)
    whose = "Rank, changes and stress are of"
    columns = [Column("lead", csv=whose, workbook=whose, derive=lambda _: label)]
    for months in (1, 3):
        columns.append(
            Column(
                f"change_{months}m",
                _POINTS,
                page=f"{months}-month change",
                csv=f"Δ {formats.count(months, 'month')}",
                pack=f"{label}, {months}-month change",
                workbook=f"{months}-month change (pp)",
                help=f"{label}: the change in percentage points.",
            )
        )
    if "stressed_pd" in rows:
        text = empirical_writer(rows) if lead == EMPIRICAL else formats.percent
        columns.append(
            Column(
                "stressed_pd",
                Format(text, PROBABILITY.excel),
                page="Stressed PD",
                csv="Stressed",
                pack=f"{label}, stressed",
                workbook="Stressed PD",
                help=f"{label} under the scenario.",
            )
        )
    return columns


def _evidence(rows: pd.DataFrame, scale: RatingScale, horizon: float, ended: bool) -> list[Column]:
    """Declare the figures from evidence, and the agency's rating that they are set against."""
    years = wording.horizon_for(horizon)
    is_any_outside = any(figures.outside for figures in rows["figures"])
    columns = [
        Column(
            "empirical_pd",
            Format(empirical_writer(rows)),
            page=f"Empirical PD, {formats.years(years)}",
            csv=f"Empirical, {formats.years(years)}",
            help=wording.PD_MEANING,
            derive=_of_figures(lambda figures: figures.pd_at(years).value),
        ),
        # The pack adds this to its rows: the same PD as text, with the mark of a footnote.
        Column("marked_empirical_pd", pack=f"Empirical {formats.tenor(years)} PD"),
        Column(
            "implied_rating",
            page="Implied rating",
            csv="Implied",
            pack="Implied rating",
            workbook="Implied rating",
            help=wording.RATING_MEANING,
        ),
        Column(
            "rating",
            page="Agency rating",
            csv="Rating",
            pack="Agency rating",
            workbook="Agency rating",
        ),
        Column(
            "cds",
            _CDS,
            page="Typical CDS",
            csv="Typical CDS",
            workbook="Typical CDS (bp)",
            help=wording.CDS_MEANING,
            derive=_of_figures(lambda figures: figures.cds.value),
        ),
        Column(
            "cds_low",
            _CDS,
            workbook="Typical CDS, low (bp)",
            derive=_of_figures(lambda figures: figures.cds.low),
        ),
        Column(
            "cds_high",
            _CDS,
            workbook="Typical CDS, high (bp)",
            derive=_of_figures(lambda figures: figures.cds.high),
        ),
        Column(
            "outside",
            csv="Outside evidence" if is_any_outside else "",
            workbook="Outside the evidence",
            derive=_of_figures(lambda figures: ", ".join(figures.outside)),
        ),
    ]
    if scale != STANDARD_SCALE:
        meaning = "Of the empirical PD, on your master scale."
        columns.append(
            Column("grade", page="Grade", csv="Grade", pack="Grade", workbook="Grade", help=meaning)
        )
    if not ended:
        columns.append(Column("bands_worse", csv="Bands worse"))
    return columns


def _empirical_estimates(rows: pd.DataFrame) -> list[Column]:
    """Declare the empirical PD at every horizon, with the ends of its range."""

    def part_of_estimate(years: float, part: str, figures: Figures) -> object:
        return getattr(figures.pd_at(years), part)

    number_format = Format(excel=excel_empirical_pd(rows))
    return [
        Column(
            f"empirical_pd_{years:g}_{part}",
            number_format,
            workbook=f"Empirical {formats.tenor(years)} PD{suffix}",
            derive=_of_figures(partial(part_of_estimate, years, part)),
        )
        for years in HORIZONS
        for part, suffix in _ESTIMATE_PARTS.items()
    ]


def _drivers(model: str, scale: RatingScale, horizon: float) -> list[Column]:
    """Declare the leverage, and the other figures of the model behind the lead."""
    under_model = f"Under {formats.model_label(model)}."
    return [
        Column(
            "spread",
            _SPREAD,
            page="Model spread",
            csv="Model spread",
            workbook="Spread (bp)",
            help=f"{wording.SPREAD_MEANING} {under_model}",
        ),
        # An earlier release gave the download this header.
        Column("spread_again", csv="Spread", derive=lambda rows: rows["spread"]),
        Column(
            "equivalent",
            csv="Equivalent",
            workbook="Default-rate equivalent",
            derive=lambda rows: [scale.equivalent(each, horizon) for each in rows[f"pd_{model}"]],
        ),
        Column(
            "leverage",
            _SHARE,
            page="Leverage",
            csv="Leverage",
            workbook="Leverage",
            help="Debt over debt plus market cap.",
        ),
        Column(
            "asset_volatility",
            _SHARE,
            page="Asset volatility",
            csv="Volatility",
            help=under_model,
        ),
        Column(
            "distance_sd",
            _NUMBER,
            page="Distance to default",
            csv="Distance (sd)",
            help=DISTANCE_HELP,
        ),
        Column(
            "distance_to_default",
            _NUMBER,
            page="Paper's distance",
            csv="Log distance",
            help="The paper's k, which ignores volatility.",
        ),
    ]


def _pressure() -> list[Column]:
    heading = "Rating pressure"
    return [
        Column("rating_pressure", NOTCHES, page=heading, csv=heading, help=MEANING),
        Column("under_pressure", csv="Under pressure"),
    ]


def _warnings() -> list[Column]:
    return [
        Column(
            "warning_count",
            _WARNING_COUNT,
            csv="Warnings",
            pack="Warnings",
            workbook="Warnings",
            derive=lambda rows: rows["notes"].map(len),
        ),
        Column("notes", page="Warnings and reasons", derive=_notes_on_the_page),
        Column("notes_in_full", csv="Warnings and reasons", derive=_notes_in_the_file),
    ]


def _notes_on_the_page(rows: pd.DataFrame) -> list[str]:
    cells = []
    for row in rows.itertuples():
        sentences, figures = list(row.notes), row.figures
        if "pressure" in rows and row.pressure.is_flagged:
            sentences.append("Under rating pressure.")
        if figures.outside:
            unlike = [_UNLIKE_THE_TESTED.get(word, word) for word in figures.outside]
            sentences.append(f"Read with care: {formats.listing(unlike)}.")
        cells.append(" ".join(sentences))
    return cells


def _notes_in_the_file(rows: pd.DataFrame) -> list[str]:
    """The page says once that sizes are missing, and the file says it on each row."""
    cells = []
    for notes, figures in zip(rows["notes"], rows["figures"], strict=True):
        no_size = [str(notice) for notice in figures.notices if notice.kind is Kind.NO_SIZE]
        cells.append(" ".join([*notes, *no_size]))
    return cells


def _of_figures(value: Callable[[Figures], object]) -> Callable[[pd.DataFrame], list[object]]:
    return lambda rows: [value(figures) for figures in rows["figures"]]


def _order(
    settings: Settings, lead: str, ended: bool, estimates: list[str]
) -> dict[Output, list[str]]:
    """Give the released order of each output. The page's views choose their own."""
    first = ["title", "as_of"] if ended else ["rank", "title"]
    models = [f"pd_{model}" for model in settings.models]
    empirical = ["marked_empirical_pd", "grade"]
    moves = ["stressed_pd", "change_1m", "change_3m"]
    # In the pack, the moves stand beside the figure that they belong to.
    pds = [*empirical, *moves, *models] if lead == EMPIRICAL else [*empirical, *models, *moves]
    # fmt: off
    return {
        "csv": [
            *first, *models, "stressed_pd", "empirical_pd", "grade", "implied_rating", "rating",
            "outside", "warning_count", "cds", "change_1m", "change_3m", "spread", "leverage",
            "asset_volatility", "distance_sd", "distance_to_default", "bands_worse", "issuer",
            "sector", "currency", "as_of", "notes_in_full", "equivalent", "spread_again", "lead",
        ],
        "pack": [*first, *pds, "implied_rating", "rating", "warning_count"],
        "workbook": [
            "issuer", "rank", "company", *models, *moves, "spread", "equivalent", "rating",
            "leverage", "as_of", "warning_count", *estimates, "implied_rating", "cds", "cds_low",
            "cds_high", "outside", "grade", "lead",
        ],
    }
    # fmt: on
