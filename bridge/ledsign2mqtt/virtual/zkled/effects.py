"""How a page enters and leaves a zone."""

from collections.abc import Callable
from typing import NamedTuple

from PIL import Image

from signcore.drawing.paint import canvas

AT_ONCE = 1
SIDEWAYS = (2, 3)
_DIRECTIONS = {2: (-1, 0), 3: (1, 0), 4: (0, -1), 5: (0, 1)}

Size = tuple[int, int]


class Move(NamedTuple):
    steps: int
    frame: Callable[[int], Image.Image]


def placed(page: Image.Image, size: Size, x: int = 0, y: int = 0) -> Image.Image:
    frame = canvas(*size)
    frame.paste(page, (x, y))
    return frame


def resting_x(entry: int, page: Image.Image, size: Size) -> int:
    """A long line that scrolls left comes to rest with its end in view."""
    return size[0] - page.width if entry == 2 else 0


def enter(entry: int, page: Image.Image, size: Size) -> Move:
    width, height = size
    if entry in _DIRECTIONS:
        dx, dy = _DIRECTIONS[entry]
        steps, x = page.width if dx else height, resting_x(entry, page, size)
        return Move(steps, lambda step: placed(page, size, x - dx * (steps - step), -dy * (steps - step)))
    if entry - 4 in _DIRECTIONS:

        def wipe(step: int) -> Image.Image:
            x, y, right, bottom = {
                6: (0, 0, step, height),
                7: (width - step, 0, width, height),
                8: (0, height - step, width, height),
                9: (0, 0, width, step),
            }[entry]
            return placed(page.crop((x, y, right, bottom)), size, x, y)

        return Move(width if entry < 8 else height, wipe)
    return Move(0, lambda _: page)


def leave(way: int, shown: Image.Image) -> Move:
    dx, dy = _DIRECTIONS.get(way, (0, 0))
    steps = abs(dx) * shown.width + abs(dy) * shown.height
    return Move(steps, lambda step: placed(shown, shown.size, dx * step, dy * step))
