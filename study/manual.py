"""Copies the study's figures into the manual, between each pair of marks."""

import re
from pathlib import Path

import pandas as pd

from analysis.backtest import level, validation, verdict, watch_rule
from analysis.backtest.results import our_study
from analysis.evidence import wording
from analysis.evidence.default_rates import HORIZONS, curves_of, empirical_pd
from analysis.evidence.outside import abroad
from analysis.wording import formats
from analysis.wording.formats import EMPIRICAL
from data.reference.evidence import shipped
from data.reference.evidence.tables import study_table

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
    found = our_study().at(1.0).accuracy
    tests = validation.figures_table().set_index("Test")
    rating, cds = tests.loc["Within one band"], tests.loc["Within a factor of 2"]
    later, watch = level.our_level(1.0), study_table("watch")
    return {
        "headline": (
            f"We made {found['forecasts'].max():,} one-year forecasts on "
            f"{found['issuers'].max():,} US listed firms. {verdict.study_verdict(1.0)} "
            f"{level.against_past_rate(later)}\n\n"
            "- **The implied rating and typical CDS add little to size alone.** The rating was "
            f"within one band of the agency's {rating['Result']} of the time, against "
            f"{rating['Size alone']} for size alone. The CDS was within a factor of 2 of the "
            f"market's {cds['Result']} of the time, against {cds['Size alone']}.\n"
            f"- **The evidence is from calm years.** {wording.study_caveat()}\n"
            f"- **It may not hold outside the US.** {abroad()}"
        ),
        "figures": _table(validation.figures_table()),
        "level": f"{_table(level.level_table(later))}\n\n{level.record(later)}",
        "watch": f"{_table(watch_rule.record_table(watch))}\n\n{watch_rule.record_note(watch)}",
        "horizons": _table(pd.DataFrame(map(_at_horizon, HORIZONS))),
        "models": "\n\n".join(
            (
                verdict.scope(found),
                _table(validation.accuracy_table(found).drop(columns="No fit")),
                " ".join(verdict.silences(found)),
                _table(validation.variants_table()),
            )
        ),
        "lines": _lines(),
    }


def _at_horizon(horizon: float) -> dict[str, str]:
    study, later = our_study().at(horizon), level.our_level(horizon)
    ratio = study.accuracy.set_index("model")["accuracy_ratio"][EMPIRICAL]
    large = study.splits[study.splits["model"] == EMPIRICAL].iloc[-1]
    rates, year = shipped()["total"].default_rates, HORIZONS.index(horizon)
    floor, ceiling = empirical_pd(rates, [0, 1]).value[:, year]
    return {
        "Horizon": formats.years(horizon),
        "Floor": wording.rate(floor),
        "Ceiling": wording.rate(ceiling),
        "Error between years": formats.number(rates.year_errors[year]),
        "Accuracy ratio": formats.number(ratio),
        "Expected over observed, on later dates": level.times(later) if len(later) else "untested",
        f"{large['group']}: expected, observed": (
            f"{large['expected_defaults']:.0f}, {large['defaults']}"
        ),
    }


def _lines() -> str:
    ours = shipped()["total"]
    curve = curves_of(ours.default_rates)[0]
    rating, cds = (
        "{:.2f} + {:.3f} s − {:.3f} ln m".format(*each.coefficients)
        for each in (ours.rating, ours.cds)
    )
    later = (level.times(level.our_level(1.0, point)) for point in shipped())
    return (
        f"With total debt, the first year's *a* is {curve.intercept:.2f} and *b* is "
        f"{curve.slope:.2f}. The rating band is {rating}, and the log of the CDS is {cds}. "
        "Depending on the default point, the PD expected "
        f"{formats.listing(dict.fromkeys(later))} times the later defaults."
    )


def _table(table: pd.DataFrame) -> str:
    rows = [table.columns, ["---"] * table.shape[1], *table.to_numpy()]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)
