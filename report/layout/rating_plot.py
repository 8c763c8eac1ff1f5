"""The picture of rating pressure, as plain shapes that the PDF and the slides both have."""

from analysis.watch import rating_map
from analysis.watch.rating_map import RatingMap, RatingPoint
from data.reference.notches import symbol_of
from report.content.blocks import Paragraph
from report.text import one_line
from report.theme import CAUTION, LABEL, MUTED, RULE, STRONG, WHITE, TextStyle

from .elements import LINE_SPACING, Align, Box, Dot, Element, Point, Stroke, Text
from .typesetting import Typesetter

_NAME = STRONG._replace(size=LABEL.size)
_KEY_RADIUS = 4


def rating_plot(picture: RatingMap, room: Box, setter: Typesetter) -> list[Element]:
    size = setter.size
    area = Box(
        room.left + 3.5 * size,
        room.top + 2.5 * size,
        room.width - 3.5 * size,
        room.height - 6 * size,
    )
    plot = _Plot(picture, area, setter)
    # The flagged lie on top, and a small point on top of a large one.
    in_order = sorted(picture.points, key=lambda point: (point.pressure.is_flagged, -point.radius))
    return [*plot.axes(room), *plot.guides(), *map(plot.dot, in_order), *plot.names(), *plot.key()]


class _Plot:
    """Places each part of the picture in the `area` between its axes."""

    def __init__(self, picture: RatingMap, area: Box, setter: Typesetter) -> None:
        self.picture, self.area, self.setter = picture, area, setter

    def at(self, agency: float, market: float) -> Point:
        area, share = self.area, self.picture.share
        return area.left + area.width * share(agency), area.top + area.height * share(market)

    def text(self, text: str, at: Point, align: Align, style: TextStyle = LABEL) -> Text:
        x, y = at
        width = 1.05 * self.setter.width(one_line(text), style) + 2
        line = self.setter.fit(Paragraph(text, style), width, align)
        left = {"left": x, "centre": x - width / 2, "right": x - width}[align]
        return Text(Box(left, y - line.height / 2, width, line.height), [line])

    def axes(self, room: Box) -> list[Element]:
        area, size = self.area, self.setter.size
        beneath = (area.left + area.width / 2, area.bottom + 2.6 * size)
        elements: list[Element] = [
            self.text(rating_map.MARKET_TITLE, (room.left, room.top + size), "left", _NAME),
            self.text(rating_map.AGENCY_TITLE, beneath, "centre", _NAME),
            Stroke((area.left, area.bottom), (area.right, area.bottom), MUTED),
        ]
        for notch in self.picture.ticks:
            x, y = self.at(notch, notch)
            elements += [
                Stroke((area.left, y), (area.right, y), RULE),
                self.text(symbol_of(notch), (area.left - size / 2, y), "right"),
                self.text(symbol_of(notch), (x, area.bottom + size), "centre"),
            ]
        return elements

    def guides(self) -> list[Element]:
        """Draw the diagonal, and the line at which investment grade ends."""
        area, size = self.area, self.setter.size
        x, _ = self.at(rating_map.EDGE, rating_map.EDGE)
        return [
            Stroke((area.left, area.top), (area.right, area.bottom), MUTED),
            Stroke((x, area.top), (x, area.bottom), MUTED, is_dashed=True),
            self.text("Investment grade", (x - size / 2, area.bottom - 0.8 * size), "right"),
        ]

    def dot(self, point: RatingPoint) -> Dot:
        return _dot(self.at(point.agency, point.market), point.radius, point.pressure.is_flagged)

    def names(self) -> list[Element]:
        area, setter = self.area, self.setter

        def size_of(name: str) -> tuple[float, float]:
            return setter.width(one_line(name), _NAME) + 4, LINE_SPACING * setter.size

        elements: list[Element] = []
        for point, place in self.picture.name_places(area.width, area.height, size_of):
            x, y = area.left + place.x, area.top + place.y
            dot_x, dot_y = self.at(point.agency, point.market)
            nearest_x = min(max(dot_x, x - place.width / 2), x + place.width / 2)
            nearest_y = min(max(dot_y, y - place.height / 2), y + place.height / 2)
            elements.append(Stroke((dot_x, dot_y), (nearest_x, nearest_y), CAUTION))
            elements.append(self.text(point.name, (x, y), "centre", _NAME))
        return elements

    def key(self) -> list[Element]:
        size = self.setter.size
        right, y = self.area.right, self.area.top - 1.5 * size
        elements: list[Element] = []
        for name, is_flagged in ((rating_map.REST_NAME, False), (rating_map.FLAGGED_NAME, True)):
            label = self.text(name, (right, y), "right")
            centre = (label.box.left - _KEY_RADIUS, y)
            elements += [label, _dot(centre, _KEY_RADIUS, is_flagged)]
            right = label.box.left - 2 * size
        return elements


def _dot(centre: Point, radius: float, is_flagged: bool) -> Dot:
    """Make a solid dot if it is flagged and else a hollow one, which differ in grey print too."""
    x, y = centre
    box = Box(x - radius, y - radius, 2 * radius, 2 * radius)
    return Dot(box, fill=CAUTION, outline=WHITE) if is_flagged else Dot(box, WHITE, MUTED)
