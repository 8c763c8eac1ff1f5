"""What the reader knows of headers, units, languages and vendors, in files that need no code."""

import re
import tomllib
from pathlib import Path
from typing import Any


def _load(name: str) -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name(f"{name}.toml").read_text("utf-8"))


def any_of(patterns: list[str]) -> re.Pattern[str]:
    return re.compile("|".join(f"(?:{each})" for each in patterns), re.IGNORECASE)


HEADERS, UNITS, DATES = _load("headers"), _load("units"), _load("dates")
DEBT, DEFAULTS, RATES = _load("debt"), _load("defaults"), _load("rates")
NAMES, VENDORS, EXPOSURES = _load("names"), _load("vendors"), _load("exposures")
ROLE_NAMES, LABELS, RATINGS = _load("roles"), _load("labels"), _load("ratings")
