"""Which positions are one firm's: those with one name, or with one identifier of a firm."""

from collections import defaultdict
from collections.abc import Container, Iterable, Sequence

from .codes import LEI, Code, codes_of
from .holdings import Position
from .names import Name, normalised

SameName = list[Position]


def by_name(positions: Iterable[Position], issuer_names: Container[str]) -> list[SameName]:
    """Groups the spellings of each name. The exact name of an issuer has no other spelling."""
    groups: dict[str | Name, SameName] = defaultdict(list)
    for position in positions:
        is_issuers = position.name in issuer_names
        groups[position.name if is_issuers else normalised(position.name)].append(position)

    names = [name for name in groups if isinstance(name, Name)]
    with_legal_form = defaultdict(list)
    for name in names:
        if name.form:
            with_legal_form[name.stem].append(name)
    # "Acme" is "Acme Inc", unless there is an "Acme plc" too.
    for name in names:
        if not name.form and len(with_legal_form[name.stem]) == 1:
            groups[with_legal_form[name.stem][0]] += groups.pop(name)
    return list(groups.values())


def by_firm(groups: Sequence[SameName]) -> list[list[SameName]]:
    """Gathers the names that share an identifier of a firm. Two LEIs stay two firms."""
    holders: dict[Code, list[int]] = defaultdict(list)
    firms = _Firms(len(groups))
    for place, group in enumerate(groups):
        for code in firm_codes(group):
            holders[code].append(place)
            if code.scheme == LEI:
                firms.with_lei.add(place)

    # LEIs are joined first, so that a weaker code can tell when it would join two of them.
    for code in sorted(holders, key=lambda code: (code.scheme != LEI, code)):
        first, *others = holders[code]
        for other in others:
            both_have_leis = firms.has_lei(first) and firms.has_lei(other)
            if code.scheme == LEI or not both_have_leis:
                firms.join(first, other)

    gathered = defaultdict(list)
    for place, group in enumerate(groups):
        gathered[firms.head(place)].append(group)
    return list(gathered.values())


def position_codes(positions: Iterable[Position]) -> set[Code]:
    return codes_of(pair for position in positions for pair in position.identifiers)


def firm_codes(positions: Iterable[Position]) -> set[Code]:
    return {code for code in position_codes(positions) if code.names_one_firm}


class _Firms:
    """Disjoint sets of names, each name given by its place in a list (a union-find)."""

    def __init__(self, count: int) -> None:
        self._joined_to = list(range(count))
        self.with_lei: set[int] = set()

    def head(self, place: int) -> int:
        """Returns the one place that stands for all of this name's firm."""
        while self._joined_to[place] != place:
            self._joined_to[place] = self._joined_to[self._joined_to[place]]
            place = self._joined_to[place]
        return place

    def has_lei(self, place: int) -> bool:
        return self.head(place) in self.with_lei

    def join(self, one: int, other: int) -> None:
        if self.has_lei(other):
            self.with_lei.add(self.head(one))
        self._joined_to[self.head(other)] = self.head(one)
