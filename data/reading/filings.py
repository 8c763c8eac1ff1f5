"""The SEC's company facts as a file of details. `data.sec` knows what they mean."""

import re
import zlib
from collections import defaultdict
from contextlib import suppress

import numpy as np

from data.errors import InputError
from data.sec.debts import debts_of
from data.sec.facts import read_filer

from .contents import Details, Entry, Identity, Reading, Table
from .formats.archive import unpacked
from .formats.grid import tidy
from .overrides import Purpose

_MARK = b"\xef\xbb\xbf"
_JSON = re.compile(rb'\s*\{\s*"')


def is_json(content: bytes) -> bool:
    with suppress(zlib.error):
        content = zlib.decompressobj(wbits=31).decompress(content[:4096], 100)
    return bool(_JSON.match(content.removeprefix(_MARK)))


def read_filings(name: str, content: bytes, purpose: Purpose) -> Reading:
    (text,) = unpacked(name, content)[0].values()
    filer = read_filer(text.removeprefix(_MARK))
    if purpose not in ("auto", "issuers"):
        raise InputError("These are a company's SEC filings.", "Give them as debt and details.")
    first, last = filer.filings[0], filer.filings[-1]
    counts = sum(bool(each.cover_counts) for each in filer.filings)
    remarks = [
        f"SEC filings of CIK {filer.cik}, with balance sheets from {first.period_end} to "
        f"{last.period_end}. Each counts from the day it was filed.",
        f"The latest is {last}, in {last.currency}. Its amounts are shown in millions.",
        f"Filings with a share count on the cover: {counts} of {len(filer.filings)}.",
        f"Amendments and other filings with no newer balance sheet, left out: {filer.repeats}.",
    ]
    places = defaultdict(list)
    for place, filing in enumerate(filer.filings):
        why_missing = debts_of(filing).why_missing
        taken = f"Liabilities only: it {why_missing}" if why_missing else "Debt and liabilities"
        places[taken].append(place)
    account = tuple(
        Entry("filing", True, what, np.array(own), tuple(filer.filings[p].accession for p in own))
        for what, own in places.items()
    )
    # A file that is named after its ticker finds that issuer.
    ticker = re.sub(r"(?i)(\.json)?(\.gz)?$", "", name)
    identity = Identity((ticker,), (("cik", filer.cik),))
    company = tidy(filer.name).removesuffix(".")
    details = Details(name=company, origin=name, identity=identity, filer=filer)
    table = Table("", "issuers", (), "", {}, account=account, remarks=remarks, details=[details])
    return Reading(name, (table,), (), None, ())
