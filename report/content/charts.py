"""An issuer's two charts, and the lines and axes that other pages' charts share."""

import math
from collections.abc import Iterable, Sequence
from datetime import date, timedelta

import pandas as pd

from analysis.scoring import sampling_band
from analysis.wording import formats
from analysis.wording.formats import EMPIRICAL
from analysis.wording.styles import STYLES
from report.pack import Pack
from report.results import Results
from report.theme import INK, MUTED

from .blocks import Axis, Band, Chart, Line

BAND_NAME = f"{sampling_band.LEVEL:.0%} band"
THIN, THICK = 1.25, 2  # the widths of lines, in points
_OFFICE_EPOCH = date(1899, 12, 30)
_MONTH_DAYS = 365.25 / 12
_MOST_STEPS = 6
_MOST_DATE_STEPS = 4
_LOWEST_TOP = 5e-5  # so that no tick is below 0.001%, where the figures say nothing
_ROUNDING_SLACK = 1e-9


def issuer_charts(pack: Pack, results: Results) -> list[Chart]:
    """Make the term structure and the history, leaving out a chart that has no line to show."""
    charts = []
    if results.curves["pd"].notna().any():
        charts.append(_term_structure(pack, results))
    if results.history.dropna(subset="pd")["date"].nunique() > 1:
        charts.append(_history(pack, results))
    return charts


def _term_structure(pack: Pack, results: Results) -> Chart:
    curves = results.curves
    lines = [
        model_line(model, rows["horizon"].tolist(), rows["pd"].tolist())
        for model, rows in curves.groupby("model", sort=False)
    ]
    leading = curves[curves["model"] == pack.lead_model]
    horizons = leading["horizon"].tolist()

    title, band = "Term structure", None
    if leading["pd_high"].notna().any():
        title += f", with {formats.model_label(pack.lead_model)}'s band"
        low, high = leading["pd_low"].tolist(), leading["pd_high"].tolist()
        band = Band(BAND_NAME, horizons, low, high, STYLES[pack.lead_model].colour)
    if results.stressed is not None:
        stressed = results.stressed.loc[leading.index, "pd"]
        if stressed.notna().any():
            lines.append(Line("Stressed", horizons, stressed.tolist(), INK))
    empirical = {
        horizon: estimate.value
        for horizon, estimate in results.figures.pds.items()
        if not math.isnan(estimate.value)
    }
    if empirical:
        line = model_line(EMPIRICAL, list(empirical), list(empirical.values()))
        lines.append(line._replace(width=THICK))

    drawn_pds = leading["pd_high"].tolist()
    for line in lines:
        drawn_pds += line.y
    y = probability_axis(drawn_pds)
    maturity, longest = results.snapshot.issuer.maturity, curves["horizon"].max()
    lines.append(guide_line("Maturity", [maturity, maturity], [0, y.high]))
    x = Axis("Horizon (years)", 0, longest, tick_step(longest), "General", "{:g}".format)
    return Chart(title, x, y, lines, band)


def _history(pack: Pack, results: Results) -> Chart:
    history, empirical = results.history, results.empirical_history
    has_same_horizon = (empirical["horizon"] == pack.horizon).all()
    if has_same_horizon and empirical["pd"].notna().any():
        history = pd.concat([history, empirical])
    lines = []
    for model, rows in history.groupby("model", sort=False):
        line = model_line(model, [_day_number(day) for day in rows["date"]], rows["pd"].tolist())
        lines.append(line._replace(width=THICK if model == EMPIRICAL else THIN, marker_size=3))
    x = _date_axis(history["date"].min(), history["date"].max())
    title = f"{formats.tenor(pack.horizon)} PD, month by month"
    return Chart(title, x, probability_axis(history["pd"]), lines)


def _date_axis(first: date, last: date) -> Axis:
    # Office spaces ticks evenly, which months are not. From the 4th they stay in the right month.
    low, high = _day_number(min(first, first.replace(day=4))), _day_number(last)
    for months in (1, 3, 6, 12):
        step = months * _MONTH_DAYS
        if high - low < _MOST_DATE_STEPS * step:
            break
    return Axis("Date", low, high, step, "yyyy-mm", _month_of)


def _day_number(day: date) -> int:
    """Return the number by which Office knows a date."""
    return (day - _OFFICE_EPOCH).days


def _month_of(day_number: float) -> str:
    return f"{_OFFICE_EPOCH + timedelta(day_number):%Y-%m}"


def model_line(model: str, x: Sequence[float], y: Sequence[float]) -> Line:
    """Make a line in the colour, dashes and marker that the model has on every page."""
    style = STYLES[model]
    return Line(formats.model_label(model), x, y, style.colour, style.dash, THIN, style.marker)


def guide_line(name: str, x: Sequence[float], y: Sequence[float]) -> Line:
    """Make a faint line to read the others against."""
    return Line(name, x, y, MUTED, "longdash", width=0.75)


def probability_axis(values: Iterable[float]) -> Axis:
    """Make an axis from zero to the first tick that is not below any of the values."""
    highest = max(_LOWEST_TOP, *(value for value in values if not math.isnan(value)))
    step = tick_step(highest)
    step_in_percent = 100 * step
    decimals = max(math.ceil(-math.log10(step_in_percent) - _ROUNDING_SLACK), 0)
    return Axis(
        title="Default probability",
        low=0,
        high=step * math.ceil(highest / step - _ROUNDING_SLACK),
        step=step,
        number_format=f"{0:.{decimals}%}",
        label=lambda tick: formats.share(tick, decimals),
    )


def tick_step(span: float) -> float:
    """Return the smallest round step, such as 0.2 or 50, that covers a span in a few ticks."""
    power = 10.0 ** math.floor(math.log10(span / _MOST_STEPS))
    for multiple in (1, 2, 5):
        if span <= _MOST_STEPS * multiple * power:
            return multiple * power
    return 10 * power
