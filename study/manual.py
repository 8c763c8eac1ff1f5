"""Copies the study's figures into the manual, between each pair of marks."""

import re
from pathlib import Path

import pandas as pd

from analysis.backtest import level, study_findings, validation, verdict
from analysis.backtest.results import our_study
from analysis.evidence import wording
from analysis.evidence.default_rates import HORIZONS, curves_of, empirical_pd
from analysis.wording import formats
from analysis.wording.formats import EMPIRICAL
from data.reference.evidence import SizedLine, shipped
from data.reference.evidence.tables import (
    ALL_BORROWERS,
    ALL_SETS,
    BELOW_INVESTMENT_GRADE,
    INVESTMENT_GRADE,
    LARGE_BORROWERS,
    OTHER_FIRMS,
    downgrade_results,
    other_years_results,
    study_table,
)

ROOT = Path(__file__).parents[1]
PAGES = (ROOT / "README.md", ROOT / "docs" / "evidence.md")
_BLOCK = re.compile(r"<!-- study: (?P<name>\w+) -->\n.*?<!-- end -->", re.DOTALL)


def write_tables() -> None:
    for page in PAGES:
        page.write_text(filled(page.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")


def filled(page: str) -> str:
    """The page with each of its marked blocks written afresh from the shipped figures."""

    def rewrite(block: re.Match[str]) -> str:
        name = block["name"]
        return f"<!-- study: {name} -->\n{_WRITERS[name]()}\n<!-- end -->"

    return _BLOCK.sub(rewrite, page)


def _headline() -> str:
    large = other_years_results(LARGE_BORROWERS).loc[OTHER_FIRMS]
    downgrades = downgrade_results(INVESTMENT_GRADE).loc[ALL_SETS]
    caught = downgrades["caught"] / downgrades["downgrades"]
    least, most = wording.level_errors()
    china = study_table("china").set_index("model").loc[EMPIRICAL]
    lines = (
        "**It is good at ranking US borrowers by default risk.** For large borrowers its "
        "[accuracy ratio](docs/evidence.md#other-years-and-large-borrowers) was "
        f"{large['accuracy_ratio']:.2f}, where 1 is perfect. "
        "The ranking held in the last recession.",
        "**It helps to find who may be downgraded.** Rating pressure "
        f"[flagged {caught:.0%}](docs/evidence.md#rating-pressure) of investment-grade downgrades "
        "in the year before. The share's fall alone flagged more of them, but ranked worse.",
        "**Do not rely on a PD's level.** The empirical PD expected "
        f"[{least:.1f} to {most:.1f} times](docs/evidence.md#other-years-and-large-borrowers) the "
        "defaults that came: too few before a crash, and too many after it.",
        "**Do not count on it outside the US.** In China its "
        f"[accuracy ratio](docs/evidence.md#defaults) was {china['accuracy_ratio']:.2f}, below "
        "that of leverage alone. Europe is tested for downgrades but not for defaults, and banks "
        "and insurers for neither.",
    )
    return "\n".join(f"- {line}" for line in lines)


def _figures() -> str:
    return _table(validation.figures_table())


def _other_years() -> str:
    large = other_years_results(LARGE_BORROWERS)
    rows = [
        {
            "Forecasts of": title,
            "Accuracy ratio": _beside_leverage(found),
            "Expected, observed": _beside_observed(found),
            f"{LARGE_BORROWERS}: ratio": _beside_leverage(large.loc[title]),
            "Their expected, observed": _beside_observed(large.loc[title]),
        }
        for title, found in other_years_results(ALL_BORROWERS).iterrows()
    ]
    return _table(pd.DataFrame(rows))


def _beside_leverage(found: pd.Series) -> str:
    return f"{found['accuracy_ratio']:.2f} vs {found['leverage_accuracy_ratio']:.2f}"


def _beside_observed(found: pd.Series) -> str:
    return f"{formats.number(found['expected_defaults'], 0)}, {found['defaults']}"


def _downgrades() -> str:
    worst_year = downgrade_results(INVESTMENT_GRADE)["flagged_in_worst_year"].max()
    return _paragraphs(
        _table(study_findings.downgrades_table(INVESTMENT_GRADE)),
        _table(study_findings.downgrades_table(BELOW_INVESTMENT_GRADE)),
        study_findings.DOWNGRADES_NOTE,
        f"{study_findings.against_targets()} In a crash it flags nearly everyone: "
        f"{worst_year:.0%} of months in the worst year.",
    )


def _level() -> str:
    return level.record(level.our_level(1.0))


def _horizons() -> str:
    return _table(pd.DataFrame(map(_at_horizon, HORIZONS)))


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
        f"Worth {formats.lowered(large['group'])}: expected, observed": _beside_observed(large),
    }


def _watch() -> str:
    rule, _, _, leverage, later = study_table("watch").itertuples()
    return (
        f"Applied at each month end, the rule flagged {rule.flagged:.0%} of issuers, and "
        f"{rule.default_rate:.1%} of those defaulted within a year. It flagged {rule.caught:.0%} "
        f"of the month ends in the year before a default, against {leverage.caught:.0%} for "
        f"leverage alone flagging as many. Of {rule.defaulters} defaulters, {rule.warned} were on "
        f"the list at their last PD, for a median of {rule.months_of_warning:.0f} months. "
        f"With a PD fitted on earlier outcomes, it flagged {later.flagged:.0%} and caught "
        f"{later.caught:.0%}."
    )


def _models() -> str:
    found = our_study().at(1.0).accuracy
    return verdict.verdict(found[found["model"] != EMPIRICAL])


def _lines() -> str:
    ours = shipped()["total"]
    curve = curves_of(ours.default_rates)[0]
    return (
        f"With total debt, the first year's *a* is {curve.intercept:.2f} and *b* is "
        f"{curve.slope:.2f}. The rating band is {_formula(ours.rating)}, and the log of the CDS is "
        f"{_formula(ours.cds)}."
    )


def _formula(line: SizedLine) -> str:
    constant, by_score, by_size = line.coefficients
    return f"{constant:.2f} + {by_score:.3f} s − {by_size:.3f} ln m"


def _paragraphs(*texts: str) -> str:
    return "\n\n".join(texts)


def _table(table: pd.DataFrame) -> str:
    header, *rows = (f"| {' | '.join(row)} |" for row in (table.columns, *table.to_numpy()))
    rule = "|" + "---|" * len(table.columns)
    return "\n".join((header, rule, *rows))


_WRITERS = {
    "headline": _headline,
    "figures": _figures,
    "other_years": _other_years,
    "downgrades": _downgrades,
    "level": _level,
    "horizons": _horizons,
    "watch": _watch,
    "models": _models,
    "lines": _lines,
}
