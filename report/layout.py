"""A document set out on pages, for the PDF and the slides alike."""

from collections import deque
from typing import NamedTuple

from .blocks import Block, Document, Paragraph, Section
from .flow import pour
from .placed import Box, Element, Fill, Page, Text
from .text import one_line
from .theme import ACCENT, CAUTION_WASH, MARK, NOTE, RULE, SUBTITLE, TITLE
from .typesetting import Typesetter

_MARGIN = 36
_GUTTER = 24
_SIDE_SHARE = 0.28
_SHRINKING = (1.0, 0.95, 0.9, 0.85)


class Medium(NamedTuple):
    width: float
    height: float
    setter: Typesetter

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
        for position, body in enumerate(_bodies(section, medium)):
            title = f"{section.title} (continued)" if position else section.title
            frame = [
                *_header(title, section.subtitle, document.mark, medium),
                *_footer(document.footer, len(pages) + 1, medium),
            ]
            pages.append(Page("" if position else one_line(title), [*frame, *body]))
    return pages


def _bodies(section: Section, medium: Medium) -> list[list[Element]]:
    """The type shrinks a little if that keeps the section on one page."""
    for scale in _SHRINKING:
        setter = medium.setter._replace(size=scale * medium.setter.size)
        main, side = deque(section.main), deque[Block](section.side)
        body = _body(main, side, medium.body, setter)
        if not main and not side:
            return [body]

    main, side = deque(section.main), deque[Block](section.side)
    bodies = []
    while main or side:
        bodies.append(_body(main, side, medium.body, medium.setter))
        assert bodies[-1], "every block either splits or fits an empty page"
    return bodies


def _body(main: deque[Block], side: deque[Block], box: Box, setter: Typesetter) -> list[Element]:
    if not side:
        return pour(main, box, setter)
    if not main:
        return [each for column in box.split(2, _GUTTER) for each in pour(side, column, setter)]
    narrow = box._replace(left=box.right - _SIDE_SHARE * box.width, width=_SIDE_SHARE * box.width)
    wide = box._replace(width=box.width - narrow.width - _GUTTER)
    divider = Fill(narrow._replace(left=narrow.left - _GUTTER / 2, width=0.5), RULE)
    return [*pour(main, wide, setter), divider, *pour(side, narrow, setter)]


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


def _footer(footer: str, number: int, medium: Medium) -> list[Element]:
    box = medium.footer._replace(width=medium.footer.width - _MARGIN)
    corner = box._replace(left=box.right, width=_MARGIN)
    page_number = medium.setter.fit(Paragraph(str(number), NOTE), corner.width, "right")
    return [
        Text(box, [medium.setter.fit(Paragraph(footer, NOTE), box.width)]),
        Text(corner, [page_number], "page number"),
    ]
