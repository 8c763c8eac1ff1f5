"""Whether a position's name is a ticker. "FORD" can be Forward Industries, and "Ford" is not."""

from collections.abc import Collection

from .codes import ticker_code
from .directory import Directory
from .names import normalised


class TickerReader:
    """Reads a name as a ticker only where the way that the `names` are written shows it."""

    def __init__(self, directory: Directory, names: Collection[str]) -> None:
        self._directory = directory
        tickers = [name for name in names if _has_one_case(name) and directory.with_ticker(name)]
        self._are_mostly_tickers = len(tickers) > len(names) / 2
        self._has_names_in_capitals = any(map(_is_a_name_in_capitals, names))

    def may_stand_for(self, written: str, key: str) -> bool:
        """Whether a name that spells the ticker of the issuer `key` can be taken to mean it."""
        if not written.isalpha():
            return True  # No company is called "7203.T" or "F US Equity".
        if written == key and not written.isupper():
            return True  # The book itself has it as a name.
        if self._are_mostly_tickers and _has_one_case(written):
            return True
        word = normalised(written).stem
        if self._directory.has_namesake(key, word):
            return False
        if self._agrees_with_the_title(word, key):
            return True
        return written.isupper() and not self._has_names_in_capitals

    def _agrees_with_the_title(self, word: str, key: str) -> bool:
        starts_it = self._directory.title_of(key).words[0] == word
        title = self._directory.issuers[key].title
        return starts_it or ticker_code(title) == ticker_code(word)


def _has_one_case(name: str) -> bool:
    return not name.isalpha() or name.isupper() or name.islower()


def _is_a_name_in_capitals(name: str) -> bool:
    return name.isupper() and " " in name and not name.endswith(" EQUITY")
