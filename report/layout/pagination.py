"""A document set out on pages, for the PDF and the slides alike."""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from report.content.blocks import Block, Document, Paragraph, Section
from report.text import one_line
from report.theme import ACCENT, CAUTION_WASH, HEADING, MARK, NOTE, RULE, SUBTITLE, TITLE

from .elements import Align, Box, Element, Fill, Page, Text
from .flow import pour
from .typesetting import Typesetter

_MARGIN = 36
_GUTTER = 24
_SIDE_SHARE = 0.28
_SHRINKING = (1.0, 0.95, 0.9, 0.85)


class Medium(NamedTuple):
    """A slide has no height to spare for a legend below its charts."""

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
            title = f"{section.title} (continued)" if position else section.title
            frame = [
                *_header(title, section.subtitle, document.mark, medium),
                *_footer(document.footer, len(pages) + 1, body is not bodies[-1], medium),
            ]
            pages.append(Page("" if position else one_line(title), [*frame, *body]))
    return pages


def _bodies(section: Section, medium: Medium) -> list[list[Element]]:
    """The type shrinks a little if that keeps the section on one page."""
    for scale in _SHRINKING:
        setter = medium.setter._replace(size=scale * medium.setter.size)
        main, side = deque(section.main), deque[Block](section.side)
        body = _body(main, side, medium._replace(setter=setter))
        if not main and not side:
            return [body]
    if section.briefer:
        return _bodies(section.briefer(), medium)

    main, side = deque(section.main), deque[Block](section.side)
    bodies = []
    while main or side:
        bodies.append(_body(main, side, medium))
        assert bodies[-1], "every block either splits or fits an empty page"
        if side and (heading := _open_heading(section.side, len(section.side) - len(side))):
            side.appendleft(Paragraph(f"{heading} (continued)", HEADING))
    return bodies


def _open_heading(paragraphs: Sequence[Paragraph], position: int) -> str:
    """The heading above the paragraph at `position`, unless that is a heading itself."""
    if paragraphs[position].style == HEADING:
        return ""
    return next((each.text for each in paragraphs[position::-1] if each.style == HEADING), "")


def _body(main: deque[Block], side: deque[Block], medium: Medium) -> list[Element]:
    box, setter = medium.body, medium.setter
    if not side:
        return pour(main, box, setter, medium.legend_below)
    if not main:
        return [each for column in box.split(2, _GUTTER) for each in pour(side, column, setter)]
    narrow = box._replace(left=box.right - _SIDE_SHARE * box.width, width=_SIDE_SHARE * box.width)
    wide = box._replace(width=box.width - narrow.width - _GUTTER)
    divider = Fill(narrow._replace(left=narrow.left - _GUTTER / 2, width=0.5), RULE)
    return [*pour(main, wide, setter, medium.legend_below), divider, *pour(side, narrow, setter)]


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


def _footer(footer: str, number: int, continues: bool, medium: Medium) -> list[Element]:
    def text(paragraph: Paragraph, left: float, width: float, align: Align) -> Text:
        box = medium.footer._replace(left=left, width=width)
        return Text(box, [medium.setter.fit(paragraph, width, align)])

    corner, width = medium.footer.right - _MARGIN, medium.footer.width - _MARGIN
    onward = Paragraph("Continues on the next page", NOTE._replace(colour=ACCENT, bold=True))
    return [
        text(Paragraph(footer, NOTE), medium.footer.left, 0.8 * width, "left"),
        *([text(onward, corner - 0.2 * width, 0.2 * width, "right")] if continues else []),
        text(Paragraph(str(number), NOTE), corner, _MARGIN, "right")._replace(role="page number"),
    ]
