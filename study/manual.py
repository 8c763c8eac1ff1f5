"""Copies the study's figures into the manual, between each pair of marks."""

import re
from pathlib import Path

import pandas as pd

from analysis.backtest import validation, verdict
from analysis.backtest.results import our_study
from analysis.evidence import wording
from analysis.wording.formats import EMPIRICAL
from data.issuers.issuer import DEFAULT_POINTS
from data.reference.evidence import shipped

ROOT = Path(__file__).parents[1]
PAGES = (ROOT / "README.md", ROOT / "docs" / "evidence.md")


def write_tables() -> None:
    for page in PAGES:
        page.write_text(filled(page.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")


def filled(page: str) -> str:
    parts = _parts()
    marks = r"(<!-- study: (\w+) -->\n).*?(<!-- end -->)"
    return re.sub(marks, lambda found: f"{found[1]}{parts[found[2]]}\n{found[3]}", page, flags=re.S)


def _parts() -> dict[str, str]:
    study = our_study().accuracy
    found = study[study["horizon"] == 1]
    by_model = found.set_index("model")
    times = by_model["expected_defaults"] / by_model["defaults"]
    models = times.drop(EMPIRICAL)
    ratios = by_model["accuracy_ratio"].drop(EMPIRICAL)
    tests = validation.figures_table().set_index("Test")["Result"]
    mapped = study[study["model"] == EMPIRICAL]
    buckets = our_study().at(1.0).buckets
    safest = buckets[buckets["model"] == EMPIRICAL].iloc[0]
    lines = pd.DataFrame(
        {
            "Default point": DEFAULT_POINTS[point],
            "Log odds of default in year 1": "{:.2f} + {:.2f} s".format(
                *each.default_rates.years[0]
            ).replace("-", "−"),
            "Rating band": "{:.2f} + {:.3f} s − {:.3f} ln m".format(*each.rating.coefficients),
            "ln CDS": "{:.2f} + {:.3f} s − {:.3f} ln m".format(*each.cds.coefficients),
        }
        for point, each in shipped().items()
    )
    return {
        "headline": (
            f"In {by_model['forecasts'].max():,} one-year forecasts "
            f"on {by_model['issuers'].max():,} "
            f"US listed firms, the four models ranked defaults well, with accuracy ratios of "
            f"{ratios.min():.2f} to {ratios.max():.2f}. But they expected {models.min():.1f} to "
            f"{models.max():.1f} times the defaults that happened. On firms that it was not fitted "
            f"on, the empirical PD expected {times[EMPIRICAL]:.2f} times. The implied rating was "
            f"within one band of the agency's {tests['Within one band']} of the time, and the "
            f"typical CDS within a factor of 2 of the market's {tests['Within a factor of 2']} of "
            f"the time. {wording.study_caveat()}"
        ),
        "models": "\n\n".join(
            (
                f"{verdict.scope(found)} {verdict.verdict(found)}",
                _table(validation.accuracy_table(found)),
                " ".join(verdict.silences(found)),
                _table(validation.variants_table()),
            )
        ),
        "figures": "\n\n".join(
            (
                _table(validation.figures_table()),
                " ".join(
                    f"At {row.horizon:g} years the empirical PD "
                    f"expected {row.expected_defaults:,.0f} "
                    f"defaults where there were {row.defaults:,}, with an accuracy ratio of "
                    f"{row.accuracy_ratio:.2f}."
                    for row in mapped[mapped["horizon"] > 1].itertuples()
                ),
                f"Read a very small empirical PD only as under {100 * safest['pd_to']:g}%. In that "
                f"range it averaged {safest['predicted']:.2%}, and {safest['observed']:.2%} of the "
                "forecasts ended in a default.",
                wording.study_caveat(),
            )
        ),
        "lines": _table(lines),
    }


def _table(table: pd.DataFrame) -> str:
    rows = [table.columns, ["---"] * table.shape[1], *table.to_numpy()]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)
