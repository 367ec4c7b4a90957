"""The frame buffer, on which drawing commands and programs paint alike."""

from PIL import Image

from signcore.basics.geometry import Rect
from signcore.drawing.paint import canvas

_LIT = [0] + [255] * 255

Size = tuple[int, int]


def placed(page: Image.Image, size: Size, x: int = 0, y: int = 0) -> Image.Image:
    frame = canvas(*size)
    frame.paste(page, (x, y))
    return frame


def lit_part(image: Image.Image) -> Image.Image:
    return image.point(_LIT)


class Screen:
    def __init__(self, width: int, height: int) -> None:
        self.resize(width, height)

    def resize(self, width: int, height: int) -> None:
        self.rect = Rect(0, 0, width, height)
        self.image = canvas(width, height)

    def fill(self, rect: Rect, color: int) -> None:
        self.image.paste(color, (rect.x, rect.y, rect.right, rect.bottom))

    def cover(self, rect: Rect, image: Image.Image) -> None:
        self.image.paste(image, (rect.x, rect.y))

    def overlay(self, rect: Rect, image: Image.Image) -> None:
        """Leaves what lies under the image's dark pixels."""
        self.image.paste(image, (rect.x, rect.y), lit_part(image))

    def shift(self, rect: Rect, dx: int, dy: int) -> None:
        part = self.image.crop((rect.x, rect.y, rect.right, rect.bottom))
        self.cover(rect, placed(part, part.size, dx, dy))
