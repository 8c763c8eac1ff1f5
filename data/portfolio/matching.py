"""Whose debt each position is. Only an identifier or the same name is a match unasked."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher

from data.issuers.issuer import Issuer

from .codes import TICKER, ticker_code
from .directory import Directory
from .firms import SameName, by_firm, by_name, position_codes
from .holdings import Position
from .names import GROUP_WORDS, Name, normalised
from .tickers import TickerReader

CONFIRMED, BY_IDENTIFIER, BY_NAME = "confirmed", "identifier", "name"
# A suggestion's score is about the share of letters that two names have in common.
_LEAST_SCORE, _SAME_START_BONUS, _SHARED_CODE_SCORE = 0.8, 0.8, 2.0


@dataclass(frozen=True)
class Party:
    """One firm's positions, under the first name that the holdings give it.

    `issuer` is the book's issuer that the firm is or, if it `is_subsidiary`, belongs to. `how`
    says how that was found. It is blank if none was, and the user has not said that there is none.
    """

    name: str
    positions: tuple[Position, ...]
    issuer: Issuer | None = None
    how: str = ""
    is_subsidiary: bool = False

    @property
    def issuer_name(self) -> str:
        return self.issuer.name if self.issuer else ""


class Matcher:
    """Finds the issuers of positions.

    `confirmed` has the issuer that the user gave for a name, or "" if they said that it has none.
    """

    def __init__(self, issuers: Sequence[Issuer], confirmed: Mapping[str, str]) -> None:
        self._directory = Directory(issuers)
        known = {"", *self._directory.issuers}
        self._confirmed = {name: key for name, key in confirmed.items() if key in known}
        # To confirm the ticker FORD as itself says nothing of the name "Ford".
        self._confirmed_spellings = {
            normalised(name): key for name, key in self._confirmed.items() if name != key
        }

    def parties(self, positions: Iterable[Position]) -> list[Party]:
        groups = by_name(positions, self._directory.issuers)
        names = {position.name for group in groups for position in group}
        unsettled = [name for name in names if self._confirmed.get(name) != name]
        tickers = TickerReader(self._directory, unsettled)
        parties = []
        for firm in by_firm(groups):
            parties += _joined([self._matched(group, tickers) for group in firm])
        return _with_sole_names_as_issuers(parties)

    def suggestion(self, party: Party) -> Issuer | None:
        """Returns the likeliest issuer or parent, for the user to confirm. It is often wrong."""
        return next(iter(self.suggestions(party)), None)

    def suggestions(self, party: Party) -> list[Issuer]:
        """Returns the likeliest issuer or parent, and then any whose ticker the name spells."""
        directory, name = self._directory, normalised(party.name)
        scores = []
        for key in directory.with_any(position_codes(party.positions)):
            scores.append((_SHARED_CODE_SCORE, key))
        for key in directory.starting_with(name.words[0]):
            scores.append((_likeness(name, directory.title_of(key)), key))
        score, best = max(scores, default=(0, ""))
        keys = [best] if score >= _LEAST_SCORE else []
        keys += sorted(directory.with_ticker(party.name) - set(keys))
        return [directory.issuers[key] for key in keys]

    def _matched(self, group: SameName, tickers: TickerReader) -> Party:
        key, how = self._users_word(group) or self._evident(group, tickers)
        issuer = self._directory.issuers.get(key)
        is_subsidiary = issuer is not None and not self._is_itself(group, issuer)
        return Party(group[0].name, tuple(group), issuer, how, is_subsidiary)

    def _users_word(self, group: SameName) -> tuple[str, str] | None:
        for position in group:
            key = self._confirmed.get(position.name)
            if key is None:
                key = self._confirmed_spellings.get(normalised(position.name))
            if key is not None:
                return key, CONFIRMED
        return None

    def _evident(self, group: SameName, tickers: TickerReader) -> tuple[str, str]:
        """Returns the issuer's name by the surest evidence that points to only one, and how."""
        directory, written = self._directory, group[0].name
        name, codes = normalised(written), position_codes(group)
        # The issuers whose ticker the name spells. Unless the rows give it as a ticker too, that
        # may be chance.
        spelt = directory.with_ticker(written)
        if ticker_code(written) not in codes:
            spelt = {key for key in spelt if tickers.may_stand_for(written, key)}
        with_given_ticker = directory.with_any(code for code in codes if code.scheme == TICKER)
        evidence = (
            (spelt & {written}, BY_NAME),
            (self._with_firms_code(group), BY_IDENTIFIER),
            # A ticker is used again on other exchanges, so the names must not contradict it.
            ({key for key in with_given_ticker if self._may_be_called(key, name)}, BY_IDENTIFIER),
            (directory.called(name), BY_NAME),
            (spelt, BY_IDENTIFIER),
        )
        for keys, how in evidence:
            if len(keys) == 1:
                return min(keys), how
        return "", ""

    def _with_firms_code(self, group: SameName) -> set[str]:
        codes = position_codes(group)
        return self._directory.with_any(code for code in codes if code.scheme != TICKER)

    def _may_be_called(self, key: str, name: Name) -> bool:
        company = self._directory.issuers[key].company
        return not company or normalised(company).stem == name.stem

    def _is_itself(self, group: SameName, issuer: Issuer) -> bool:
        """Whether positions that belong to an issuer are its own, and not a subsidiary's."""
        written = group[0].name
        name, title = normalised(written), normalised(issuer.title)
        is_shortened_title = not name.form and title.words[: len(name.words)] == name.words
        return (
            title.may_be(name)
            or is_shortened_title
            or issuer.name in self._directory.with_ticker(written)
            or issuer.name in self._with_firms_code(group)
            or any(normalised(other).may_be(name) for other in issuer.other_names)
        )


def _joined(names: list[Party]) -> list[Party]:
    """Makes one party of one firm's names, unless they are matched to different issuers."""
    if len(names) == 1:
        return names
    # The user's word decides if there is any, and otherwise the names that found an issuer do.
    confirmed = [each for each in names if each.how == CONFIRMED]
    matched = [each for each in names if each.issuer]
    deciding = confirmed or matched or names
    if len({each.issuer_name for each in deciding}) > 1:
        return names
    match = deciding[0]
    positions = tuple(position for each in names for position in each.positions)
    is_subsidiary = all(each.is_subsidiary for each in names if each.issuer is match.issuer)
    return [Party(names[0].name, positions, match.issuer, match.how, is_subsidiary)]


def _with_sole_names_as_issuers(parties: list[Party]) -> list[Party]:
    """A group's bonds share a ticker. If only one name has it, that is taken to be the issuer."""
    counts = Counter(party.issuer_name for party in parties)
    found = []
    for party in parties:
        is_sole = party.how == BY_IDENTIFIER and counts[party.issuer_name] == 1
        found.append(replace(party, is_subsidiary=False) if is_sole else party)
    return found


def _likeness(one: Name, other: Name) -> float:
    ours = "".join(word for word in one.words if word not in GROUP_WORDS)
    theirs = "".join(word for word in other.words if word not in GROUP_WORDS)
    score = SequenceMatcher(None, ours, theirs).ratio()
    if ours.startswith(theirs) or theirs.startswith(ours):
        score += _SAME_START_BONUS
    return score
