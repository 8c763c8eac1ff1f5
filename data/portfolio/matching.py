"""Whose debt each position is. Only an identifier or the same name is a match unasked."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher

from data.issuers.issuer import Issuer

from .holdings import Position
from .names import GROUP_WORDS, Name, normalised

CONFIRMED, BY_IDENTIFIER, BY_NAME = "confirmed", "identifier", "name"
_ALIKE = 0.8
_TICKER = re.compile("[A-Z]{1,3}")
_Code = tuple[str, str]


@dataclass(frozen=True)
class Party:
    """The positions under one name. `issuer` is the book's, and `how` says how it was found."""

    name: str
    positions: tuple[Position, ...]
    issuer: Issuer | None = None
    how: str = ""
    is_subsidiary: bool = False


class Matcher:
    """`confirmed` has the issuer that the user gave for a name, or "" if they said it has none."""

    def __init__(self, issuers: Sequence[Issuer], confirmed: Mapping[str, str]) -> None:
        self._issuers = {issuer.name: issuer for issuer in issuers}
        self._confirmed = {normalised(name): issuer for name, issuer in confirmed.items()}
        self._by_code: dict[_Code, set[str]] = defaultdict(set)
        self._by_word: dict[str, list[tuple[Name, str]]] = defaultdict(list)
        self._by_stem: dict[str, list[tuple[Name, str]]] = defaultdict(list)
        for issuer in issuers:
            own = [("ticker", issuer.ticker), ("ticker", issuer.name), ("isin", issuer.name)]
            for code in _codes([*own, *issuer.identifiers]):
                self._by_code[code].add(issuer.name)
            name = normalised(issuer.title)
            self._by_word[name.words[0]].append((name, issuer.name))
            if not _TICKER.fullmatch(issuer.title):  # "MS AG" is not the ticker MS
                self._by_stem[name.stem].append((name, issuer.name))

    def parties(self, positions: Iterable[Position]) -> list[Party]:
        groups: dict[object, list[Position]] = defaultdict(list)
        for position in positions:
            is_key = position.name in self._issuers
            groups[position.name if is_key else normalised(position.name)].append(position)
        forms = defaultdict(list)
        for name in groups:
            if isinstance(name, Name) and name.form:
                forms[name.stem].append(name)
        for name in list(groups):  # "Acme" is "Acme Inc", unless there is an "Acme plc" too
            if isinstance(name, Name) and not name.form and len(forms[name.stem]) == 1:
                groups[forms[name.stem][0]] += groups.pop(name)
        return [self._matched(Party(group[0].name, tuple(group))) for group in groups.values()]

    def _matched(self, party: Party) -> Party:
        names = [normalised(position.name) for position in party.positions]
        said = [self._confirmed[name] for name in names if name in self._confirmed]
        if said and (not said[0] or said[0] in self._issuers):
            issuer = self._issuers.get(said[0])
            is_subsidiary = issuer is not None and self._unasked(party).issuer is not issuer
            return Party(party.name, party.positions, issuer, CONFIRMED, is_subsidiary)
        return self._unasked(party)

    def _unasked(self, party: Party) -> Party:
        name = normalised(party.name)
        codes = _codes(code for position in party.positions for code in position.identifiers)
        firm = {key for code in codes if code[0] != "ticker" for key in self._by_code.get(code, ())}
        tickers = [code for code in codes if code[0] == "ticker"]
        # A ticker is used again on other exchanges, so the names must not contradict it.
        listed = {key for code in tickers for key in self._by_code.get(code, ())}
        found = (
            ({party.name} & self._issuers.keys(), BY_NAME),
            (firm, BY_IDENTIFIER),
            ({key for key in listed if self._may_be_called(key, name)}, BY_IDENTIFIER),
            ({key for own, key in self._by_stem.get(name.stem, ()) if own.may_be(name)}, BY_NAME),
            (self._by_code.get(("ticker", _ticker(party.name)), set()), BY_IDENTIFIER),
        )
        for keys, how in found:
            if len(keys) == 1:
                return Party(party.name, party.positions, self._issuers[min(keys)], how)
        return party

    def _may_be_called(self, key: str, name: Name) -> bool:
        company = self._issuers[key].company
        return not company or normalised(company).stem == name.stem

    def suggestion(self, party: Party) -> Issuer | None:
        """The likeliest issuer or parent, for the user to confirm. It is often wrong."""
        name = normalised(party.name)
        codes = _codes(code for position in party.positions for code in position.identifiers)
        scores = [(2.0, key) for code in codes for key in self._by_code.get(code, ())]
        ours = "".join(word for word in name.words if word not in GROUP_WORDS)
        for other, key in self._by_word.get(name.words[0], ()):
            theirs = "".join(word for word in other.words if word not in GROUP_WORDS)
            starts_it = ours.startswith(theirs) or theirs.startswith(ours)
            scores.append((SequenceMatcher(None, ours, theirs).ratio() + _ALIKE * starts_it, key))
        score, key = max(scores, default=(0, ""))
        return self._issuers[key] if score >= _ALIKE else None


def _ticker(written: str) -> str:
    return re.sub(r"[\s_]+", "", re.sub(r"(?i)([\s_]US)?[\s_]equity$", "", written)).upper()


def _codes(identifiers: Iterable[_Code]) -> set[_Code]:
    """The first six characters of a CUSIP name the issuer, and are part of an American ISIN."""
    codes = set()
    for scheme, written in identifiers:
        code = _ticker(written) if scheme == "ticker" else written.upper()
        if scheme == "isin" and re.fullmatch(r"(US|CA)\w{9}\d", code):
            scheme, code = "cusip", code[2:11]
        if scheme == "cusip":
            code = code[:6] if len(code) >= 8 else ""
        if code.strip("0"):
            codes.add((scheme, code.lstrip("0")))
    return codes
