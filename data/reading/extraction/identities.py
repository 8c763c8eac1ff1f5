"""Which rows of a long table are one issuer's, although its ticker or name changes."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from data.limits import check_issuer_count
from data.reading.cells.amounts import is_missing
from data.reading.cells.glossary import BY_HAND, key_of
from data.reading.formats.grid import Days, Rows
from data.reading.knowledge import NAMES
from data.reading.roles.column import Block

from .parsing import Cells, split_by

NAME_ROLES = ("issuer", "company", "alias")
PERMANENT: dict[str, str] = NAMES["permanent"]
LONGEST_PAUSE = np.timedelta64(100, "D")
MOST_NAMES = 5


@dataclass
class Run:
    """Rows under one name and identifier, as positions in the table's rows."""

    name: str
    identifier: str
    members: Rows


def rows_by_issuer(block: Block, cells: Cells, days: Days | None) -> list[tuple[str, Rows]]:
    """Each issuer's latest name and the positions of its rows, in the order of the file."""
    issuer = block["issuer"]
    names, codes = cells.texts(issuer.index)
    others = {key_of(c.label): c.index for c in block.all(*NAME_ROLES) if c is not issuer}
    link = next((each for each in (*PERMANENT, *NAMES["lasting"]) if each in others), None)
    is_settled = key_of(issuer.label) in PERMANENT or issuer.term.rank == BY_HAND
    if link and days is not None and not is_settled:
        identifiers, links = cells.texts(others[link])
        identifiers = ["" if is_missing(each) else each for each in identifiers]
        # A code may turn out to be a sector's, or a row's.
        if link in PERMANENT or len(names) / MOST_NAMES <= len(identifiers) <= 3 * len(names):
            check_issuer_count(len(identifiers if link in PERMANENT else names) - 1)
            runs = [
                Run(names[codes[members[0]]], identifiers[links[members[0]]], members)
                for members in split_by(codes.astype(np.int64) * len(identifiers) + links)
            ]
            return named(joined(runs, days, link in PERMANENT), days, link in PERMANENT)
    if days is not None or "default_date" not in block:
        check_issuer_count(len(names) - 1)
    groups = list(zip(names, split_by(codes), strict=True))
    if "" in names and "company" in block:  # a row with no ticker goes by its company's name
        companies, which = cells.texts(block["company"].index)
        _, nameless = groups.pop(names.index(""))
        parts = (nameless[part] for part in split_by(which[nameless]))
        groups += [(companies[which[members[0]]], members) for members in parts]
    return groups


def by_class(
    block: Block, cells: Cells, days: Days, name: str, members: Rows
) -> list[tuple[str, Rows]]:
    """Classes of share under one name are read apart, if they are quoted on the same days."""
    classes, codes = cells.texts(block["share_class"].index)
    parts = [members[part] for part in split_by(codes[members])]
    if not name or len(parts) == 1 or len(np.unique(days[members])) == len(members):
        return [(name, members)]
    return [(name, parts[0]), *((f"{name} {classes[codes[part[0]]]}", part) for part in parts[1:])]


def joined(runs: list[Run], days: Days, is_permanent: bool) -> list[list[Run]]:
    """Runs that share a day are never joined by their identifier: they are two classes of share."""
    chains: list[list[Run]] = []
    latest: dict[str, list[Run]] = {}
    by_identifier: dict[str, list[list[Run]]] = defaultdict(list)

    def follows(run: Run, chain: list[Run]) -> bool:
        own, earlier = days[run.members], days[members_of(chain)]
        if is_permanent:
            return not np.isin(own, earlier).any()
        return bool(earlier.max() < own.min() <= earlier.max() + LONGEST_PAUSE)

    for run in sorted(runs, key=lambda run: days[run.members].view(np.int64).min()):
        chain = latest.get(run.name) if run.name else None
        if chain and is_permanent and run.identifier and any(each.identifier for each in chain):
            chain = None
        alike = by_identifier[run.identifier] if run.identifier else []
        # A lesser code that two issuers have held at once identifies neither.
        if is_permanent or len(set(map(id, alike[:MOST_NAMES]))) == 1:
            chain = chain or next((each for each in alike[:MOST_NAMES] if follows(run, each)), None)
        if chain is None:
            chains.append(chain := [])
        chain.append(run)
        latest[run.name] = chain
        alike.append(chain)
    return chains


def members_of(chain: list[Run]) -> Rows:
    return np.sort(np.concatenate([run.members for run in chain]))


def named(chains: list[list[Run]], days: Days, is_permanent: bool) -> list[tuple[str, Rows]]:
    """A ticker that was used again belongs to its latest holder."""

    def end(run: Run) -> tuple[bool, int]:
        return bool(run.name), int(days[run.members].view(np.int64).max())

    found, taken = [], Counter[str]()
    lasts = [(max(chain, key=end), members_of(chain)) for chain in chains]
    for last, members in sorted(lasts, key=lambda pair: end(pair[0]), reverse=True):
        name = last.name or (last.identifier if is_permanent else "")
        found.append((f"{name} ({last.identifier})" if name and taken[name] else name, members))
        taken[name] += 1
    return sorted(found, key=lambda pair: pair[1][0])
