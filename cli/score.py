"""`jumpcredit score`: PDs as CSV on standard output."""

import sys
from argparse import Namespace

from analysis.wording.csv_export import to_csv
from api.scores import pd_table

from .loading import load
from .terminal import TERMINAL


def run(options: Namespace) -> None:
    book, scenario = load(options)
    scores = pd_table(
        book,
        options.horizons,
        scenario,
        TERMINAL,
        band=options.band,
        empirical=options.empirical,
        jobs=options.jobs,
    )
    sys.stdout.write(to_csv(scores))
