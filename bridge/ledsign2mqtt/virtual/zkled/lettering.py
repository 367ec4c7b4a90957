"""Text as pixels, in one font and one colour."""

from dataclasses import dataclass

from PIL import Image

from signcore.colors import Color
from signcore.drawing import paint, typeset
from signcore.families.zkled.fields import TextFormat
from signcore.views import Font, Run


def decode(data: bytes) -> str:
    try:
        return data.decode("gb2312")
    except UnicodeDecodeError:
        return data.decode("gbk", "replace")


@dataclass(frozen=True)
class Pen:
    font: Font
    color: Color
    format: TextFormat

    def pages(self, text: str, width: int, height: int, *, overhang: bool = False) -> list[Image.Image]:
        """Screenfuls. With `overhang` a page is as wide as its longest line; without, that line is cut."""
        text = text.replace("\t", "    ")
        if self.format.single_line:
            text = text.replace("\n", "")
        lines = typeset.split_lines([Run(text, self.color, self.font)])
        if self.format.wrap and not self.format.single_line:
            lines = typeset.wrap(lines, width, split_words=True)
        return [
            self._paint(page, max(width, typeset.block_size(page)[0] * overhang), height)
            for page in typeset.paginate(lines, height)
        ]

    def _paint(self, lines: list[typeset.Line], width: int, height: int) -> Image.Image:
        return paint.paint_lines(lines, width, height, self.format.align, self.format.valign)
