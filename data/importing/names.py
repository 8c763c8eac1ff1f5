"""Which issuer a name in a file stands for."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from functools import lru_cache

from data.issuers.issuer import Issuer
from data.limits import MAX_ISSUERS
from data.reading.contents import Details, Equity, Identity


@lru_cache(maxsize=2 * MAX_ISSUERS)
def loose(name: str) -> str:
    """Returns a name in the form used for matching, which ignores case, spaces and " Equity".

    A code loses its leading zeros, since a spreadsheet may have dropped them.
    """
    if " " in name:  # "Acme, Inc." is "Acme Inc"
        name = re.sub(r"[.,]", "", name)
    bare = re.sub(r"[\s_]+", "", re.sub(r"[\s_]equity$", "", name.casefold()))
    return bare.lstrip("0") if bare.isdigit() else bare


class Names:
    """Finds a name as it is spelt, or else apart from case, spaces and " Equity"."""

    def __init__(self, names: Iterable[str]) -> None:
        self.alike: dict[str, list[str]] = defaultdict(list)
        for name in names:
            self.alike[loose(name)].append(name)

    def find(self, name: str, rivals: Counter[str]) -> str | None:
        """Returns the name that matches exactly, or the only loose match, or None.

        `rivals` counts the loose forms of all the names that are looking for a match.
        """
        alike = self.alike.get(loose(name), [])
        if name in alike:
            return name
        return alike[0] if len(alike) == 1 and rivals[loose(name)] <= 1 else None


class Owners:
    """Finds whose details they are: by permanent identifier, name, or a history's other name."""

    def __init__(self, issuers: Iterable[Issuer], histories: Mapping[str, Equity]) -> None:
        self.identifiers = {issuer.name: issuer.identifiers for issuer in issuers}
        self.by_identifier: dict[tuple[str, str], set[str]] = defaultdict(set)
        self.by_alias: dict[str, set[str]] = defaultdict(set)
        for name, equity in histories.items():
            self.identifiers[name] = (*self.identifiers.get(name, ()), *equity.identity.permanent)
            for alias in equity.identity.aliases:
                self.by_alias[loose(alias)].add(name)
        for name, identifiers in self.identifiers.items():
            for identifier in identifiers:
                self.by_identifier[identifier].add(name)
        self.names = Names(self.identifiers)

    def also_by(self, aliases: Mapping[str, str]) -> None:
        """Lets each issuer, given by its name, also be found by an alias such as its company."""
        for name, alias in aliases.items():
            if alias:
                self.by_alias[loose(alias)].add(name)

    def identified(self, identity: Identity) -> str | None:
        """Returns the one issuer that has one of these permanent identifiers, or None."""
        owners = (self.by_identifier.get(each, set()) for each in identity.permanent)
        return next((min(names) for names in owners if len(names) == 1), None)

    def find(self, details: Details, rivals: Counter[str]) -> str | None:
        if name := self.identified(details.identity):
            return name
        aliases = [alias for alias in details.identity.aliases if rivals[loose(alias)] == 1]
        found = [(text, self.names.find(text, rivals)) for text in (details.name, *aliases)]
        for text in (details.name, *aliases):
            owners = self.by_alias.get(loose(text), set())
            if len(owners) == 1 and rivals[loose(text)] == 1:
                found.append((text, min(owners)))
        for text, name in found:
            if name and not self.differ(details.identity, text, name):
                return name
        return None

    def differ(self, identity: Identity, text: str, name: str) -> bool:
        """Whether the identifiers show that `text` matched the issuer `name` only by chance.

        That is so if they disagree within a scheme, or if `text` is an identifier in two different
        schemes, as when a GVKEY equals another company's PERMNO.
        """
        ours = set(identity.permanent)
        theirs = set(self.identifiers[name])
        if shared_schemes := dict(ours).keys() & dict(theirs).keys():
            agreeing_schemes = dict(ours & theirs).keys()
            return shared_schemes != agreeing_schemes
        return loose(text) in dict(ours).values() and loose(text) in dict(theirs).values()
