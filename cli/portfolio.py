"""`jumpcredit portfolio`: expected loss, VaR and ES as CSV on standard output."""

import sys
from argparse import Namespace

from analysis.wording.csv_export import to_csv
from api.losses import loss_tables

from .loading import load
from .output import require_writable
from .terminal import TERMINAL


def run(options: Namespace) -> None:
    if options.contributions:
        require_writable(options.contributions, options, "--contributions")
    book, scenario = load(options, needs_scores=False)
    tables = loss_tables(
        book, options.pd, options.levels, scenario, TERMINAL, options.contributions
    )
    sys.stdout.write(to_csv(tables.summary))
