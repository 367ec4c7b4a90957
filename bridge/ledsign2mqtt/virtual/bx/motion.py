"""What an area shows so many seconds after it began."""

from dataclasses import replace

from PIL import Image

from signcore.drawing.paint import canvas
from signcore.families.bx.areas import seconds_per_pixel
from signcore.families.bx.fields import Area, Typesetting

from . import layout
from .markup import Markup

_DIRECTIONS = {3: (-1, 0), 4: (1, 0), 5: (0, -1), 6: (0, 1)}
_SHORTEST_PAGE = 0.5


class Motion:
    """Each page pushes the one before it out, then stays. A single line that never stays is a marquee."""

    def __init__(self, area: Area, markup: Markup) -> None:
        habits, lines = markup.habits, markup.lines(area)
        typesetting = area.typesetting if habits.typesets else Typesetting()
        area = replace(area, alignment=area.alignment & habits.alignments, typesetting=typesetting)
        self._size = area.width, area.height
        self._direction = dx, dy = _DIRECTIONS.get(area.effect, (0, 0))
        self._pace = seconds_per_pixel(area.speed) * habits.scroll_time
        self._marquee = bool(dx) and area.lines == 1 and not area.half_seconds_stay
        self._pages = [layout.strip(lines, area)] if self._marquee else layout.pages(lines, area)
        self._distance = abs(dx) * area.width + abs(dy) * area.height
        travel = self._distance + self._marquee * self._pages[0].width
        self._page_seconds = travel * self._pace + area.half_seconds_stay / 2 or _SHORTEST_PAGE
        self.seconds = self._page_seconds * len(self._pages)
        """One pass through all the text."""

    def at(self, seconds: float) -> Image.Image:
        turn, into_page = divmod(seconds, self._page_seconds)
        page = self._pages[int(turn) % len(self._pages)]
        moved = int(into_page / self._pace)
        dx, dy = self._direction
        image = canvas(*self._size)
        if self._marquee:
            image.paste(page, (image.width - moved if dx < 0 else moved - page.width, 0))
            return image
        moved = min(moved, self._distance)
        if turn:
            image.paste(self._pages[int(turn - 1) % len(self._pages)], (dx * moved, dy * moved))
        image.paste(page, (dx * (moved - self._distance), dy * (moved - self._distance)))
        return image

    def last_page(self) -> Image.Image:
        page = self._pages[-1]
        left = max(page.width - self._size[0], 0)
        return page.crop((left, 0, left + self._size[0], self._size[1]))
