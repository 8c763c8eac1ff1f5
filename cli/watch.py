"""`jumpcredit watch`: every issuer's level as CSV on standard output."""

import sys
from argparse import Namespace

from analysis.wording.csv_export import to_csv
from api.watch import watch_table

from .loading import load_in_full
from .terminal import TERMINAL


def run(options: Namespace) -> None:
    loaded, scenario = load_in_full(options)
    sys.stdout.write(to_csv(watch_table(loaded, options.since, scenario, TERMINAL)))
