"""The aggregate results of our study."""

from functools import cache

import pandas as pd

from . import FOLDER

# The labels of rows in the table `downgrades`.
INVESTMENT_GRADE, BELOW_INVESTMENT_GRADE = "Investment grade", "Below investment grade"
ALL_SETS = "All"

# The labels of rows in the table `other_years`.
LARGE_DEBT = 500  # millions of US dollars
ALL_BORROWERS, LARGE_BORROWERS = "All borrowers", f"Debt over USD {LARGE_DEBT}m"
BEFORE_THE_CRASH, AFTER_THE_CRASH = "December 2019, before the crash", "March 2020, after it"
OTHER_FIRMS = "2022-25, fitted on other firms"


@cache
def study_table(name: str) -> pd.DataFrame:
    return pd.read_csv(FOLDER / f"{name}.csv", dtype={"group": str})


def downgrade_results(grade: str) -> pd.DataFrame:
    """How rating pressure did on the issuers of one grade, indexed by the set."""
    table = study_table("downgrades")
    return table[table["grade"] == grade].set_index("set")


def other_years_results(borrowers: str) -> pd.DataFrame:
    """How the one-year empirical PD did on these borrowers, indexed by the sample."""
    table = study_table("other_years")
    return table[table["borrowers"] == borrowers].set_index("sample")
