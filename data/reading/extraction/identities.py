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
    names, codes = cells.texts(block["issuer"].index)
    if days is not None and (linked := rows_by_identifier(block, cells, days)) is not None:
        return linked
    if days is not None or "default_date" not in block:
        check_issuer_count(len(names) - 1)
    groups = list(zip(names, split_by(codes), strict=True))
    if "" in names and "company" in block:  # a row with no ticker goes by its company's name
        companies, which = cells.texts(block["company"].index)
        _, nameless = groups.pop(names.index(""))
        parts = (nameless[part] for part in split_by(which[nameless]))
        groups += [(companies[which[members[0]]], members) for members in parts]
    return groups


def rows_by_identifier(block: Block, cells: Cells, days: Days) -> list[tuple[str, Rows]] | None:
    """Groups the rows by a code that outlasts a name, such as PERMNO. It is None with no code."""
    issuer = block["issuer"]
    others = {key_of(c.label): c.index for c in block.all(*NAME_ROLES) if c is not issuer}
    scheme = next((each for each in (*PERMANENT, *NAMES["lasting"]) if each in others), None)
    is_settled = key_of(issuer.label) in PERMANENT or issuer.term.rank == BY_HAND
    if not scheme or is_settled:
        return None
    names, name_codes = cells.texts(issuer.index)
    identifiers, identifier_codes = cells.texts(others[scheme])
    identifiers = ["" if is_missing(each) else each for each in identifiers]
    is_permanent = scheme in PERMANENT
    # A code may turn out to be a sector's, or a row's.
    is_about_one_a_name = len(names) / MOST_NAMES <= len(identifiers) <= 3 * len(names)
    if not is_permanent and not is_about_one_a_name:
        return None
    check_issuer_count(len(identifiers if is_permanent else names) - 1)
    pair_codes = name_codes.astype(np.int64) * len(identifiers) + identifier_codes
    runs = [
        Run(names[name_codes[members[0]]], identifiers[identifier_codes[members[0]]], members)
        for members in split_by(pair_codes)
    ]
    return named(joined(runs, days, is_permanent), days, is_permanent)


def by_class(
    block: Block, cells: Cells, days: Days, name: str, members: Rows
) -> list[tuple[str, Rows]]:
    """Splits one name's rows by class of share, if the classes are quoted on the same days."""
    classes, codes = cells.texts(block["share_class"].index)
    parts = [members[part] for part in split_by(codes[members])]
    if not name or len(parts) == 1 or len(np.unique(days[members])) == len(members):
        return [(name, members)]
    first, *others = parts
    return [(name, first)] + [(f"{name} {classes[codes[part[0]]]}", part) for part in others]


def joined(runs: list[Run], days: Days, is_permanent: bool) -> list[list[Run]]:
    """Joins the runs into chains, one for each issuer, by their name or their identifier.

    Runs that share a day are never joined by their identifier: they are two classes of share.
    """
    chains: list[list[Run]] = []
    latest: dict[str, list[Run]] = {}
    by_identifier: dict[str, list[list[Run]]] = defaultdict(list)

    def follows(run: Run, chain: list[Run]) -> bool:
        own, earlier = days[run.members], days[members_of(chain)]
        if is_permanent:
            return not np.isin(own, earlier).any()
        end, start = earlier.max(), own.min()
        return bool(start > end and start - end <= LONGEST_PAUSE)

    for run in sorted(runs, key=lambda run: days[run.members].view(np.int64).min()):
        chain = latest.get(run.name) if run.name else None
        if chain and is_permanent and run.identifier and any(each.identifier for each in chain):
            chain = None
        alike = by_identifier[run.identifier] if run.identifier else []
        # A lesser code that two issuers have held at once identifies neither.
        holders = alike[:MOST_NAMES]
        has_one_holder = all(each is holders[0] for each in holders)
        if chain is None and (is_permanent or has_one_holder):
            chain = next((each for each in holders if follows(run, each)), None)
        if chain is None:
            chain = []
            chains.append(chain)
        chain.append(run)
        latest[run.name] = chain
        alike.append(chain)
    return chains


def members_of(chain: list[Run]) -> Rows:
    return np.sort(np.concatenate([run.members for run in chain]))


def named(chains: list[list[Run]], days: Days, is_permanent: bool) -> list[tuple[str, Rows]]:
    """Returns each chain's latest name and its rows, in the order of the file.

    A ticker that was used again belongs to its latest holder. The others get their identifier too.
    """

    def end(run: Run) -> tuple[bool, int]:
        return bool(run.name), int(days[run.members].view(np.int64).max())

    found, taken = [], Counter[str]()
    lasts = [(max(chain, key=end), members_of(chain)) for chain in chains]
    for last, members in sorted(lasts, key=lambda pair: end(pair[0]), reverse=True):
        name = last.name
        if not name and is_permanent:
            name = last.identifier
        if name and taken[name]:
            found.append((f"{name} ({last.identifier})", members))
        else:
            found.append((name, members))
        taken[name] += 1
    return sorted(found, key=lambda pair: pair[1][0])
