"""Places for the names of points. Plotly would draw them over one another."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

# A plot on a laptop screen, in pixels. A wider one only has more room.
WIDTH, HEIGHT = 840, 340
FONT_SIZE = 11
_LETTER, _LINE, _MARKER = 0.55 * FONT_SIZE, FONT_SIZE + 2, 6
_SIDES = {
    "top center": (0, 1),
    "bottom center": (0, -1),
    "middle right": (1, 0),
    "middle left": (-1, 0),
}


class _Box(NamedTuple):
    x: float
    y: float
    half_width: float
    half_height: float


def place(names: Sequence[str], x: Sequence[float], y: Sequence[float]) -> list[str]:
    """A Plotly text position for each point, or "" where its name finds no room.

    `x` and `y` run from 0 to 1 across the plot. Earlier points choose first.
    """
    points = [_Box(WIDTH * a, HEIGHT * b, _MARKER, _MARKER) for a, b in zip(x, y, strict=True)]
    taken = np.array(points).reshape(-1, 4)
    positions = []
    for name, point in zip(names, points, strict=True):
        boxes = {side: _beside(point, name, *way) for side, way in _SIDES.items()}
        position = next((side for side, box in boxes.items() if _is_free(box, taken)), "")
        if position:
            taken = np.vstack((taken, boxes[position]))
        positions.append(position)
    return positions


def _beside(point: _Box, name: str, right: int, up: int) -> _Box:
    half_width, half_height = _LETTER * len(name) / 2, _LINE / 2
    x = point.x + right * (_MARKER + half_width + 1)
    return _Box(x, point.y + up * (_MARKER + half_height + 1), half_width, half_height)


def _is_free(box: _Box, taken: np.ndarray) -> bool:
    overlaps = (np.abs(taken[:, :2] - box[:2]) < taken[:, 2:] + box[2:]).all(axis=1)
    return box.half_width <= box.x <= WIDTH - box.half_width and not overlaps.any()
