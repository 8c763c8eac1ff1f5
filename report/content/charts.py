"""An issuer's two charts."""

import math
from collections.abc import Iterable
from datetime import date, timedelta

import pandas as pd

from analysis.scoring.sampling_band import LEVEL
from analysis.wording import formats
from analysis.wording.styles import STYLES
from report.pack import Pack, Results
from report.theme import INK, MUTED

from .blocks import Axis, Chart, Interval, Line

BAND_NAME = f"{LEVEL:.0%} band"
_OFFICE_EPOCH = date(1899, 12, 30)
_MONTH_DAYS = 365.25 / 12
_MOST_STEPS = 6
_EMPIRICAL_WIDTH = 2
_LOWEST_TOP = 5e-5  # so that no tick is below 0.001%, where the figures say nothing


def charts(pack: Pack, results: Results) -> list[Chart]:
    """A chart with no line to show is left out."""
    drawn = []
    if results.curves["pd"].notna().any():
        drawn.append(_term_structure(pack, results))
    if results.history.dropna(subset="pd")["date"].nunique() > 1:
        drawn.append(_history(pack, results))
    return drawn


def _term_structure(pack: Pack, results: Results) -> Chart:
    curves, title, band = results.curves, "Term structure", None
    lines = _model_lines(curves, "horizon", marker_size=4)
    leading = curves[curves["model"] == pack.lead_model]
    if leading["pd_high"].notna().any():
        title += f", with {formats.model_label(pack.lead_model)}'s band"
        years, low, high = (leading[key].tolist() for key in ("horizon", "pd_low", "pd_high"))
        band = Interval(BAND_NAME, years, low, high, STYLES[pack.lead_model].colour)
    if results.stressed is not None:
        rows = results.stressed.loc[leading.index]
        if rows["pd"].notna().any():
            lines.append(Line("Stressed", rows["horizon"].tolist(), rows["pd"].tolist(), INK))
    if observed := {h: each.value for h, each in results.figures.pds.items() if each.value >= 0}:
        style, name = STYLES[formats.EMPIRICAL]._asdict(), formats.model_label(formats.EMPIRICAL)
        lines.append(Line(name, [*observed], [*observed.values()], **style, width=_EMPIRICAL_WIDTH))

    y = probability_axis([*leading["pd_high"], *(value for line in lines for value in line.y)])
    maturity, longest = results.snapshot.issuer.maturity, curves["horizon"].max()
    lines.append(Line("Maturity", [maturity] * 2, [0, y.high], MUTED, "longdash", width=0.75))
    x = Axis("Horizon (years)", 0, longest, step_for(longest), "General", "{:g}".format)
    return Chart(title, x, y, lines, band)


def _history(pack: Pack, results: Results) -> Chart:
    empirical = results.empirical_history
    drawn = (empirical["horizon"] == pack.horizon).all() and empirical["pd"].notna().any()
    history = pd.concat([results.history, empirical]) if drawn else results.history
    history = history.assign(day=history["date"].map(_day_number))
    # Office spaces ticks evenly, which months are not. From the 4th they stay in the right month.
    first = min(_day_number(history["date"].min().replace(day=4)), history["day"].min())
    last = history["day"].max()
    months = next((n for n in (1, 3, 6) if last - first < 4 * n * _MONTH_DAYS), 12)
    x = Axis("Date", first, last, months * _MONTH_DAYS, "yyyy-mm", _month)
    lines = _model_lines(history, "day", marker_size=3)
    title = f"{formats.tenor(pack.horizon)} PD, month by month"
    return Chart(title, x, probability_axis(history["pd"]), lines)


def _day_number(day: date) -> int:
    return (day - _OFFICE_EPOCH).days


def _month(day_number: float) -> str:
    return (_OFFICE_EPOCH + timedelta(day_number)).isoformat()[:7]


def _model_lines(scores: pd.DataFrame, x: str, marker_size: int) -> list[Line]:
    return [
        Line(
            formats.model_label(model),
            rows[x].tolist(),
            rows["pd"].tolist(),
            **STYLES[model]._asdict(),
            width=_EMPIRICAL_WIDTH if model == formats.EMPIRICAL else 1.25,
            marker_size=marker_size,
        )
        for model, rows in scores.groupby("model", sort=False)
    ]


def probability_axis(values: Iterable[float]) -> Axis:
    top = max(_LOWEST_TOP, *(value for value in values if not math.isnan(value)))
    step = step_for(top)
    decimals = max(math.ceil(-math.log10(100 * step) - 1e-9), 0)
    return Axis(
        "Default probability",
        0,
        step * math.ceil(top / step - 1e-9),
        step,
        f"{0:.{decimals}%}",
        lambda tick: formats.share(tick, decimals),
    )


def step_for(span: float) -> float:
    power = 10.0 ** math.floor(math.log10(span / _MOST_STEPS))
    return next(step * power for step in (1, 2, 5, 10) if span <= _MOST_STEPS * step * power)
