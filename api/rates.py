"""From files of risk-free rates to the book's curves."""

from analysis.wording import formats
from data.books.book import Book
from data.books.editing import set_settings
from data.errors import InputError
from data.notices import Kind, Notice
from data.rates.curve import Curve, merged
from data.rates.matching import currency_code, curve_for, likely_currency
from data.reading import Reading

from .caller import Caller


def with_rates(
    book: Book, given: list[tuple[str, Reading]], has_flat_rate: bool, caller: Caller
) -> tuple[Book, list[Notice]]:
    """Files add to a saved book's curves, and a flat rate alone takes their place.

    Each file is `given` after the currency that the caller named for it, or "".
    """
    curves, notices, files = list(book.settings.rate_curves), [], []
    if curves and has_flat_rate and not given:
        curves = []
        cause = f"{caller.name('rate')} is used in place of the book's curves."
        notices.append(Notice(Kind.NOT_USED, cause))
    served = {curve.currency for curve in curves}
    served |= {curve.currency or currency for currency, file in given for curve in file.curves}
    for currency, file in given:
        own, guesses = _placed(file, currency, book, served, caller)
        curves += own
        notices += guesses
        files.append((file, own))
    book = set_settings(rate_curves=merged(curves))(book)
    for file, own in files:
        notices += _unused(file, own, book)
    return book, notices


def _placed(
    file: Reading, currency: str, book: Book, served: set[str], caller: Caller
) -> tuple[list[Curve], list[Notice]]:
    """The file's curves, each under the currency that it is to serve, and any guess made.

    `served` are the currencies that have a curve under their own name.
    """
    own = {curve.currency for curve in file.curves}
    if currency and "" not in own and currency not in own:
        raise InputError(
            f"{file.name} holds {formats.listing(sorted(own))} rates, not {currency}.",
            f"Leave out {caller.key(currency)}.",
        )
    notices, targets = list(file.warnings), [currency]
    if "" in own and not currency:
        theirs = sorted({currency_code(issuer.currency) for issuer in book.issuers})
        likely = likely_currency(theirs)
        if likely is None and "" not in theirs:
            raise InputError(
                f"{file.name} names no currency, and the issuers are in {formats.listing(theirs)}.",
                f"Name it, as in {caller.pair('rates', theirs[-1], file.name)}.",
            )
        if likely is None and len(unserved := set(theirs) - served - {""}) == 1:
            # An issuer that names no currency must not take the file from the others.
            likely = unserved.pop()
        if likely:
            targets = ["", likely] if "" in theirs else [likely]
            cause = f"It names no currency, and is taken as {likely}, which the issuers are in."
            remedy = f"Write {caller.pair('rates', likely, 'FILE')} to say so."
            notices.append(Notice(Kind.ASSUMED_CURVE, cause, remedy, subject=file.name))
    curves = [curve.for_currency(curve.currency or to) for curve in file.curves for to in targets]
    return curves, notices


def _unused(file: Reading, curves: list[Curve], book: Book) -> list[Notice]:
    """A notice if none of the file's `curves` is for any of the book's issuers."""
    taken = (curve_for(book.settings.rate_curves, issuer.currency) for issuer in book.issuers)
    if {curve.currency for curve in curves} & {curve.currency for curve in taken if curve}:
        return []
    whom = formats.listing([curve.currency or "no currency" for curve in curves])
    cause = f"Not used: it serves issuers that name {whom}, and there is none."
    return [Notice(Kind.NOT_USED, cause, subject=file.name)]
