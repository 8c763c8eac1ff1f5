"""Which rows of a long table are one issuer's, although its ticker or name changes."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from data.errors import InputError
from data.limits import MAX_ISSUERS
from data.reading.cells.amounts import is_missing
from data.reading.cells.glossary import BY_HAND, key_of
from data.reading.formats.grid import Grid, Rows, tidy
from data.reading.shape.blocks import Block

# A vendor never changes these or gives them to another company. The best comes first.
PERMANENT = {"permno": "permno", "lpermno": "permno", "dscd": "dscd"} | {
    name: name for name in ("gvkey", "simfinid", "cik")
}
# These outlast a change of name, so they join rows that follow each other, but part none.
LASTING = (
    "isin",
    "cusip",
    "sedol",
    "ticker",
    "symbol",
    "tic",
    "ric",
    "secid",
    "securityid",
    "companyid",
    "firmid",
    "issuerid",
    "scripcode",
    "identifier",
    "code",
    "id",
)
LONGEST_PAUSE = np.timedelta64(100, "D")
MOST_NAMES = 5


@dataclass
class Run:
    """Rows under one name and identifier, as positions in the table's rows."""

    name: str
    identifier: str
    members: Rows


def check_issuer_count(count: int) -> None:
    if count > MAX_ISSUERS:
        raise InputError(
            f"There are {count:,} issuers, and a book holds at most {MAX_ISSUERS:,}.",
            "Split them into several books.",
        )


def bare(cell: str) -> str:
    """Exports write '000001 or ="000001" so that a spreadsheet keeps the zeros."""
    return re.sub(r"""^(?:'(\d+)|="(\w+)")$""", r"\1\2", tidy(cell))


def coded(grid: Grid, column: int, rows: Rows) -> tuple[list[str], Rows]:
    cells = grid.coded_column(column, rows)
    texts = pa.array(map(bare, cells.dictionary.to_pylist()), pa.string()).dictionary_encode()
    small = pa.int16() if len(texts.dictionary) < 2**15 else pa.int32()
    return texts.dictionary.to_pylist(), texts.indices.cast(small).take(cells.indices).to_numpy()


def rows_by_issuer(
    grid: Grid, block: Block, rows: Rows, days: NDArray[np.datetime64] | None
) -> list[tuple[str, Rows]]:
    """Each issuer's latest name and the positions of its rows, in the order of the file."""
    if not len(rows):
        return []
    names, codes = coded(grid, block.columns["issuer"], rows)
    own = key_of(block.aliases.get(block.columns["issuer"], ""))
    others = {
        key_of(label): c for c, label in block.aliases.items() if c != block.columns["issuer"]
    }
    link = next((each for each in (*PERMANENT, *LASTING) if each in others), None)
    is_chosen = block.terms["issuer"].rank == BY_HAND
    if link is None or days is None or own in PERMANENT or is_chosen:
        return by_name(names, codes)
    identifiers, links = coded(grid, others[link], rows)
    identifiers = [each * (not is_missing(each)) for each in identifiers]
    # A code may turn out to be a sector's, or a row's.
    if link not in PERMANENT and not len(names) / MOST_NAMES <= len(identifiers) <= 3 * len(names):
        return by_name(names, codes)
    check_issuer_count(len(identifiers if link in PERMANENT else names) - 1)
    runs = [
        Run(names[codes[members[0]]], identifiers[links[members[0]]], members)
        for members in split_by(codes.astype(np.int64) * len(identifiers) + links)
    ]
    return named(joined(runs, days, link in PERMANENT), days, link in PERMANENT)


def by_name(names: list[str], codes: Rows) -> list[tuple[str, Rows]]:
    check_issuer_count(len(names) - 1)
    return list(zip(names, split_by(codes), strict=True))


def split_by(codes: Rows) -> list[Rows]:
    order = np.argsort(codes, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(codes[order])) + 1)


def joined(runs: list[Run], days: NDArray[np.datetime64], is_permanent: bool) -> list[list[Run]]:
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


def named(
    chains: list[list[Run]], days: NDArray[np.datetime64], is_permanent: bool
) -> list[tuple[str, Rows]]:
    """A ticker that was used again belongs to its latest holder."""

    def end(run: Run) -> tuple[bool, int]:
        return bool(run.name), int(days[run.members].view(np.int64).max())

    found, taken = [], Counter[str]()
    lasts = [(max(chain, key=end), members_of(chain)) for chain in chains]
    for last, members in sorted(lasts, key=lambda pair: end(pair[0]), reverse=True):
        name = last.name or last.identifier * is_permanent
        found.append((f"{name} ({last.identifier})" if name and taken[name] else name, members))
        taken[name] += 1
    return sorted(found, key=lambda pair: pair[1][0])
