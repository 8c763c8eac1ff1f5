"""A document set out on pages, for the PDF and the slides alike."""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from report.content.blocks import Block, Document, Paragraph, Section
from report.text import one_line
from report.theme import ACCENT, CAUTION_WASH, HEADING, MARK, NOTE, RULE, SUBTITLE, TITLE

from .elements import Align, Box, Element, Fill, Page, Text
from .flow import fill_column
from .typesetting import Typesetter

_MARGIN = 36
_GUTTER = 24
_SIDE_SHARE = 0.28
_TYPE_SCALES = (1.0, 0.95, 0.9, 0.85)


class Medium(NamedTuple):
    """A sheet of paper or a slide. A slide has no height for a legend below its charts."""

    width: float
    height: float
    setter: Typesetter
    legend_below: bool

    @property
    def title(self) -> Box:
        return Box(_MARGIN, 22, self.width - 2 * _MARGIN, 28)

    @property
    def body(self) -> Box:
        return self.title._replace(top=82, height=self.height - 118)

    @property
    def footer(self) -> Box:
        return self.title._replace(top=self.height - 27, height=12)


def lay_out(document: Document, medium: Medium) -> list[Page]:
    pages: list[Page] = []
    for section in document.sections:
        bodies = _bodies(section, medium)
        for position, body in enumerate(bodies):
            is_first, is_last = position == 0, position == len(bodies) - 1
            title = section.title if is_first else f"{section.title} (continued)"
            header = _header(title, section.subtitle, document.mark, medium)
            footer = _footer(document.footer, len(pages) + 1, medium, continues=not is_last)
            bookmark = one_line(title) if is_first else ""
            pages.append(Page(bookmark, [*header, *footer, *body]))
    return pages


def _bodies(section: Section, medium: Medium) -> list[list[Element]]:
    """Set out a section on one page if smaller type or a shorter version allows it."""
    for scale in _TYPE_SCALES:
        setter = medium.setter._replace(size=scale * medium.setter.size)
        main, side = deque(section.main), deque[Block](section.side)
        body = _body(main, side, medium._replace(setter=setter))
        if not main and not side:
            return [body]
    if section.shorter:
        return _bodies(section.shorter(), medium)
    return _on_several_pages(section, medium)


def _on_several_pages(section: Section, medium: Medium) -> list[list[Element]]:
    main, side = deque(section.main), deque[Block](section.side)
    bodies = []
    while main or side:
        body = _body(main, side, medium)
        assert body, "every block either splits or fits an empty page"
        bodies.append(body)
        if side:
            next_position = len(section.side) - len(side)
            if heading := _interrupted_heading(section.side, next_position):
                side.appendleft(Paragraph(f"{heading} (continued)", HEADING))
    return bodies


def _interrupted_heading(paragraphs: Sequence[Paragraph], position: int) -> str:
    """Return the heading above the paragraph at `position`, unless that is a heading itself."""
    if paragraphs[position].style == HEADING:
        return ""
    for paragraph in reversed(paragraphs[:position]):
        if paragraph.style == HEADING:
            return paragraph.text
    return ""


def _body(main: deque[Block], side: deque[Block], medium: Medium) -> list[Element]:
    """Fill one page from the two queues. If either is empty, the other gets the whole page."""
    box, setter = medium.body, medium.setter
    if not side:
        return fill_column(main, box, setter, medium.legend_below)
    if not main:
        left, right = box.split(2, _GUTTER)
        return fill_column(side, left, setter) + fill_column(side, right, setter)

    side_width = _SIDE_SHARE * box.width
    narrow = box._replace(left=box.right - side_width, width=side_width)
    wide = box._replace(width=box.width - side_width - _GUTTER)
    divider = Fill(narrow._replace(left=narrow.left - _GUTTER / 2, width=0.5), RULE)
    return [
        *fill_column(main, wide, setter, medium.legend_below),
        divider,
        *fill_column(side, narrow, setter),
    ]


def _header(title: str, subtitle: str, mark: str, medium: Medium) -> list[Element]:
    setter, box = medium.setter, medium.title
    below = box._replace(top=box.bottom, height=16)
    elements: list[Element] = [
        Text(below, [setter.fit(Paragraph(subtitle, SUBTITLE), below.width)]),
        Fill(below._replace(top=below.bottom + 4, height=1), ACCENT),
    ]
    if mark:
        width = setter.width(mark, MARK) + _GUTTER
        label = setter.fit(Paragraph(mark, MARK), width, "centre")
        badge = Box(box.right - width, box.top + 2, width, label.height + 8)
        elements += [Fill(badge, CAUTION_WASH), Text(badge.inset(0, 4), [label])]
        box = box._replace(width=box.width - width - _GUTTER)
    return [Text(box, [setter.fit(Paragraph(title, TITLE), box.width)], "title"), *elements]


def _footer(footer: str, number: int, medium: Medium, continues: bool) -> list[Element]:
    def text(paragraph: Paragraph, left: float, width: float, align: Align) -> Text:
        box = medium.footer._replace(left=left, width=width)
        return Text(box, [medium.setter.fit(paragraph, width, align)])

    # The page's number has the right corner, and the two texts share the rest.
    corner, width = medium.footer.right - _MARGIN, medium.footer.width - _MARGIN
    elements: list[Element] = [
        text(Paragraph(footer, NOTE), medium.footer.left, 0.8 * width, "left")
    ]
    if continues:
        onward = Paragraph("Continues on the next page", NOTE._replace(colour=ACCENT, bold=True))
        elements.append(text(onward, corner - 0.2 * width, 0.2 * width, "right"))
    page_number = text(Paragraph(str(number), NOTE), corner, _MARGIN, "right")
    elements.append(page_number._replace(role="page number"))
    return elements
