"""Which issuer a name in a file stands for."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from functools import lru_cache

from data.limits import MAX_ISSUERS
from data.reading.contents import Details, Equity


@lru_cache(maxsize=2 * MAX_ISSUERS)
def loose(name: str) -> str:
    """A spreadsheet may have dropped the zeros in front of a code."""
    bare = re.sub(r"[\s_]+", "", re.sub(r"[\s_]equity$", "", name.casefold()))
    return bare.lstrip("0") if bare.isdigit() else bare


class Names:
    """Finds a name as it is spelt, or else apart from case, spaces and " Equity"."""

    def __init__(self, names: Iterable[str]) -> None:
        self.alike: dict[str, list[str]] = defaultdict(list)
        for name in names:
            self.alike[loose(name)].append(name)

    def find(self, name: str, rivals: Counter[str]) -> str | None:
        """`rivals` counts the loose forms of all the names that are looking for a match."""
        alike = self.alike.get(loose(name), [])
        if name in alike:
            return name
        return alike[0] if len(alike) == 1 and rivals[loose(name)] <= 1 else None


class Owners:
    """Finds whose details they are: by permanent identifier, name, or a history's other name."""

    def __init__(self, issuers: Iterable[str], histories: Mapping[str, Equity]) -> None:
        self.names, self.histories = Names(issuers), histories
        self.by_identifier: dict[tuple[str, str], set[str]] = defaultdict(set)
        self.by_alias: dict[str, set[str]] = defaultdict(set)
        for name, equity in histories.items():
            for identifier in equity.identity.permanent:
                self.by_identifier[identifier].add(name)
            for alias in equity.identity.aliases:
                self.by_alias[loose(alias)].add(name)

    def find(self, details: Details, rivals: Counter[str]) -> str | None:
        for identifier in details.identity.permanent:
            if len(owners := self.by_identifier.get(identifier, set())) == 1:
                return min(owners)
        aliases = [alias for alias in details.identity.aliases if rivals[loose(alias)] == 1]
        found = [(text, self.names.find(text, rivals)) for text in (details.name, *aliases)]
        for text in (details.name, *aliases):
            if len(owners := self.by_alias.get(loose(text), set())) == rivals[loose(text)] == 1:
                found.append((text, min(owners)))
        return next((n for text, n in found if n and not self.differ(details, text, n)), None)

    def differ(self, details: Details, text: str, name: str) -> bool:
        """Whether the identifiers show a match to be chance, as of a GVKEY with an equal PERMNO."""
        if name not in self.histories:
            return False
        ours, theirs = map(
            dict, (details.identity.permanent, self.histories[name].identity.permanent)
        )
        if shared := ours.keys() & theirs.keys():
            return any(ours[scheme] != theirs[scheme] for scheme in shared)
        return loose(text) in ours.values() and loose(text) in theirs.values()
