"""`python run.py benchmark [PART...]` prints each measurement as a row of a Markdown table."""

import argparse
import os
import platform
import sys

from . import books, commands, coverage, engine, portfolio, views, whole_market
from .browser import everyday, market, scale

PARTS = {
    "engine": engine.against_the_peer,
    "release": engine.against_the_release,
    "views": views.measure,
    "score": commands.measure_score,
    "backtest": commands.measure_backtest,
    "whole-market": whole_market.measure,
    "portfolio": portfolio.measure,
    "start": everyday.start,
    "redraw": everyday.redraw,
    "pages": everyday.pages,
    "memory": everyday.memory,
    "scale": scale.measure,
    "market": market.measure,
    "coverage": coverage.measure,
}
_GROUPS = {"browser": ["start", "redraw", "pages", "memory"]}


def main() -> int:
    parser = argparse.ArgumentParser("python run.py benchmark")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)} (all)")
    named = parser.parse_args().parts or PARTS
    parts = [part for name in named for part in _GROUPS.get(name, [name])]
    if unknown := set(parts) - set(PARTS):
        parser.error(f"there is no part called {min(unknown)}")

    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    if not books.WORKBOOK.exists():
        print(f"{books.WORKBOOK} is missing, so 21 simulated issuers stand in for the authors'.")
    print("\n| Work | Measured | Target | |\n|---|---|---|---|")
    missed = False
    for part in parts:
        for work, measured, target, met in PARTS[part]():
            verdict = ""
            if target:
                verdict = "met" if met else "MISSED"
            print(f"| {work} | {measured} | {target} | {verdict} |", flush=True)
            missed |= not met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
