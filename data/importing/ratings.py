"""How imported ratings join those that an issuer has, and what the user is told of it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from data.issuers.issuer import DatedRating, Issuer, Source
from data.issuers.ratings import agencies_of, extended, in_order
from data.notices import Kind, Notice
from data.reading.contents import Details
from data.reading.shape.layout import listed
from data.reference.ratings import worst_of


def with_ratings(issuer: Issuer, details: Details) -> Issuer:
    """What was imported last takes effect, whether it is one figure or a series."""
    if not details.ratings:
        return issuer
    if details.rating and not issuer.ratings:
        return replace(issuer, rating=details.rating)
    if not is_dated(details.ratings):
        # With no dates, ratings can only replace the undated ones of the same agencies.
        is_unnamed = bool(details.rating) and not details.ratings[0].agency
        if is_unnamed or is_dated(issuer.ratings):
            return replace(issuer, rating=_worst(details))
    others = (source for source in issuer.sources if source.figure != "Ratings")
    return replace(
        issuer,
        rating="",
        ratings=extended(issuer.ratings, details.ratings),
        sources=(*others, Source("Ratings", details.ratings_origin or details.origin)),
    )


def with_ratings_of_both(first: Details, second: Details) -> Details:
    """The first table's details, with the ratings of both. A series is preferred to one figure."""
    if not second.ratings:
        return first
    if not first.ratings:
        return _with_those_of(second, first)
    if not is_series(first) and not is_series(second):
        return _with_undated_of_both(first, second)
    if not is_dated(first.ratings) or not is_dated(second.ratings):
        series = first if is_series(first) else second
        cause = "There is both an undated rating and a dated series. The series is used."
        chosen = _with_those_of(series, first)
        return replace(chosen, rating_remarks=(Notice(Kind.DISAGREEMENT, cause),))
    return replace(first, rating="", ratings=extended(first.ratings, second.ratings))


def _with_undated_of_both(first: Details, second: Details) -> Details:
    """Different agencies' ratings stand side by side. Otherwise the first table's hold."""
    ours, theirs = agencies_of(first.ratings), agencies_of(second.ratings)
    if "" not in ours | theirs and ours.isdisjoint(theirs):
        both = [replace(each, day=None) for each in first.ratings + second.ratings]
        return replace(first, rating="", ratings=in_order(both))
    if _worst(first) == _worst(second):
        return first
    cause = f"{first.origin} and {second.origin} disagree on the rating. The first is used."
    return replace(first, rating_remarks=(Notice(Kind.DISAGREEMENT, cause),))


def _worst(details: Details) -> str:
    return worst_of([each.rating for each in details.ratings])


def is_series(details: Details) -> bool:
    return not details.rating and is_dated(details.ratings)


def _with_those_of(source: Details, details: Details) -> Details:
    origin = source.ratings_origin or source.origin
    return replace(details, rating=source.rating, ratings=source.ratings, ratings_origin=origin)


def is_dated(ratings: Sequence[DatedRating]) -> bool:
    return any(each.day for each in ratings)


def rating_notices(
    before: Mapping[str, Issuer], after: Mapping[str, Issuer], details: Mapping[str, Details]
) -> Iterator[Notice]:
    """Yields each remark on imported ratings once, with the issuers that it is true of."""
    whose: dict[Notice, list[str]] = {}
    for name, issuer in after.items():
        if name in details and details[name].ratings:
            for notice in _remarks(before.get(name) or Issuer(name), issuer, details[name]):
                whose.setdefault(notice, []).append(name)
    for notice, names in whose.items():
        yield notice.about(listed(names, 3))


def _remarks(before: Issuer, after: Issuer, details: Details) -> Iterator[Notice]:
    yield from details.rating_remarks
    if after.rating and after.ratings:
        yield Notice(
            Kind.REPLACED,
            "The rating has no date, so it holds at all dates in place of the earlier ratings.",
            "Give it a date to add it to them, or clear it to go back.",
        )
    if after.rating:
        return
    if before.rating:
        yield Notice(Kind.REPLACED, "The imported ratings replace the one rating that was set.")
    agencies = agencies_of(after.ratings)
    if len(agencies) > 1:
        yield Notice(Kind.SOURCE_NOTE, "Of several agencies' ratings, the worst is used.")
    given = extended((), before.ratings) + extended((), details.ratings)
    if "" in agencies_of(given) and "" not in agencies:
        yield Notice(
            Kind.SOURCE_NOTE,
            "Ratings that name no agency are taken to be by the agency of the others.",
            'If they are not, add a column "agency".',
        )
