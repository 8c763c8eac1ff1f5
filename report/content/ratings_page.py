"""The page with the picture of rating pressure."""

from analysis.evidence.wording import pressure_record
from analysis.watch.rating_map import rating_map
from analysis.watch.rating_news import MEANING, RatingNews
from analysis.watch.rating_reasons import pressure_in_full
from analysis.wording import formats
from report.theme import HEADING, LEAD, NOTE, STRONG

from .agenda_items import short_title
from .blocks import Block, Paragraph, Section

FEWEST_POINTS = 2
_LONGEST_REASON = 220


def ratings_page(news: RatingNews) -> Section:
    picture = rating_map(news)
    main: list[Block] = [
        Paragraph(news.headline(), LEAD),
        Paragraph(f"{picture.caption()} {news.what_is_missing()}"),
        Paragraph(f"{MEANING} {pressure_record()}", NOTE),
        picture,
    ]
    side = []
    for row in news.shown.itertuples():
        side.append(Paragraph(short_title(row.title), STRONG))
        reason = formats.shortened(pressure_in_full(row.pressure), _LONGEST_REASON)
        side.append(Paragraph(reason, NOTE._replace(space_above=0)))
    if side:
        side.insert(0, Paragraph("Most pressing first", HEADING))
    return Section("Rating pressure", "The agency's rating against the market's", main, side)
