"""`--rates`, which may name its file's currency."""

import re
from pathlib import Path

from api.inputs import RatesFile
from data.rates.matching import currency_code


class RatesFlag(RatesFile):
    @classmethod
    def parse(cls, written: str) -> "RatesFlag":
        named = re.fullmatch(r"([A-Za-z]{3})=(.+)", written)
        if named and not Path(written).exists():
            return cls(currency_code(named[1]), Path(named[2]).expanduser())
        return cls("", Path(written))
