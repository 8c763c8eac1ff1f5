"""The book's issuers, looked up by identifier or by name. Each look-up returns issuers' names."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from data.issuers.issuer import Issuer

from .codes import ISIN, TICKER, Code, codes_of, ticker_code
from .names import Name, normalised

_SHORT_TICKER = re.compile("[A-Z]{1,3}")
_TICKER = re.compile("[A-Z]{1,5}")


class Directory:
    def __init__(self, issuers: Sequence[Issuer]) -> None:
        self.issuers = {issuer.name: issuer for issuer in issuers}
        self._by_code: dict[Code, set[str]] = defaultdict(set)
        self._by_first_word: dict[str, set[str]] = defaultdict(set)
        self._by_stem: dict[str, set[str]] = defaultdict(set)
        for issuer in issuers:
            # An issuer's name in the book is often its ticker or its ISIN.
            own = [(TICKER, issuer.ticker), (TICKER, issuer.name), (ISIN, issuer.name)]
            for code in codes_of([*own, *issuer.identifiers]):
                self._by_code[code].add(issuer.name)
            name = normalised(issuer.title)
            self._by_first_word[name.words[0]].add(issuer.name)
            self._by_stem[name.stem].add(issuer.name)

    def title_of(self, key: str) -> Name:
        return normalised(self.issuers[key].title)

    def with_any(self, codes: Iterable[Code]) -> set[str]:
        return {key for code in codes for key in self._by_code.get(code, ())}

    def with_ticker(self, written: str) -> set[str]:
        return self.with_any([ticker_code(written)])

    def starting_with(self, word: str) -> set[str]:
        return self._by_first_word.get(word, set())

    def called(self, name: Name) -> set[str]:
        """Returns the issuers with this name, in any spelling."""
        alike = self._by_stem.get(name.stem, ())
        return {key for key in alike if self.title_of(key).may_be(name) and self._has_a_name(key)}

    def has_namesake(self, key: str, word: str) -> bool:
        """Whether some other issuer's name starts with this word, as "Ford Motor" for "Ford"."""
        return bool(self.starting_with(word) - {key})

    def _has_a_name(self, key: str) -> bool:
        """Whether an issuer's title can be matched as a company's name.

        A bare ticker is no name if it is short ("MS AG" is not MS) or starts another's.
        """
        title = self.issuers[key].title
        if _SHORT_TICKER.fullmatch(title):
            return False
        return not (_TICKER.fullmatch(title) and self.has_namesake(key, title.casefold()))
